"""The chords of an analysis as a score takes them: each from an exact time until the next."""

from fractions import Fraction
from typing import NamedTuple

from segcrf._music.analysis import Analysis
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.numerals import Numeral
from segcrf._music.chords.scales import Scale
from segcrf._music.chords.spelling import note_name
from segcrf._music.key import scale_of

_C_MAJOR = Scale(0, is_minor=False)


class Change(NamedTuple):
    """The start of a segment. No chord has no numeral."""

    quarter: Fraction
    chord: Chord
    key: Scale
    numeral: Numeral | None
    opens_key: bool  # whether this is the first numeral in its key, before which the key is named


def chord_changes(analysis: Analysis) -> list[Change]:
    """Return one change for each segment."""
    ticks, changes, named = analysis.piece.ticks_per_quarter, [], None
    for segment, numeral in zip(analysis, analysis._numerals, strict=True):
        quarter = Fraction(round(segment.start_quarter * ticks), ticks)
        key = scale_of(segment.key) if segment.key else _C_MAJOR
        opens_key = numeral is not None and key != named
        changes.append(Change(quarter, segment.chord, key, numeral, opens_key))
        named = key if opens_key else named
    return changes


def key_letter(key: Scale, flat: str = "b") -> str:
    """Return the tonic as analysts write a key: in lower case for minor.

    >>> key_letter(Scale(-2, is_minor=True)), key_letter(Scale(-3, is_minor=False), flat="-")
    ('bb', 'E-')
    """
    name = note_name(key.tonic).replace("b", flat)
    return name.lower() if key.is_minor else name
