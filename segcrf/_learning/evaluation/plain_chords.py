"""Reduce chords to what a corpus of triads and sevenths would have called them.

Such a corpus has no ninths, sixths or foreign basses, so a system is not wrong for naming them.
No rule here looks at the reference.
"""

from collections.abc import Container, Sequence
from dataclasses import replace
from functools import lru_cache

from segcrf._formats.labels.evidence import sounding_quarters, tone_classes
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.spelling import degree_fifths, pitch_class
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.piece import Piece

WITHOUT_THIRD = ("5", "sus2", "sus4", "7sus4")

_PLAIN = build_vocabulary("maj,min,dim,aug,sevenths")
_SEVENTHS = ("7", "maj7", "min7", "hdim7", "dim7", "minmaj7")
_MINOR_THIRD, _MAJOR_THIRD = 3, 4
_NEARBY_QUARTERS = 8


@lru_cache(maxsize=4096)
def triad_or_seventh(chord: Chord) -> Chord | None:
    """Return the triad or seventh on the chord's root, or None if it has no third.

    A bass outside the result is its seventh if it can be, and is otherwise dropped. No chord
    stays as it is.

    >>> chords = Chord("C", "maj6", "E"), Chord("F", "maj", "G"), Chord("A", "min", "G")
    >>> [triad_or_seventh(chord).symbol for chord in chords]
    ['C/E', 'F', 'Am7/G']
    """
    if chord.root is None:
        return chord
    label = label_of(chord, _PLAIN)
    if label is None:
        return None
    plain = Chord(chord.root, _PLAIN.qualities[label // 12].name, chord.bass)
    tones = {*tone_classes(plain), chord.bass_pitch_class}
    readings = (replace(plain, quality=quality) for quality in (plain.quality, *_SEVENTHS))
    fitting = (reading for reading in readings if set(tone_classes(reading)) == tones)
    return next(fitting, replace(plain, bass=None))


def with_thirds(
    estimate: Sequence[Annotation], piece: Piece, kinds: Container[str] = WITHOUT_THIRD
) -> list[Annotation]:
    """Give a third to each chord of these `kinds`, in place of its second or fourth.

    It is the third of the next or else the previous chord, if that has the same root. Otherwise
    it is the one that sounds longer within eight quarters, and the major one in a tie.
    """
    completed = list(estimate)
    lacking = [index for index, span in enumerate(estimate) if span.chord.quality in kinds]
    if not lacking:
        return completed
    starts = [estimate[index].start_quarter - _NEARBY_QUARTERS for index in lacking]
    ends = [estimate[index].end_quarter + _NEARBY_QUARTERS for index in lacking]
    for index, heard in zip(lacking, sounding_quarters(piece, starts, ends), strict=True):
        chord = estimate[index].chord
        root = chord.root_pitch_class or 0
        minor, major = (heard[(root + third) % 12] for third in (_MINOR_THIRD, _MAJOR_THIRD))
        neighbours = (*estimate[index + 1 : index + 2], *estimate[max(index - 1, 0) : index])
        thirds = (_third(span.chord) for span in neighbours if span.chord.root_pitch_class == root)
        third = next(filter(None, thirds), _MINOR_THIRD if minor > major else _MAJOR_THIRD)
        qualities = ("7", "min7") if "b7" in KINDS[chord.quality].degrees else ("maj", "min")
        whole = Chord(chord.root, qualities[third == _MINOR_THIRD], chord.bass)
        completed[index] = estimate[index]._replace(chord=whole)
    return completed


def _third(chord: Chord) -> int | None:
    thirds = {"b3", "3"}.intersection(KINDS[chord.quality].degrees)
    return pitch_class(degree_fifths(thirds.pop())) if thirds else None
