"""Put the times of a table on a piece, and tell whether they are seconds or quarters."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from segcrf._formats.labels.evidence import share_in_chords
from segcrf._formats.labels.timeline import end_of, nearest, note_times
from segcrf._formats.tables.columns import TimeUnit
from segcrf._music.annotated import Annotation
from segcrf._music.piece import Piece
from segcrf._music.tempo import seconds_at, ticks_at
from segcrf._support.errors import ReadError, SegcrfWarning

UNITS: tuple[TimeUnit, TimeUnit] = ("quarters", "seconds")

# How far a time may be off, in its own unit, from being written with two decimals.
ROUNDING = 0.007

_GOOD_FIT, _CLEARLY_BETTER_FIT = 0.6, 0.1
_MOSTLY, _SELDOM = 0.9, 0.6
_SAME_END = 0.02


def in_quarters(times: ArrayLike, unit: TimeUnit, piece: Piece) -> NDArray[np.float64]:
    """Convert times to quarters. One that only rounding parts from a note's is moved onto it."""
    given, notes = np.asarray(times, dtype=np.float64), note_times(piece)
    if unit == "seconds":
        grid = seconds_at(piece, notes * piece.ticks_per_quarter)
        quarters = ticks_at(piece, given) / piece.ticks_per_quarter
    else:
        grid, quarters = notes, given
    index = nearest(given, grid)
    return np.where(abs(grid[index] - given) <= ROUNDING, notes[index], quarters)


def evident_unit(
    piece: Piece, readings: Mapping[TimeUnit, Sequence[Annotation]]
) -> TimeUnit | None:
    """Return the unit under which the labels clearly belong to the piece, if there is one.

    There are three witnesses: the chords fit the notes; they change where notes begin or end; they
    end with the piece. The first is enough alone, the others only together, and none may dissent.
    """
    fits = {unit: share_in_chords(piece, readings[unit]) for unit in UNITS}
    on_notes = {unit: _share_on_notes(piece, readings[unit]) for unit in UNITS}
    ends = {unit: _ends_with(piece, readings[unit]) for unit in UNITS}
    votes = {
        unit: (
            fits[unit] >= max(_GOOD_FIT, fits[other] + _CLEARLY_BETTER_FIT),
            on_notes[unit] >= _MOSTLY and on_notes[other] <= _SELDOM,
            ends[unit] and not ends[other],
        )
        for unit, other in (UNITS, UNITS[::-1])
    }
    for unit, other in (UNITS, UNITS[::-1]):
        fit, changes, end = votes[unit]
        if (fit or (changes and end)) and not any(votes[other]):
            return unit
    return None


def _share_on_notes(piece: Piece, annotations: Sequence[Annotation]) -> float:
    changes = [time for annotation in annotations for time in annotation[:2] if time > 0]
    return float(np.isin(changes, note_times(piece)).mean()) if changes else 0.0


def _ends_with(piece: Piece, annotations: Sequence[Annotation]) -> bool:
    end = end_of(piece)
    return bool(annotations) and abs(annotations[-1].end_quarter - end) <= _SAME_END * end


def settle_unit(evident: TimeUnit | None, stated: TimeUnit | None, name: str) -> TimeUnit:
    """Return the stated unit or else the evident one, with a warning where that is due."""
    if stated is not None:
        if evident not in (None, stated):
            message = (
                f"{name}: is read in {stated}, as asked, but fits the notes better in {evident}"
            )
            warnings.warn(message, SegcrfWarning, stacklevel=2)
        return stated
    if evident is None:
        raise ReadError(
            f"{name}: the notes do not show whether its times are seconds or quarters;"
            " say which with --time (in Python, time=)"
        )
    warnings.warn(InferredUnit(name, evident), stacklevel=2)
    return evident


class InferredUnit(SegcrfWarning):
    """The unit of a file's times was not stated, but the notes left no doubt."""

    def __init__(self, name: str, unit: TimeUnit) -> None:
        super().__init__(name, unit)
        self.name, self.unit = name, unit

    def __str__(self) -> str:
        return (
            f"{self.name}: times are read as {self.unit}, which is how they fit the notes;"
            f" --time {self.unit} (in Python, time=) says so"
        )
