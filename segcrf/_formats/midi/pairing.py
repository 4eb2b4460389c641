"""Pair note-ons with note-offs. This is the one step in which the two parsers differ.

partitura keeps one open note for each key of a channel, and mispairs a key whose ons and offs do
not alternate. So the moves are first dealt into lanes in which they do: one for each key that
alternates, and one for each note of the others.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi.messages import NOTE_ON
from segcrf._formats.midi.mispairs import repaired_spans
from segcrf._formats.reading.partitura_import import partitura

PLAYED = np.dtype(
    [
        ("onset_tick", np.int64),
        ("end_tick", np.int64),
        ("pitch", np.int16),
        ("velocity", np.uint8),
        ("is_unended", np.bool_),
    ]
)

_BATCH_NOTES = 20_000  # partitura takes a kilobyte for each


class _Lanes(NamedTuple):
    """Moves in order of lane and time. An on and its off follow each other."""

    lanes: NDArray[np.int64]
    ticks: NDArray[np.int64]
    pitches: NDArray[np.int64]
    velocities: NDArray[np.int64]  # 0 for an off


class _Message(NamedTuple):
    """What partitura reads of one of mido's messages, at a tenth of the cost."""

    type: str
    time: int
    channel: int
    note: int
    velocity: int


def paired_notes(
    events: NDArray[np.void], notes_off_ticks: NDArray[np.int64], end_tick: int, parser: str
) -> NDArray[np.void]:
    """Return the notes that one track's note-ons and note-offs make on one channel."""
    moves, unended_lanes = _in_lanes(events, notes_off_ticks, end_tick)
    notes = np.zeros(len(moves.lanes) // 2, dtype=PLAYED)
    for start in range(0, len(notes), _BATCH_NOTES):
        batch = notes[start : start + _BATCH_NOTES]
        rows = slice(2 * start, 2 * (start + _BATCH_NOTES))
        lanes, *columns = _PAIRERS[parser](_Lanes(*(column[rows] for column in moves)))
        batch["onset_tick"], batch["end_tick"], batch["pitch"], batch["velocity"] = columns
        if unended_lanes:
            batch["is_unended"] = np.isin(lanes, unended_lanes)
    return notes


def _in_lanes(
    events: NDArray[np.void], notes_off_ticks: NDArray[np.int64], end_tick: int
) -> tuple[_Lanes, list[int]]:
    """Return the moves, and the lanes of the notes that nothing ends."""
    order = np.argsort(events["number"], kind="stable")
    keys, ticks = events["number"][order].astype(np.int64), events["tick"][order]
    velocities = (events["value"] * (events["status"] >= NOTE_ON))[order].astype(np.int64)
    counts = np.bincount(keys)
    firsts = np.cumsum(counts) - counts
    steps = np.where(velocities > 0, 1, -1)
    depths = np.cumsum(steps)
    depths -= (depths - steps)[firsts[keys]]  # how many notes the key holds after each move
    is_overlapping = np.bincount(keys, depths > 1) > 0
    is_broken = (np.bincount(keys, depths < 0) > 0) | (np.bincount(keys, steps) != 0)
    if (
        len(notes_off_ticks)
        and ((notes_off_ticks > ticks.min()) & (notes_off_ticks < ticks.max())).any()
    ):
        is_broken |= is_overlapping

    # Where every on has a later off, the first on takes the first off.
    is_whole = ~is_broken[keys]
    ons, offs = (np.flatnonzero(is_whole & (steps == step)) for step in (1, -1))
    rows = np.empty(2 * len(ons), dtype=np.intp)
    rows[::2], rows[1::2] = ons, offs
    lanes = np.where(is_overlapping[keys[ons]], ons, firsts[keys[ons]]).repeat(2)
    moves = _Lanes(lanes, ticks[rows], keys[rows], velocities[rows])
    if not is_broken.any():
        return moves, []
    repaired: list[tuple[int, int, int, int]] = []
    unended_lanes = []
    cuts = notes_off_ticks.tolist()
    for key in np.flatnonzero(is_broken).tolist():
        own = slice(firsts[key], firsts[key] + counts[key])
        strokes = list(zip(ticks[own].tolist(), velocities[own].tolist(), strict=True))
        velocity_at = {tick: velocity for tick, velocity in strokes if velocity}
        spans, is_unended = repaired_spans([(t, v > 0) for t, v in strokes], cuts, end_tick)
        for onset, end in spans:
            lane = len(keys) + len(repaired)
            repaired += [(lane, onset, key, velocity_at[onset]), (lane, end, key, 0)]
        unended_lanes += [repaired[-1][0]] if is_unended else []
    added = np.array(repaired, dtype=np.int64).reshape(-1, len(moves)).T
    return _Lanes(*np.concatenate([moves, added], axis=1)), unended_lanes


def _pair_directly(moves: _Lanes) -> list[NDArray[np.int64]]:
    lanes, ticks, pitches, velocities = moves
    return [lanes[::2], ticks[::2], ticks[1::2], pitches[::2], velocities[::2]]


def _pair_with_partitura(moves: _Lanes) -> list[NDArray[np.int64]]:
    """Hand partitura the notes alone: it would search the whole tempo map for each of them."""
    import mido

    lanes, ticks, pitches, velocities = np.array(moves)[:, np.argsort(moves.ticks, kind="stable")]
    columns = np.array([np.diff(ticks, prepend=0), lanes, pitches, velocities]).tolist()
    track = [_Message("note_on", *fields) for fields in zip(*columns, strict=True)]
    [part] = partitura().load_performance_midi(mido.MidiFile(tracks=[track])).performedparts
    fields = ("channel", "note_on_tick", "note_off_tick", "midi_pitch", "velocity")
    notes = np.array([[note[field] for note in part.notes] for field in fields], dtype=np.int64)
    return list(notes[:, np.lexsort(notes[2::-1])])


_PAIRERS: dict[str, Callable[[_Lanes], list[NDArray[np.int64]]]] = {
    "direct": _pair_directly,
    "partitura": _pair_with_partitura,
}
