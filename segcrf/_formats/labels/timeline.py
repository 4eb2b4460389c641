"""Turn the labels of a file into annotations: in order, without overlaps, on the piece's times."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError, ReadError, SegcrfWarning

_Label = TypeVar("_Label")


class Mark(NamedTuple):
    """A chord that lasts until the next mark. None begins an unlabelled stretch."""

    quarter: float
    chord: Chord | None


def end_of(piece: Piece) -> float:
    """Return when the last note ends, in quarters."""
    return int(piece.notes["end_tick"].max()) / piece.ticks_per_quarter


def note_times(piece: Piece) -> NDArray[np.float64]:
    """Return every time, in quarters and in order, at which a note begins or ends."""
    ticks = np.union1d(piece.notes["onset_tick"], piece.notes["end_tick"])
    return np.asarray(ticks / piece.ticks_per_quarter, dtype=np.float64)


def nearest(times: ArrayLike, grid: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return the index of the point of an ascending `grid` that is nearest to each time."""
    return np.asarray(np.searchsorted((grid[:-1] + grid[1:]) / 2, np.asarray(times, dtype=float)))


def between_marks(marks: Iterable[Mark], end_quarter: float) -> tuple[Annotation, ...]:
    """Let each chord last until the next mark. Of marks at one time, the last one counts."""
    chords = {quarter: chord for quarter, chord in marks if quarter < end_quarter}
    starts = sorted(chords)
    return tuple(
        Annotation(start, end, chord)
        for start, end in zip(starts, [*starts[1:], end_quarter], strict=False)
        if (chord := chords[start]) is not None
    )


class Skipped:
    """Gathers the labels of a file that stay unused, and reports the first, or all `in_full`."""

    def __init__(self, name: str, *, in_full: bool = False) -> None:
        self._name, self._in_full = name, in_full
        self._reasons: list[str] = []

    def add(self, place: str, reason: str) -> None:
        """Count a label that stays unused. `place` is such as ``line 7``."""
        self._reasons.append(f"{place}: {reason}")

    def attempt(
        self, place: str, parse: Callable[..., _Label | None], *arguments: object
    ) -> _Label | None:
        """Return the label that `parse` finds, or count its complaint and return None."""
        try:
            return parse(*arguments)
        except ArgumentError as error:
            self.add(place, str(error))
            return None

    def report(self, kept: Sequence[object]) -> None:
        """Warn of what was left out, or raise if that was everything."""
        if not self._reasons:
            return
        if not kept:
            raise ReadError(f"{self._name}: no label can be read; {self._reasons[0]}")
        if self._in_full or len(self._reasons) == 1:
            messages = [f"1 label is left out at {each}" for each in dict.fromkeys(self._reasons)]
        else:
            messages = [
                f"{len(self._reasons)} labels are left out, the first at {self._reasons[0]}"
            ]
        for message in messages:
            warnings.warn(f"{self._name}: {message}", SegcrfWarning, stacklevel=2)
