"""Spelled notes and intervals, as positions on the line of fifths.

C is 0, G is 1, F is -1, F-sharp is 6 and D-flat is -5. An interval is the difference between two
positions, so transposing is adding.
"""

import functools
import re

from segcrf._support.errors import ArgumentError

_LETTERS = "FCGDAEB"
_NOTE = re.compile(r"([A-G])(#*|b*)")
_DEGREE = re.compile(r"(#*|b*)(1[0-3]|[1-9])")
_DEGREES_BY_FIFTHS = (4, 1, 5, 2, 6, 3, 7)


def pitch_class(fifths: int) -> int:
    """Return the pitch class of a note (C is 0), or the semitones of an interval."""
    return fifths * 7 % 12


def nearest_spelling(pitch_class: int, centre: float) -> int:
    """Return the spelling of a pitch class that lies nearest to `centre`.

    >>> note_name(nearest_spelling(1, centre=-3)), note_name(nearest_spelling(1, centre=4))
    ('Db', 'C#')
    """
    fifths = pitch_class * 7 % 12
    return fifths + 12 * int((centre - fifths + 6) // 12)


def note_name(fifths: int) -> str:
    """Return a name such as ``Db``."""
    sharps, letter = divmod(fifths + 1, 7)
    return _LETTERS[letter] + _accidentals(sharps)


@functools.lru_cache(maxsize=256)
def note_fifths(name: str) -> int:
    """Return the position of a name such as ``Db``."""
    match = _NOTE.fullmatch(name)
    if match is None:
        raise ArgumentError(f"{name!r} is not a note name such as C, F# or Bb")
    return _LETTERS.index(match[1]) - 1 + 7 * _sharps(match[2])


def degree_name(fifths: int) -> str:
    """Return Harte's name for an interval above a root, such as ``b7``."""
    sharps, degree = divmod(fifths + 1, 7)
    return f"{_accidentals(sharps)}{_DEGREES_BY_FIFTHS[degree]}"


@functools.lru_cache(maxsize=256)
def degree_fifths(name: str) -> int:
    """Return the interval that Harte calls `name`, such as ``b7`` or ``#11``."""
    match = _DEGREE.fullmatch(name)
    if match is None:
        raise ArgumentError(f"{name!r} is not a degree such as 3, b7 or #11")
    return _DEGREES_BY_FIFTHS.index((int(match[2]) - 1) % 7 + 1) - 1 + 7 * _sharps(match[1])


def _accidentals(sharps: int) -> str:
    return "#" * sharps + "b" * -sharps


def _sharps(accidentals: str) -> int:
    return accidentals.count("#") - accidentals.count("b")
