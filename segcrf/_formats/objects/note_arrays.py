"""Read a note array, as partitura makes them or as people build them."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.reading import limits
from segcrf._formats.reading.arrays import note_table, tempo_table
from segcrf._formats.reading.measures import COMMON_TIME, Meter, regular_measures
from segcrf._formats.reading.parts import Wanted, with_parts
from segcrf._formats.reading.performance import DRUM_CHANNEL, TICKS_PER_SECOND, played_piece
from segcrf._music.chords.spelling import note_fifths
from segcrf._music.piece import NOTE, UNSPELLED, Piece
from segcrf._support.errors import ReadError

_NAME = "note array"
_UNITS = ("quarter", "beat", "sec")
_TICKS_PER_QUARTER = 2**6 * 3**2 * 5 * 7
_STEPS = (1, 2, 4, 3, 8, 6, 12, 16, 5, 24, 7, 32, 10, 9, 48, 20, 14, 64, 96)

Floats = NDArray[np.float64]
Ticks = NDArray[np.int64]


def read_note_array(array: NDArray[np.void], wanted: Wanted) -> Piece:
    """Return the piece of a structured array in quarters, beats or seconds."""
    fields = set(array.dtype.names or ())
    unit = next((u for u in _UNITS if {f"onset_{u}", f"duration_{u}", "pitch"} <= fields), None)
    if unit is None or array.ndim != 1:
        raise ReadError(
            f"{_NAME}: needs one dimension and the fields pitch, onset_quarter and "
            "duration_quarter, or the same in _beat or _sec"
        )
    limits.check_count(_NAME, len(array), limits.MAX_NOTES, "notes")
    if "channel" in fields:
        array = array[_numbers(array, "channel") != DRUM_CHANNEL]
    if not len(array):
        raise ReadError(f"{_NAME}: has no pitched notes")
    onsets, durations = _numbers(array, f"onset_{unit}"), _numbers(array, f"duration_{unit}")
    if (durations < 0).any():
        raise ReadError(f"{_NAME}: has a negative duration_{unit}")
    limits.check_length(_NAME, np.abs(onsets).max() + durations.max(), len(array))
    notes = np.zeros(len(array), dtype=NOTE)
    notes["pitch"] = _pitches(array)
    notes["fifths"] = _spellings(array, notes["pitch"])
    notes["part"], part_names = _parts(array)
    if unit == "sec":
        onsets -= min(onsets.min(), 0)
        notes["onset_tick"] = np.rint(onsets * TICKS_PER_SECOND)
        notes["end_tick"] = np.rint((onsets + durations) * TICKS_PER_SECOND)
        piece = played_piece(_NAME, notes, TICKS_PER_SECOND // 2, part_names=part_names)
    else:
        if unit == "beat":
            onsets, durations = _beats_as_quarters(array, onsets, durations)
        piece = _score(array, notes, _ticks(onsets), _ticks(durations), part_names)
    return with_parts(piece, wanted)


def _score(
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
    table = note_table(_NAME, notes, _TICKS_PER_QUARTER)
    meters = _meters(array, onsets + pickup, pickup)
    return Piece(
        name=_NAME,
        notes=table,
        ticks_per_quarter=_TICKS_PER_QUARTER,
        measures=regular_measures(
            meters or [(pickup, COMMON_TIME)], int(table["end_tick"].max()), _TICKS_PER_QUARTER
        ),
        tempos=tempo_table([]),
        has_meter=bool(meters),
        part_names=part_names,
    )


def _numbers(array: NDArray[np.void], field: str) -> Floats:
    if array[field].dtype.kind not in "biuf" or array[field].ndim != 1:
        raise ReadError(f"{_NAME}: {field} must hold numbers")
    if not np.isfinite(array[field]).all():
        raise ReadError(f"{_NAME}: {field} holds a value that is not finite")
    return array[field].astype(np.float64)


def _pitches(array: NDArray[np.void]) -> Floats:
    pitches = np.rint(_numbers(array, "pitch"))
    if pitches.min() < 0 or pitches.max() > 127:
        raise ReadError(f"{_NAME}: has a pitch outside the range of MIDI notes, 0 to 127")
    return pitches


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
    """Return each note's part, from ``track`` or from the ``P01_`` that starts partitura's ids."""
    fields = array.dtype.names or ()
    keys: NDArray[np.generic] = np.zeros(len(array))
    if "track" in fields:
        keys = _numbers(array, "track")
    elif "id" in fields and array["id"].dtype.kind == "U":
        prefixes = array["id"].astype("U4")
        if (np.char.startswith(prefixes, "P") & np.char.endswith(prefixes, "_")).all():
            keys = prefixes
    distinct, parts = np.unique(keys, return_inverse=True)
    limits.check_count(_NAME, len(distinct), limits.MAX_PARTS, "parts")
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
