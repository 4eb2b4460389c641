"""Read a note array, as partitura makes them, or a data frame with the same columns."""

from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.reading import limits
from segcrf._formats.reading.arrays import ordered_notes, tempo_table
from segcrf._formats.reading.decoding import one_line
from segcrf._formats.reading.measures import COMMON_TIME, Meter, regular_measures
from segcrf._formats.reading.parts import Wanted, with_parts
from segcrf._formats.reading.performance import DRUM_CHANNEL, TICKS_PER_SECOND, played_piece
from segcrf._music.chords.spelling import note_fifths
from segcrf._music.piece import NOTE, UNSPELLED, Piece
from segcrf._support.errors import ReadError

_UNITS = ("quarter", "beat", "sec", "second")
_FIELDS = {
    *(f"{time}_{unit}" for time in ("onset", "duration") for unit in _UNITS),
    *("pitch", "step", "alter", "velocity", "ts_beats", "ts_beat_type"),
    *("part", "track", "channel", "id"),
}
_TICKS_PER_QUARTER = 2**6 * 3**2 * 5 * 7
_STEPS = (1, 2, 4, 3, 8, 6, 12, 16, 5, 24, 7, 32, 10, 9, 48, 20, 14, 64, 96)

Floats = NDArray[np.float64]
Ticks = NDArray[np.int64]


def read_frame(frame: Any, wanted: Wanted) -> Piece:
    """Return the piece of a data frame whose columns are the fields of a note array."""
    columns = {name: _column(frame[name]) for name in frame.columns if name in _FIELDS}
    array = np.empty(
        len(frame), [(name, each.dtype, each.shape[1:]) for name, each in columns.items()]
    )
    for name, column in columns.items():
        array[name] = column
    return read_note_array(array, wanted, "data frame")


def read_note_array(array: NDArray[np.void], wanted: Wanted, name: str = "note array") -> Piece:
    """Return the piece of a structured array in quarters, beats or seconds."""
    try:
        return with_parts(_piece(array, name), wanted)
    except _FieldError as error:
        raise ReadError(f"{name}: {error}") from None


class _FieldError(Exception):
    """A field holds what it must not."""


def _column(column: Any) -> NDArray[Any]:
    """Return a column as numbers, which may be fractions, or else as text."""
    values = np.asarray(column)
    if values.dtype.kind != "O":
        return values
    is_numeric = all(isinstance(value, Number) for value in values.flat)
    return values.astype(np.float64 if is_numeric else str)


def _piece(array: NDArray[np.void], name: str) -> Piece:
    fields = set(array.dtype.names or ())
    unit = next((u for u in _UNITS if {f"onset_{u}", f"duration_{u}", "pitch"} <= fields), None)
    if unit is None or array.ndim != 1:
        raise _FieldError(
            "needs one dimension and the fields pitch, onset_quarter and duration_quarter, or "
            "the same in _beat or _sec"
        )
    limits.check_count(name, len(array), limits.MAX_NOTES, "notes")
    if "channel" in fields:
        array = array[_numbers(array, "channel") != DRUM_CHANNEL]
    if not len(array):
        raise _FieldError("has no pitched notes")
    onsets, durations = _numbers(array, f"onset_{unit}"), _numbers(array, f"duration_{unit}")
    if (durations < 0).any():
        raise _FieldError(f"has a negative duration_{unit}")
    limits.check_length(name, np.abs(onsets).max() + durations.max(), len(array))
    notes = np.zeros(len(array), dtype=NOTE)
    notes["pitch"] = _pitches(array)
    notes["fifths"] = _spellings(array, notes["pitch"])
    parts, part_names = _parts(array)
    limits.check_count(name, len(part_names), limits.MAX_PARTS, "parts")
    notes["part"] = parts
    if unit in ("sec", "second"):
        onsets -= min(onsets.min(), 0)
        notes["onset_tick"] = np.rint(onsets * TICKS_PER_SECOND)
        notes["end_tick"] = np.rint((onsets + durations) * TICKS_PER_SECOND)
        return played_piece(
            name, notes, TICKS_PER_SECOND // 2, part_names=part_names, velocities=_velocities(array)
        )
    if unit == "beat":
        onsets, durations = _beats_as_quarters(array, onsets, durations)
    return _score(name, array, notes, _ticks(onsets), _ticks(durations), part_names)


def _score(
    name: str,
    array: NDArray[np.void],
    notes: NDArray[np.void],
    onsets: Ticks,
    durations: Ticks,
    part_names: tuple[str, ...],
) -> Piece:
    """Return the piece. As in partitura, a pickup has negative onsets."""
    pickup = -min(int(onsets.min()), 0)
    notes["onset_tick"] = onsets + pickup
    notes["end_tick"] = onsets + pickup + durations
    table, order = ordered_notes(name, notes, _TICKS_PER_QUARTER)
    meters, velocities = _meters(array, onsets + pickup, pickup), _velocities(array)
    return Piece(
        name=name,
        notes=table,
        ticks_per_quarter=_TICKS_PER_QUARTER,
        measures=regular_measures(
            meters or [(pickup, COMMON_TIME)], int(table["end_tick"].max()), _TICKS_PER_QUARTER
        ),
        tempos=tempo_table([]),
        has_meter=bool(meters),
        part_names=part_names,
        velocities=velocities[order] if len(velocities) else velocities,
    )


