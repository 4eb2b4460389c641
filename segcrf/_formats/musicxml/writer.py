"""Write MusicXML with chord symbols, Roman numerals or both."""

from pathlib import Path

from segcrf._formats.musicxml.archive import unpacked
from segcrf._formats.musicxml.score import new_score
from segcrf._formats.musicxml.symbols import with_symbols
from segcrf._formats.notation.sheet import lay_out
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.write import Options
from segcrf._formats.writing.changes import Change, chord_changes
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    return labelled_score(analysis, original_file(analysis.piece, "musicxml"), options)


def labelled_score(analysis: Analysis, original: ScoreFile | None, options: Options) -> bytes:
    """Return the `original` score or else a new one, uncompressed and with its labels."""
    score, changes = score_and_changes(analysis, original)
    return with_symbols(score, changes, replace=options.replace, labels=options.labels)


def score_and_changes(
    analysis: Analysis, original: ScoreFile | None, *, is_short: bool = False
) -> tuple[ScoreFile, list[Change]]:
    """Return the `original` score or else a new one, and when the chords change in it."""
    if original is not None:
        return unpacked(original), chord_changes(analysis)
    sheet = lay_out(analysis, is_short=is_short)
    return ScoreFile(analysis.piece.name, Path(), "musicxml", new_score(sheet)), sheet.changes
