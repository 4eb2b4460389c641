"""What an analysis returns."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol, overload

import numpy as np
from numpy.typing import NDArray

from segcrf._music.chords.chord import Chord
from segcrf._music.display import html_table, text_table
from segcrf._music.key import KeySpan
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError

if TYPE_CHECKING:
    import pandas

N_ALTERNATIVES = 3

_PLACES = ("measure", "beat", "start_quarter", "end_quarter", "start_second", "end_second")
_HEADINGS = ("measure", "beat", "quarters", "seconds", "chord", "confidence", "runner-up")
_CHORD_COLUMNS = (4, 6)
_ROWS_AT_ONCE = 1024
_NOTEBOOK_ROWS = 60

# One row for each segment. Chords are indices into a list; a missing alternative is -1.
ROW = np.dtype(
    [
        ("measure", np.int64),
        ("beat", np.float64),
        ("start_quarter", np.float64),
        ("end_quarter", np.float64),
        ("start_second", np.float64),
        ("end_second", np.float64),
        ("chord", np.int32),
        ("confidence", np.float64),
        ("alternatives", np.int32, N_ALTERNATIVES),
        ("probabilities", np.float64, N_ALTERNATIVES),
    ]
)


class Alternative(NamedTuple):
    """A runner-up, with its probability averaged over the segment's time."""

    chord: Chord
    probability: float


@dataclass(frozen=True)
class Segment:
    """A chord over a half-open stretch of time.

    Attributes
    ----------
    measure : int
        The printed number of the measure in which the segment starts.
    beat : float
        The beat on which it starts, from 1. Compound meters have dotted beats.
    start_quarter, end_quarter, start_second, end_second : float
        Time from the start of the first measure.
    chord : Chord
    confidence : float
        The model's probability of the chord's root and quality, averaged over the segment's time.
    alternatives : tuple of Alternative
        Up to three runners-up, the likeliest first.
    """

    measure: int
    beat: float
    start_quarter: float
    end_quarter: float
    start_second: float
    end_second: float
    chord: Chord
    confidence: float
    alternatives: tuple[Alternative, ...] = ()

    @property
    def bass(self) -> str | None:
        """The name of the chord's bass; None for no chord."""
        return self.chord.bass


class _Origin(Protocol):
    """Whatever made an analysis."""

    @property
    def model_name(self) -> str: ...


class Analysis(Sequence[Segment]):
    """The segments of a piece, without gaps from time 0 to the end of its last note.

    `segcrf.analyze` and `Model.predict` make one. It is a sequence of `Segment`, and prints as a
    table.

    Attributes
    ----------
    piece : Piece
    model_name : str
    keys : tuple of KeySpan
        The local keys, without gaps. Each starts with a segment.
    """

    def __init__(
        self,
        piece: Piece,
        rows: NDArray[np.void],
        chords: Sequence[Chord],
        origin: _Origin,
        keys: Sequence[KeySpan] = (),
    ) -> None:
        self.piece = piece
        self.model_name = origin.model_name
        self.keys = tuple(keys)
        self._origin = origin
        self._rows = rows
        self._chords = chords

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> Segment: ...
    @overload
    def __getitem__(self, index: slice) -> list[Segment]: ...
    def __getitem__(self, index: int | slice) -> Segment | list[Segment]:
        if isinstance(index, slice):
            return list(self._segments(self._rows[index]))
        return next(self._segments(self._rows[[operator.index(index)]]))

    def __iter__(self) -> Iterator[Segment]:
        for first in range(0, len(self), _ROWS_AT_ONCE):
            yield from self._segments(self._rows[first : first + _ROWS_AT_ONCE])

    def __repr__(self) -> str:
        return f"<Analysis of {self.piece.name!r} by {self.model_name!r}: {len(self)} segments>"

    def __str__(self) -> str:
        return text_table([_HEADINGS, *map(_cells, self)], _CHORD_COLUMNS)

    def _repr_html_(self) -> str:
        if len(self) <= _NOTEBOOK_ROWS:
            rows = [*map(_cells, self)]
        else:
            half, gap = _NOTEBOOK_ROWS // 2, ("…",) * len(_HEADINGS)
            rows = [*map(_cells, self[:half]), gap, *map(_cells, self[-half:])]
        caption = f"{self.piece.title or self.piece.name}: {len(self)} segments"
        return html_table(caption, [_HEADINGS, *rows], _CHORD_COLUMNS)

    def at(self, *, quarter: float | None = None, second: float | None = None) -> Segment | None:
        """Return the segment that sounds at a time, or None outside the piece.

        Parameters
        ----------
        quarter, second : float
            The time, in one of the two units. A change of chord belongs to the new chord.
        """
        unit, time = ("quarter", quarter) if second is None else ("second", second)
        if time is None or (quarter is not None and second is not None):
            raise ArgumentError("give the time either as quarter= or as second=")
        index = int(np.searchsorted(self._rows[f"end_{unit}"], time, side="right"))
        is_inside = index < len(self) and self._rows[f"start_{unit}"][index] <= time
        return self[index] if is_inside else None

    def to_array(self) -> NDArray[np.void]:
        """Return a new structured array with one row for each segment.

        Its fields are ``measure``, ``beat``, ``start_quarter``, ``end_quarter``,
        ``start_second``, ``end_second``, ``chord`` (the lead-sheet symbol), ``harte``, ``root``,
        ``quality``, ``bass`` and ``confidence``. No chord has an empty root and bass.
        """
        names = {
            "chord": [chord.symbol for chord in self._chords],
            "harte": [chord.harte for chord in self._chords],
            "root": [chord.root or "" for chord in self._chords],
            "quality": [chord.quality for chord in self._chords],
            "bass": [chord.bass or "" for chord in self._chords],
        }
        columns = {
            **{field: self._rows[field] for field in _PLACES},
            **{field: np.array(values)[self._rows["chord"]] for field, values in names.items()},
            "confidence": self._rows["confidence"],
        }
        array = np.empty(len(self), [(field, each.dtype) for field, each in columns.items()])
        for field, column in columns.items():
            array[field] = column
        return array

    def to_frame(self) -> "pandas.DataFrame":
        """Return `to_array` as a data frame. This needs pandas, which is an extra."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_frame needs pandas: pip install pandas") from error
        return pandas.DataFrame(self.to_array())

    def _segments(self, rows: NDArray[np.void]) -> Iterator[Segment]:
        chords = self._chords
        for row in zip(*(rows[field].tolist() for field in ROW.names or ()), strict=True):
            chord, confidence, others, probabilities = row[6:]
            pairs = zip(others, probabilities, strict=True)
            alternatives = [Alternative(chords[other], p) for other, p in pairs if other >= 0]
            measure, beat, start, end, start_second, end_second = row[:6]
            times = start, end, start_second, end_second
            yield Segment(measure, beat, *times, chords[chord], confidence, tuple(alternatives))


def _cells(segment: Segment) -> tuple[str, ...]:
    """Return what stands under each of the headings."""
    return (
        str(segment.measure),
        f"{segment.beat:.2f}".rstrip("0").rstrip("."),
        f"{segment.start_quarter:.2f}-{segment.end_quarter:.2f}",
        f"{segment.start_second:.2f}-{segment.end_second:.2f}",
        segment.chord.symbol,
        f"{segment.confidence:.0%}",
        "".join(f"{chord} {probability:.0%}" for chord, probability in segment.alternatives[:1]),
    )
