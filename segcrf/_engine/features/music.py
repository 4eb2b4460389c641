"""Hand the events of a piece to the core."""

import numpy as np

from segcrf._core import LAYOUT, Music
from segcrf._music.events import Events
from segcrf._music.figuration import Anchors, Figuration


def no_figuration(events: Events) -> Figuration:
    """Return what spares the search, for a model that has no controlled features."""
    nothing, never = np.zeros_like(events.note_starts), np.zeros(len(events.entry_notes), bool)
    anchors = Anchors(nothing, nothing, nothing.astype(bool))
    return Figuration(anchors, anchors, never, never)


def compile_music(events: Events, figuration: Figuration) -> Music:
    """Return the events and their figuration in the form that the core reads."""
    before, after, suspends, anticipates = figuration
    flags = suspends * np.uint8(LAYOUT["suspends"]) | anticipates * np.uint8(LAYOUT["anticipates"])
    notes = (events.note_starts, events.note_ends, events.pitches)
    anchors = (before.outside, before.inside, after.outside, after.inside)
    lengths = events.lengths // np.gcd.reduce(events.lengths)
    return Music(
        lengths,
        events.accents,
        events.first_entries,
        events.entry_notes,
        flags,
        np.column_stack(notes + anchors),
    )
