"""Turn a decoded path into an analysis: merge equal neighbours, mark silence, name and time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.voicing import Voicings
from segcrf._engine.lattice.windows import Decoding
from segcrf._engine.results.naming import Namer, possible_colours
from segcrf._music.analysis import N_ALTERNATIVES, ROW
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import Events
from segcrf._music.meter import bar_ticks_at, measures_and_beats
from segcrf._music.piece import Piece
from segcrf._music.tempo import seconds_at

LONG_SILENCE_SECONDS = 2.0  # without a meter; with one, it is a whole bar
LEAST_ALTERNATIVE = 0.01
_SEGMENTS_AT_ONCE = 4096  # bounds the memory


class FixedChords(NamedTuple):
    """Chords to report as they are, and for each event the index of its own, or -1."""

    indices: NDArray[np.int64]
    chords: Sequence[Chord]


def assemble(
    events: Events,
    decoding: Decoding,
    vocabulary: Vocabulary,
    voicings: Voicings,
    fixed: FixedChords,
) -> tuple[NDArray[np.void], list[Chord]]:
    """Return the rows and chords of a path's analysis.

    A change of bass or of colours starts a segment. Where the voicings leave the bass open, it is
    the lowest chord tone that sounds in the segment.
    """
    is_silence, is_fixed = _long_rests(events), fixed.indices >= 0
    labels = np.where(is_silence, vocabulary.no_chord, decoding.labels)
    basses = np.where(labels == vocabulary.no_chord, -1, voicings.basses)
    colours = voicings.colours & possible_colours(vocabulary)[labels]
    identities = np.where(is_fixed, -2 - fixed.indices, labels << 16 | colours << 4 | basses + 1)
    starts = _changes(identities)

    # A short rest alone is no ground for a chord of its own: the chord before lasts through it.
    has_ground = (events.polyphony > 0) | (labels == vocabulary.no_chord) | is_fixed
    starts = starts[np.logical_or.reduceat(has_ground, starts) | is_fixed[starts - 1]]
    starts = starts[_changes(identities[starts])]
    bounds = np.append(starts, len(events))

    rows = np.zeros(len(starts), dtype=ROW)
    is_certain = np.logical_and.reduceat(is_silence, starts) | is_fixed[starts]
    segments, candidates, probabilities = _segment_probabilities(events, decoding, bounds)
    is_chosen = candidates == labels[starts][segments]
    rows["confidence"][segments[is_chosen]] = probabilities[is_chosen]
    rows["confidence"][is_certain] = 1.0
    others = np.flatnonzero(
        ~is_chosen & (probabilities >= LEAST_ALTERNATIVE) & ~is_certain[segments]
    )
    ranks = np.arange(len(others)) - np.searchsorted(segments[others], segments[others])
    others, ranks = others[ranks < N_ALTERNATIVES], ranks[ranks < N_ALTERNATIVES]

    indices, chords = Namer(events, bounds, vocabulary).name(
        np.concatenate([np.arange(len(starts)), segments[others]]),
        np.concatenate([labels[starts], candidates[others]]),
        np.concatenate([basses[starts], np.full(len(others), -1)]),
        np.concatenate([colours[starts], np.zeros(len(others), dtype=np.int64)]),
    )
    rows["chord"] = np.where(
        is_fixed[starts], len(chords) + fixed.indices[starts], indices[: len(starts)]
    )
    rows["alternatives"] = -1
    rows["alternatives"][segments[others], ranks] = indices[len(starts) :]
    rows["probabilities"][segments[others], ranks] = probabilities[others]
    chords += fixed.chords
    rows, ticks = _merged(*_from_time_zero(rows, events.ticks[bounds], events.piece), chords)
    return _timed(rows, ticks, events.piece), chords


def _changes(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return 0 and the indices at which `values` changes."""
    return np.flatnonzero(np.diff(values, prepend=values[0] - 1))


def _long_rests(events: Events) -> NDArray[np.bool_]:
    piece = events.piece
    rests = np.flatnonzero(events.polyphony == 0)
    starts, ends = events.ticks[rests], events.ticks[rests + 1]
    is_long = np.zeros(len(events), dtype=bool)
    if piece.has_meter:
        is_long[rests] = ends - starts >= bar_ticks_at(piece, starts)
    else:
        is_long[rests] = seconds_at(piece, ends) - seconds_at(piece, starts) >= LONG_SILENCE_SECONDS
    return is_long


def _segment_probabilities(
    events: Events, decoding: Decoding, bounds: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
    """Return segments, labels and mean probabilities, by segment and then from the likeliest."""
    firsts, lengths = np.searchsorted(decoding.likely["event"], bounds), events.lengths
    durations, parts = np.diff(events.ticks[bounds]), []
    for first in range(0, len(durations), _SEGMENTS_AT_ONCE):
        edges = firsts[first : first + _SEGMENTS_AT_ONCE + 1]
        likely = decoding.likely[edges[0] : edges[-1]]
        segments = first + np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        pairs, inverse = np.unique(segments << 16 | likely["label"], return_inverse=True)
        times = np.bincount(inverse, likely["probability"] * lengths[likely["event"]])
        segments = pairs >> 16
        probabilities = np.minimum(times / durations[segments], 1.0)
        order = np.argsort(2 * segments - probabilities, kind="stable")
        parts.append((segments[order], pairs[order] & 0xFFFF, probabilities[order]))
    segments, labels, probabilities = map(np.concatenate, zip(*parts, strict=True))
    return segments, labels, probabilities


def _from_time_zero(
    rows: NDArray[np.void], ticks: NDArray[np.int64], piece: Piece
) -> tuple[NDArray[np.void], NDArray[np.int64]]:
    """Make silence before the first note no chord, unless it is shorter than a quarter."""
    if ticks[0] < piece.ticks_per_quarter:
        return rows, np.append(0, ticks[1:])
    silence = np.zeros(1, dtype=ROW)
    silence["confidence"], silence["alternatives"] = 1.0, -1
    return np.concatenate([silence, rows]), np.append(0, ticks)


def _merged(
    rows: NDArray[np.void], ticks: NDArray[np.int64], chords: Sequence[Chord]
) -> tuple[NDArray[np.void], NDArray[np.int64]]:
    """Join neighbours that came by different ways to the same chord."""
    first_index: dict[Chord, int] = {}
    numbers = np.array([first_index.setdefault(chord, i) for i, chord in enumerate(chords)])
    starts = _changes(numbers[rows["chord"]])
    merged, merged_ticks = rows[starts], np.append(ticks[starts], ticks[-1])
    sure_ticks = np.add.reduceat(rows["confidence"] * np.diff(ticks), starts)
    merged["confidence"] = np.minimum(sure_ticks / np.diff(merged_ticks), 1.0)
    return merged, merged_ticks


def _timed(rows: NDArray[np.void], ticks: NDArray[np.int64], piece: Piece) -> NDArray[np.void]:
    quarters, seconds = ticks / piece.ticks_per_quarter, seconds_at(piece, ticks)
    rows["measure"], rows["beat"] = measures_and_beats(piece, ticks[:-1])
    rows["start_quarter"], rows["end_quarter"] = quarters[:-1], quarters[1:]
    rows["start_second"], rows["end_second"] = seconds[:-1], seconds[1:]
    return rows