def _numbers(array: NDArray[np.void], field: str) -> Floats:
    if array[field].dtype.kind not in "biuf" or array[field].ndim != 1:
        raise _FieldError(f"{field} must hold numbers")
    if not np.isfinite(array[field]).all():
        raise _FieldError(f"{field} holds a value that is not finite")
    return array[field].astype(np.float64)


def _pitches(array: NDArray[np.void]) -> Floats:
    pitches = np.rint(_numbers(array, "pitch"))
    if pitches.min() < 0 or pitches.max() > 127:
        raise _FieldError("has a pitch outside the range of MIDI notes, 0 to 127")
    return pitches


def _velocities(array: NDArray[np.void]) -> NDArray[np.uint8]:
    """Return the velocities, if there is a field of MIDI's numbers for them."""
    values = array["velocity"] if "velocity" in (array.dtype.names or ()) else np.zeros(0)
    is_usable = values.dtype.kind in "iuf" and values.ndim == 1 and (values >= 1).all()
    return (values.clip(1, 127) if is_usable else np.zeros(0)).astype(np.uint8)


def _spellings(array: NDArray[np.void], pitches: NDArray[np.int16]) -> Ticks:
    """Return the spellings in ``step`` and ``alter``, where they fit the pitch."""
    spellings = np.full(len(array), UNSPELLED, dtype=np.int64)
    if {"step", "alter"} <= set(array.dtype.names or ()):
        alters = _numbers(array, "alter").clip(-4, 4).astype(np.int64)
        steps = array["step"].astype(str)
        for letter in "ABCDEFG":
            fifths = note_fifths(letter) + 7 * alters
            fits = (steps == letter) & ((7 * fifths - pitches) % 12 == 0)
            spellings[fits] = fifths[fits]
    return spellings


def _parts(array: NDArray[np.void]) -> tuple[Ticks, tuple[str, ...]]:
    """Return each note's part, from ``part``, ``track`` or the ``P01_`` of partitura's ids."""
    fields = array.dtype.names or ()
    if "part" in fields and array["part"].dtype.kind == "U" and array["part"].ndim == 1:
        names = [one_line(name) for name in array["part"].tolist()]
        numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
        return np.array([numbers[name] for name in names]), tuple(numbers)
    keys: NDArray[np.generic] = np.zeros(len(array))
    if "part" in fields and array["part"].dtype.kind in "iuf":
        keys = _numbers(array, "part")
    elif "track" in fields:
        keys = _numbers(array, "track")
    elif "id" in fields and array["id"].dtype.kind == "U":
        prefixes = array["id"].astype("U4")
        if (np.char.startswith(prefixes, "P") & np.char.endswith(prefixes, "_")).all():
            keys = prefixes
    distinct, parts = np.unique(keys, return_inverse=True)
    return parts, ("",) * len(distinct)


def _beats_as_quarters(
    array: NDArray[np.void], onsets: Floats, durations: Floats
) -> tuple[Floats, Floats]:
    """Convert by ``ts_beat_type``. Without that field a beat is a quarter."""
    if "ts_beat_type" not in (array.dtype.names or ()):
        return onsets, durations
    order = np.argsort(onsets, kind="stable")
    rates = 4 / _numbers(array, "ts_beat_type").clip(1, None)
    steps = np.diff(onsets[order], prepend=0) * rates[np.concatenate([order[:1], order[:-1]])]
    quarters = np.empty_like(onsets)
    quarters[order] = np.cumsum(steps)
    return quarters, durations * rates


def _ticks(quarters: Floats) -> Ticks:
    """Return ticks, taking each time for the simplest fraction within partitura's float32."""
    exact = quarters.copy()
    tolerance = np.maximum(np.abs(quarters) * 2.0**-23, 4e-4)
    for steps in reversed(_STEPS):
        points = np.rint(quarters * steps) / steps
        np.copyto(exact, points, where=np.abs(points - quarters) <= tolerance)
    return np.rint(exact * _TICKS_PER_QUARTER).astype(np.int64)


def _meters(array: NDArray[np.void], onsets: Ticks, pickup: int) -> list[tuple[int, Meter]]:
    """Return the changes of meter, each at the last barline before the first note that has it."""
    if not {"ts_beats", "ts_beat_type"} <= set(array.dtype.names or ()):
        return []
    order = np.argsort(onsets, kind="stable")
    pairs = np.stack([_numbers(array, field)[order] for field in ("ts_beats", "ts_beat_type")])
    changes: list[tuple[int, Meter]] = []
    for index in np.flatnonzero(np.diff(pairs, prepend=0).any(axis=0)):
        meter = Meter(int(pairs[0, index]), int(pairs[1, index]))
        if meter.is_usable and not changes:
            changes = [(0, meter), (pickup, meter)]
        elif meter.is_usable:
            start, before = changes[-1]
            length: Fraction = before.quarters * _TICKS_PER_QUARTER
            bars = max(int(onsets[order[index]]) - start, 0) // length
            changes.append((start + int(bars * length), meter))
    return changes
