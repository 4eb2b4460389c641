"""Decide when notes count as sounding: the times from which events are cut.

In a score these are the notes' own times. Fingers and sequencers are less exact, and each of their
small differences would become an event of its own, so there nearly equal times are made equal.
"""

import numpy as np
from numpy.typing import NDArray

from segcrf._music.grid import distinct, nearest_step, without_rounding
from segcrf._music.pedal import pedalled_ends
from segcrf._music.piece import Piece
from segcrf._music.tempo import seconds_at, ticks_at

Ticks = NDArray[np.int64]

_STROKE_SECONDS = 0.06  # onsets this close are one stroke
_RELEASE_SECONDS = 0.12  # keys come up less evenly than they go down
_LEGATO_SHARE = 1 / 8  # a gap of this share of a note's length is articulation, not a rest
_SHORTEST_WRITTEN = 16  # to a quarter; in a quantized file, a sixty-fourth is meant


def sounding_times(piece: Piece) -> tuple[Ticks, Ticks]:
    """Return the onset and end tick of each of ``piece.notes``. Every end is after its onset."""
    onsets, ends = piece.notes["onset_tick"].copy(), piece.notes["end_tick"].copy()
    if not piece.is_played:
        return onsets, ends
    exact_onsets = exact_ends = False
    if piece.has_meter:
        onsets, exact_onsets = without_rounding(onsets, piece.ticks_per_quarter)
        ends, exact_ends = without_rounding(ends, piece.ticks_per_quarter)
    onsets = _merged(piece, onsets, _STROKE_SECONDS, exact_onsets)
    ends = pedalled_ends(piece, onsets, np.maximum(ends, onsets + 1))
    return onsets, _released(piece, onsets, ends, exact_onsets and exact_ends)


def _reach(piece: Piece, ticks: Ticks, seconds: float, is_exact: bool) -> Ticks:
    """Return how many ticks from each time still count as the same time."""
    reach = (ticks_at(piece, seconds_at(piece, ticks) + seconds) - ticks + 1e-6).astype(np.int64)
    if is_exact:
        return np.minimum(reach, max(piece.ticks_per_quarter // _SHORTEST_WRITTEN - 1, 0))
    return reach


def _merged(piece: Piece, ticks: Ticks, seconds: float, is_exact: bool) -> Ticks:
    """Give each group of close times one time: a sixteenth if one is near, else the first."""
    times = distinct(ticks)
    reach = _reach(piece, times, seconds, is_exact)
    is_first = _group_starts(np.searchsorted(times, times + reach, side="right"))
    merged = firsts = times[is_first]
    if piece.has_meter:
        lasts = times[np.append(is_first[1:], True)]
        points = nearest_step((merged + lasts) // 2, piece.ticks_per_quarter, 4)
        misses = np.maximum(merged - points, points - lasts)
        merged = np.where(misses <= _reach(piece, merged, _STROKE_SECONDS, True), points, merged)
    return np.asarray(merged[np.searchsorted(firsts, ticks, side="right") - 1])


def _group_starts(beyond: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Mark the first of each group, given for each time the first one beyond its reach.

    A group reaches only so far from its first time, so that a fast run does not become one chord.
    """
    reaching = np.flatnonzero(beyond > np.arange(1, len(beyond) + 1))
    starts, free = [], 0
    for index, stop in zip(reaching.tolist(), beyond[reaching].tolist(), strict=True):
        if index >= free:
            starts.append(index)
            free = stop
    covered = np.zeros(len(beyond) + 1, dtype=np.intp)  # up to where the groups so far reach
    covered[1:][starts] = beyond[starts]
    return np.maximum.accumulate(covered[:-1]) <= np.arange(len(beyond))


def _released(piece: Piece, onsets: Ticks, ends: Ticks, is_exact: bool) -> Ticks:
    """Move each end to a stroke nearby, and merge the ends that are near none."""
    strokes = distinct(onsets)
    following = np.searchsorted(strokes, ends)
    before = strokes[following - 1]
    after = np.append(strokes, np.iinfo(np.int64).max)[following]
    reach = _reach(piece, ends, _RELEASE_SECONDS, is_exact)
    lengths = ends - onsets
    # A very short note is lengthened below, which must not leave a sliver before the next stroke.
    forward_reach = np.maximum(reach, 2 * reach - lengths)
    if not is_exact:
        legato = np.minimum(lengths * _LEGATO_SHARE, piece.ticks_per_quarter / 2)
        forward_reach = np.maximum(forward_reach, legato.astype(np.int64))
    goes_back = (before > onsets) & (ends - before <= reach) & (ends - before < after - ends)
    goes_on = ~goes_back & (after - ends <= forward_reach)
    released = np.where(goes_back, before, after)
    is_free = ~goes_back & ~goes_on
    if is_free.any():
        free_ends = np.maximum(ends, onsets + reach)[is_free]
        merged = _merged(piece, free_ends, _RELEASE_SECONDS, is_exact)
        released[is_free] = np.where(merged > onsets[is_free], merged, free_ends)
    return released
