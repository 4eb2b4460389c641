"""Let the sustain pedal hold notes, for as long as they can still belong to the harmony.

A piano's sound fades and a listener follows the new notes, so holding every note until the pedal
lifts would turn a long pedal into a cluster.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from segcrf._music.grid import distinct
from segcrf._music.piece import Piece
from segcrf._music.tempo import seconds_at, ticks_at

Ticks = NDArray[np.int64]

_LONGEST_SECONDS = 2.0
_LATE_LIFT_SECONDS = 0.25
_STEP_SEMITONES = 2
_CHORD_NOTES = 3
_NEVER = np.iinfo(np.int64).max


def pedalled_ends(piece: Piece, onsets: Ticks, ends: Ticks) -> Ticks:
    """Return `ends` with the pedal's effect. Notes struck together must have equal `onsets`.

    A key that is released under the pedal sounds on until the first of: the pedal lifts; the same
    note or one a step away is struck; a chord is struck in its register or below; the bar in which
    it was last held ends; two seconds pass.
    """
    if not len(piece.pedals):
        return ends
    pitches = piece.notes["pitch"].astype(np.int64)
    strokes = distinct(onsets)
    stroke_of_note = np.searchsorted(strokes, onsets)
    # Sorted by pitch and then by stroke, the notes of each pitch are one slice.
    order = np.argsort(pitches * len(strokes) + stroke_of_note)
    notes = pitches[order], stroke_of_note[order], len(strokes)
    next_strokes = np.empty_like(onsets)
    next_strokes[order] = np.minimum(_next_neighbours(*notes), _next_chords(*notes))
    limits = [
        _lifts(piece, strokes, ends),
        np.append(strokes, _NEVER)[next_strokes],
        np.rint(ticks_at(piece, seconds_at(piece, ends) + _LONGEST_SECONDS)).astype(np.int64),
    ]
    if piece.has_meter:
        # A key that comes up just after a barline was not held in the new bar.
        last_held = np.maximum(ends - piece.ticks_per_quarter // 4, onsets)
        limits.append(_first_after(piece.measures["start_tick"], last_held))
    return np.asarray(np.maximum(ends, np.minimum.reduce(limits)))


def _lifts(piece: Piece, strokes: Ticks, ends: Ticks) -> Ticks:
    """Return when the pedal that catches each note lifts, or else a time before the note ends.

    Pianists change the pedal just after a new chord, so such a lift counts from that chord.
    """
    lifts = np.zeros_like(ends)
    for part in np.flatnonzero(np.bincount(piece.pedals["part"])):
        pedals = piece.pedals[piece.pedals["part"] == part]
        is_in_part = piece.notes["part"] == part
        latest = np.concatenate([[0], np.maximum.accumulate(pedals["end_tick"])])
        lifts[is_in_part] = latest[np.searchsorted(pedals["start_tick"], ends[is_in_part])]
    before = strokes[np.maximum(np.searchsorted(strokes, lifts, side="right") - 1, 0)]
    lateness = seconds_at(piece, lifts) - seconds_at(piece, before)
    return np.where((lateness >= 0) & (lateness <= _LATE_LIFT_SECONDS), before, lifts)


def _next_neighbours(pitches: Ticks, strokes: Ticks, n_strokes: int) -> Ticks:
    """Return the next stroke of each note's own pitch or of one a step away, or `n_strokes`."""
    codes = pitches * n_strokes + strokes
    found = np.full(len(codes), n_strokes)
    for step in range(-_STEP_SEMITONES, _STEP_SEMITONES + 1):
        following = _first_after(codes, codes + step * n_strokes, _NEVER // 2)
        found = np.minimum(found, following - (pitches + step) * n_strokes)
    return found


def _next_chords(pitches: Ticks, strokes: Ticks, n_strokes: int) -> Ticks:
    """Return the next stroke of a chord whose bass is less than an octave above each note."""
    basses = np.full(n_strokes, _NEVER)
    np.minimum.at(basses, strokes, pitches)
    chords = np.flatnonzero(np.bincount(strokes) >= _CHORD_NOTES)
    basses = basses[chords]
    found = np.empty_like(strokes)
    bounds = [0, *(np.flatnonzero(np.diff(pitches)) + 1).tolist(), len(pitches)]
    for start, stop in pairwise(bounds):
        low = chords[basses < pitches[start] + 12]
        found[start:stop] = _first_after(low, strokes[start:stop], n_strokes)
    return found


def _first_after(sorted_times: Ticks, times: Ticks, otherwise: int = _NEVER) -> Ticks:
    return np.concatenate([sorted_times, [otherwise]])[sorted_times.searchsorted(times, "right")]
