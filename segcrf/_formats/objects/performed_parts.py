"""Read partitura's performed parts. Their seconds are kept, and their ticks if they have any."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import one_line
from segcrf._formats.reading.measures import Meter
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.performance import (
    DRUM_CHANNEL,
    SUSTAIN,
    TICKS_PER_SECOND,
    pedal_spans,
    played_piece,
)
from segcrf._music.piece import NOTE, UNSPELLED, Piece
from segcrf._support.errors import ReadError


class _TimeMap(NamedTuple):
    """Times in both units, rising from 0, between which the tempo is steady."""

    seconds: NDArray[np.float64]
    ticks: NDArray[np.float64]
    ticks_per_quarter: int

    def ticks_at(self, seconds: ArrayLike) -> NDArray[np.int64]:
        times = np.asarray(seconds, dtype=np.float64)
        return np.asarray(np.rint(np.interp(times, self.seconds, self.ticks)), dtype=np.int64)

    def tempos(self) -> list[tuple[int, float]]:
        rates = np.diff(self.ticks) / np.diff(self.seconds) * 60 / self.ticks_per_quarter
        starts = self.ticks[:-1].astype(np.int64)
        return list(zip(starts.tolist(), rates.round(6).tolist(), strict=True))


def read_performed_parts(name: str, parts: Sequence[Any], wanted: Wanted) -> Piece:
    """Return the piece. It has a meter only if partitura kept ticks and a time signature."""
    with_notes = [part for part in parts if part.notes]
    names = [_part_name(part) for part in with_notes]
    indices = chosen_indices(name, names, wanted)
    chosen = [with_notes[index] for index in indices]
    played = [
        (note, number)
        for number, part in enumerate(chosen)
        for note in part.notes
        if note["channel"] != DRUM_CHANNEL
    ]
    seconds = np.array([(note["note_on"], note["note_off"]) for note, _ in played], dtype=float)
    if not seconds.any():
        raise ReadError(f"{name}: has no pitched notes")
    limits.check_length(name, np.nan_to_num(seconds, nan=np.inf).max(), len(played))
    ticks = [(note["note_on_tick"], note["note_off_tick"]) for note, _ in played]
    grid = _file_grid(seconds, np.array(ticks, dtype=float), int(chosen[0].ppq))
    span = np.array([0, seconds.max()])
    times = grid or _TimeMap(span, span * TICKS_PER_SECOND, TICKS_PER_SECOND // 2)
    notes = np.zeros(len(played), dtype=NOTE)
    notes["onset_tick"], notes["end_tick"] = times.ticks_at(seconds).T
    notes["pitch"] = [note["pitch"] for note, _ in played]
    notes["fifths"] = UNSPELLED
    notes["part"] = [number for _, number in played]
    meters = [
        (int(mark["time_tick"]), Meter(mark["beats"], mark["beat_type"]))
        for part in (parts if grid else ())
        for mark in part.time_signatures
    ]
    return played_piece(
        name,
        notes,
        times.ticks_per_quarter,
        tempos=times.tempos(),
        meters=meters or None,
        pedals=[(*span, n) for n, part in enumerate(chosen) for span in _pedals(part, times)],
        part_names=[names[index] for index in indices],
    )


def _file_grid(
    seconds: NDArray[np.float64], ticks: NDArray[np.float64], ticks_per_quarter: int
) -> _TimeMap | None:
    """Return the tempo map that the notes imply, unless they lack ticks or were moved since."""
    pairs = np.unique(np.stack([np.append(seconds, 0), np.append(ticks, 0)], axis=1), axis=0)
    is_rising = (np.diff(pairs, axis=0) > 0).all() and pairs.max() < 2**53
    return _TimeMap(pairs[:, 0], pairs[:, 1], ticks_per_quarter) if is_rising else None


def _pedals(part: Any, times: _TimeMap) -> list[tuple[int, int]]:
    controls = [control for control in part.controls if control["number"] == SUSTAIN]
    ticks = times.ticks_at([control["time"] for control in controls]).tolist()
    values = [control["value"] for control in controls]
    return pedal_spans(zip(ticks, values, strict=True), int(times.ticks[-1]))


def _part_name(part: Any) -> str:
    tracks = (meta.get("name") for meta in part.meta_other if meta.get("type") == "track_name")
    return one_line(part.part_name or next(tracks, ""))
