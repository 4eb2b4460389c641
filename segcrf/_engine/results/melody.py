"""Tell a bare melody, whose chords are little better than a guess."""

import numpy as np

from segcrf._music.events import Events

_LEAST_NOTES = 8
_LEAST_ALONE = 0.9  # of the sounding time, with one pitch class
_LEAST_STEPS = 0.3  # of the moves; broken chords have fewer


def is_bare_melody(events: Events) -> bool:
    """Return whether the music is one line, perhaps in octaves, that often moves by step."""
    sounding = np.flatnonzero(events.polyphony)
    if len(sounding) < _LEAST_NOTES:
        return False
    lowest = events.pitches[events.bass_notes[sounding]]
    highest = events.pitches[events.entry_notes[events.first_entries[sounding + 1] - 1]]
    is_alone = ((highest - lowest) % 12 == 0) & (events.polyphony[sounding] <= 2)
    if np.average(is_alone, weights=events.lengths[sounding]) < _LEAST_ALONE:
        return False
    moves = np.abs(np.diff(highest))
    return bool(np.count_nonzero((moves > 0) & (moves <= 2)) > _LEAST_STEPS * (moves > 0).sum())
