"""Find what could make a note figuration, as far as that does not depend on segment or chord.

A passing or neighbour note needs an anchor a step away on each side. An anchor inside the segment
must be a chord tone, and one outside must be harmonic in its own event. A suspension or an
anticipation needs the same pitch, harmonic, across the segment's edge. No figuration outlasts its
anchors. The core completes these rules for each segment and chord.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.events import Events, expand_ranges

ANY_PITCH_CLASS = 0xFFF
_CONSONANT = np.isin((np.arange(12) - np.arange(12)[:, None]) % 12, (0, 3, 4, 5, 7, 8, 9))
_PITCH_SPAN = 1 << 10  # more than any pitch and a step
_PAIRS_AT_ONCE = 1 << 20  # bounds the memory


class Anchors(NamedTuple):
    """For each note, what lies on one side of it."""

    inside: NDArray[np.int32]  # as bits, the pitch classes of its anchors a step away
    outside: NDArray[np.int32]  # ANY_PITCH_CLASS if one of those is harmonic in its event, else 0
    restruck: NDArray[np.bool_]  # whether its own pitch is a harmonic anchor


class Figuration(NamedTuple):
    """The anchors of each note, and what each entry is if its event lies at a segment's edge."""

    before: Anchors
    after: Anchors
    suspends: NDArray[np.bool_]
    anticipates: NDArray[np.bool_]


def find_figuration(events: Events) -> Figuration:
    """Return the anchors, suspensions and anticipations that the notes allow."""
    harmonic = _harmonic_classes(events)
    before = _find_anchors(events, harmonic, earlier=True)
    after = _find_anchors(events, harmonic, earlier=False)

    # A note tied across an edge is its own anchor: its two parts are compared.
    notes, at = events.entry_notes, events.entry_events
    twice_middles = (events.ticks[events.note_starts] + events.ticks[events.note_ends])[notes]
    classes = (events.pitches % 12)[notes]
    held = (2 * events.ticks[at] >= twice_middles) & harmonic[at - 1, classes]
    following = np.minimum(at + 1, len(events) - 1)
    holding = (2 * events.ticks[at + 1] <= twice_middles) & harmonic[following, classes]
    return Figuration(
        before,
        after,
        np.where(events.note_starts[notes] == at, before.restruck[notes], held),
        np.where(events.note_ends[notes] == at + 1, after.restruck[notes], holding),
    )


def _harmonic_classes(events: Events) -> NDArray[np.bool_]:
    """Return whether a note of a pitch class (axis 1) that sounds in an event is harmonic there.

    It is if two of the other notes are consonant with it, or all of them if there are fewer.
    """
    consonant = events.pitch_class_counts().astype(np.float32) @ _CONSONANT.astype(np.float32)
    return np.asarray(consonant >= np.minimum(events.polyphony, 3)[:, None])


def _find_anchors(events: Events, harmonic: NDArray[np.bool_], *, earlier: bool) -> Anchors:
    starts, ends, pitches = events.note_starts, events.note_ends, events.pitches
    durations, levels = events.ticks[ends] - events.ticks[starts], events.levels[starts]
    edges, facing_edges = (starts, ends) if earlier else (ends, starts)
    anchors = Anchors(np.zeros_like(starts), np.zeros_like(starts), np.zeros(len(starts), bool))
    for note, anchor in adjacent_pairs(edges, facing_edges, pitches):
        classes = (pitches[anchor] % 12).astype(np.int32)
        is_harmonic = harmonic[edges[note] - earlier, classes]
        lasts = durations[anchor] >= durations[note]
        is_step = lasts & (pitches[anchor] != pitches[note])
        anchors.restruck[note[lasts & ~is_step & is_harmonic]] = True
        if earlier and events.piece.has_meter:
            is_step &= levels[anchor] < levels[note]
        np.bitwise_or.at(anchors.inside, note[is_step], 1 << classes[is_step])
        anchors.outside[note[is_step & is_harmonic]] = ANY_PITCH_CLASS
    return anchors


def adjacent_pairs(
    edges: NDArray[np.integer], facing_edges: NDArray[np.integer], pitches: NDArray[np.integer]
) -> Iterator[tuple[NDArray[np.integer], NDArray[np.integer]]]:
    """Yield the notes (a, b), at most a step apart, for which a's edge is b's facing edge."""
    facing = facing_edges.astype(np.int64) * _PITCH_SPAN + pitches
    order = np.argsort(facing, kind="stable")
    facing = facing[order]
    keys = edges.astype(np.int64) * _PITCH_SPAN + pitches
    lows, highs = np.searchsorted(facing, keys - 2), np.searchsorted(facing, keys + 2, side="right")
    batch = max(_PAIRS_AT_ONCE // int((highs - lows).max(initial=1)), 1)
    for first in range(0, len(keys), batch):
        notes, places = expand_ranges(lows[first : first + batch], highs[first : first + batch])
        yield first + notes, order[places]
