"""Write compressed MusicXML."""

from segcrf._formats.musicxml.archive import packed
from segcrf._formats.musicxml.writer import labelled_score
from segcrf._formats.write import Options
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    original = original_file(analysis.piece, "musicxml")
    return packed(labelled_score(analysis, original, options), original)
