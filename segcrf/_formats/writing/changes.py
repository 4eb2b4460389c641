"""The chords of an analysis as a score takes them: each from an exact time until the next."""

from fractions import Fraction
from typing import NamedTuple

from segcrf._music.analysis import Analysis
from segcrf._music.chords.chord import Chord


class Change(NamedTuple):
    """The start of a segment."""

    quarter: Fraction
    chord: Chord


def chord_changes(analysis: Analysis) -> list[Change]:
    """Return one change for each segment."""
    ticks = analysis.piece.ticks_per_quarter
    return [
        Change(Fraction(round(segment.start_quarter * ticks), ticks), segment.chord)
        for segment in analysis
    ]
