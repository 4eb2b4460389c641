"""Write compressed MusicXML with chord symbols."""

from segcrf._formats.musicxml.archive import packed
from segcrf._formats.musicxml.symbols import with_symbols
from segcrf._formats.musicxml.writer import score_and_changes
from segcrf._formats.write import Options
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    original = original_file(analysis.piece, "musicxml")
    score = with_symbols(*score_and_changes(analysis, original), replace=options.replace)
    return packed(score, original)
