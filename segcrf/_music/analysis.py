"""What an analysis returns."""

import functools
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, overload

import numpy as np
from numpy.typing import NDArray

from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.numeral_text import numeral_text
from segcrf._music.chords.numerals import Numeral, find_numerals
from segcrf._music.display import segments_as_html, segments_as_text
from segcrf._music.key import Key, KeySpan, scale_of
from segcrf._music.meter import tick_of
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError
from segcrf._support.plurals import counted

if TYPE_CHECKING:
    import pandas

N_ALTERNATIVES = 3

_PLACES = ("measure", "beat", "start_quarter", "end_quarter", "start_second", "end_second")
_ROWS_AT_ONCE = 1024
_TICK_DIGITS = 6  # so that a beat such as 1 + 1/3 falls on its tick, not just before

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
        Up to three runners-up, the likeliest first. One may be likelier than the chord, since the
        chords are chosen together, as the likeliest progression.
    key : Key
        The local key.
    numeral : str
        The Roman numeral in that key, in RomanText's syntax. Empty for no chord.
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
    key: Key | None = None
    numeral: str = ""

    @property
    def bass(self) -> str | None:
        """The name of the chord's bass; None for no chord."""
        return self.chord.bass


class _Origin(Protocol):
    """Whatever made an analysis."""

    @property
    def model_name(self) -> str: ...
    @property
    def fixed(self) -> Sequence[Annotation]: ...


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
            return list(self._segments(index))
        first = range(len(self))[operator.index(index)]
        return next(self._segments(slice(first, first + 1)))

    def __iter__(self) -> Iterator[Segment]:
        for first in range(0, len(self), _ROWS_AT_ONCE):
            yield from self._segments(slice(first, first + _ROWS_AT_ONCE))

    def __repr__(self) -> str:
        size = counted(len(self), "segment")
        return f"<Analysis of {self.piece.name!r} by {self.model_name!r}: {size}>"

    def __str__(self) -> str:
        return segments_as_text(self)

    def _repr_html_(self) -> str:
        return segments_as_html(self, self.piece.title or self.piece.name)

    def at(
        self,
        *,
        quarter: float | None = None,
        second: float | None = None,
        measure: int | None = None,
        beat: float | None = None,
    ) -> Segment | None:
        """Return the segment that sounds at a time, or None if the piece has no such time.

        A change of chord belongs to the new chord.

        Parameters
        ----------
        quarter, second : float
            The time, in one of the two units.
        measure : int
            Instead, a printed measure number. Of several measures with it, the first is meant.
        beat : float, optional
            A beat of that measure, from 1. Without it, the start of the measure.
        """
        n_given = sum(time is not None for time in (quarter, second, measure))
        if n_given != 1 or (measure is None and beat is not None):
            raise ArgumentError(
                "give the time either as quarter=, as second=, or as measure= and perhaps beat="
            )
        if measure is not None:
            quarter = self._quarter_of(measure, beat)
        unit, time = ("quarter", quarter) if second is None else ("second", second)
        if time is None:
            return None
        index = int(np.searchsorted(self._rows[f"end_{unit}"], time, side="right"))
        is_inside = index < len(self) and self._rows[f"start_{unit}"][index] <= time
        return self[index] if is_inside else None

    def to_array(self) -> NDArray[np.void]:
        """Return a new structured array with one row for each segment.

        Its fields are ``measure``, ``beat``, ``start_quarter``, ``end_quarter``,
        ``start_second``, ``end_second``, ``chord`` (the lead-sheet symbol), ``harte``, ``root``,
        ``quality``, ``bass``, ``confidence``, ``key`` (such as ``Eb:major``) and ``numeral``.
        No chord has an empty root, bass and numeral.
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
            "key": np.array([str(key or "") for key in self._segment_keys]),
            "numeral": np.array([numeral_text(numeral) for numeral in self._numerals]),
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

    def to_partitura(self) -> Any:
        """Return a new partitura ``Score`` whose first part has a ``ChordSymbol`` for each segment.

        It is the piece's own MusicXML if there is one, and otherwise a score of the analysed notes.
        """
        # The one import against the layers: this is a writer, but users look for it here.
        from segcrf._formats.objects.partitura_writer import to_partitura

        return to_partitura(self)

    def _quarter_of(self, measure: int, beat: float | None) -> float | None:
        measures = self.piece.measures
        starts = measures["start_tick"][measures["number"] == measure]
        if beat is None and len(starts):  # a pickup has no first beat
            return int(starts[0]) / self.piece.ticks_per_quarter
        tick = tick_of(self.piece, measure, 1 if beat is None else beat)
        return None if tick is None else round(tick, _TICK_DIGITS) / self.piece.ticks_per_quarter

    @functools.cached_property
    def _segment_keys(self) -> Sequence[Key | None]:
        if not self.keys:
            return [None] * len(self)
        middles = (self._rows["start_quarter"] + self._rows["end_quarter"]) / 2
        spans = np.searchsorted([span.start_quarter for span in self.keys[1:]], middles)
        return [self.keys[span].key for span in spans.tolist()]

    @functools.cached_property
    def _numerals(self) -> Sequence[Numeral | None]:
        if not self.keys:
            return [None] * len(self)
        scales = {span.key: scale_of(span.key) for span in self.keys}
        return find_numerals(
            [self._chords[index] for index in self._rows["chord"].tolist()],
            [scales[key] for key in self._segment_keys if key],
        )

    def _segments(self, which: slice) -> Iterator[Segment]:
        chords, rows = self._chords, self._rows[which]
        columns = [rows[field].tolist() for field in ROW.names or ()]
        for row in zip(*columns, self._segment_keys[which], self._numerals[which], strict=True):
            measure, beat, start, end, start_second, end_second = row[:6]
            chord, confidence, others, probabilities, key, numeral = row[6:]
            pairs = zip(others, probabilities, strict=True)
            alternatives = tuple(Alternative(chords[other], p) for other, p in pairs if other >= 0)
            place = measure, beat, start, end, start_second, end_second
            yield Segment(
                *place, chords[chord], confidence, alternatives, key, numeral_text(numeral)
            )
