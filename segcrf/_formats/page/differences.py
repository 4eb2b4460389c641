"""Find where an analysis and its reference differ, by pitch class."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from segcrf._music.analysis import Analysis
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_fifths, pitch_class

_ROUNDING_QUARTERS = 1e-3


class Overlap(NamedTuple):
    """The time that a segment shares with a reference label, each given by its index."""

    start_quarter: float
    end_quarter: float
    segment: int
    label: int
    difference: str  # the first of root, quality and bass that differs, or nothing


def overlaps(analysis: Analysis, reference: Sequence[Annotation]) -> Iterator[Overlap]:
    """Yield the overlaps in order of time. The labels must be in that order too."""
    segments, index = list(analysis), 0
    for label, (start, end, chord) in enumerate(reference):
        while index < len(segments) and segments[index].end_quarter <= start:
            index += 1
        for number in range(index, len(segments)):
            segment = segments[number]
            if segment.start_quarter >= end:
                break
            shared = max(start, segment.start_quarter), min(end, segment.end_quarter)
            if shared[1] - shared[0] > _ROUNDING_QUARTERS:
                yield Overlap(*shared, number, label, _difference(segment.chord, chord))


def _difference(one: Chord, other: Chord) -> str:
    if one.root_pitch_class != other.root_pitch_class:
        return "root"
    if _pitch_classes(one) != _pitch_classes(other):
        return "quality"
    return "bass" if one.bass_pitch_class != other.bass_pitch_class else ""


def _pitch_classes(chord: Chord) -> set[int]:
    return {pitch_class(note_fifths(tone)) for tone in chord.tones}
