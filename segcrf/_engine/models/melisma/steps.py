"""Cut a piece into Melisma's steps, and find all that its rules need before roots are chosen."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.models.melisma.beats import beats_at
from segcrf._music.events import Events, expand_ranges
from segcrf._music.piece import UNSPELLED
from segcrf._music.tempo import seconds_at

_UNRESOLVED_SECONDS = 10.0  # the delay of a note that no pitch a step away follows
_LEADING_SECONDS = 1.0  # within which a semitone step bears on a note's spelling
_PITCH_SPAN = 1 << 10
_MOST_STEPS = 16  # in one event; the last takes the rest of it


class Steps(NamedTuple):
    """The events of a piece, cut further at beats. Each step gets one root.

    The different pitches that sound in step ``t`` are the notes ``first_notes[t]`` up to
    ``first_notes[t + 1]``. The arrays after `first_notes` have a row for each of those.
    """

    events: NDArray[np.int64]
    seconds: NDArray[np.float64]
    change_costs: NDArray[np.float64]  # of a new root at the step
    first_notes: NDArray[np.int64]
    fifths: NDArray[np.int64]  # as written if `is_spelled`, or else any spelling
    held_from: NDArray[np.int64]  # the note's place in the step before; -1 if it is struck
    ornament_costs: NDArray[np.float64]
    leads: NDArray[np.bool_]  # whether the semitone above (column 0), or below, follows soon
    is_spelled: bool


def cut_steps(events: Events) -> Steps:
    """Return the steps. Of notes in unison, the one struck last counts."""
    piece = events.piece
    ticks, event_of_step = _step_starts(events)
    periods = beats_at(piece, ticks).periods
    first_steps = np.searchsorted(event_of_step, np.arange(len(events)))

    ranges = events.first_entries[event_of_step], events.first_entries[event_of_step + 1]
    owners, entries = expand_ranges(*ranges)
    notes = events.entry_notes[entries]
    keys = owners.astype(np.int64) * _PITCH_SPAN + events.pitches[notes]
    keys, different = np.unique(keys, return_index=True)
    (steps, pitches), notes = np.divmod(keys, _PITCH_SPAN), notes[different]
    first_notes = np.searchsorted(steps, np.arange(len(ticks) + 1)).astype(np.int64)
    held_from = np.searchsorted(keys, keys - _PITCH_SPAN) - first_notes[steps - 1]

    at = event_of_step[steps]
    waits = [_seconds_until(events, at, pitches, semitones) for semitones in (1, -1, 2, -2)]
    delays = np.nan_to_num(np.min(waits, axis=0), posinf=_UNRESOLVED_SECONDS)
    accents = np.minimum(1.4 * np.sqrt(periods[first_steps[at]]), 1)
    is_spelled = bool((piece.notes["fifths"] != UNSPELLED).all())
    return Steps(
        events=event_of_step,
        seconds=np.maximum(np.diff(seconds_at(piece, np.append(ticks, events.ticks[-1]))), 1e-9),
        change_costs=np.maximum(2 / periods - 1.5, 0),
        first_notes=first_notes,
        fifths=piece.notes["fifths"][notes].astype(np.int64) if is_spelled else pitches * 7 % 12,
        held_from=np.where(first_steps[events.note_starts[notes]] == steps, -1, held_from),
        ornament_costs=(2 + 3 * delays + delays**2) * accents,
        leads=np.column_stack(waits[:2]) <= _LEADING_SECONDS,
        is_spelled=is_spelled,
    )


def _step_starts(events: Events) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Return each step's tick and event. One ends at the next beat as strong as its first."""
    starts, owners = [events.ticks[:-1].astype(np.float64)], [np.arange(len(events))]
    while len(starts[-1]) and len(starts) < _MOST_STEPS:
        following = beats_at(events.piece, starts[-1]).following
        is_inside = following < events.ticks[owners[-1] + 1] - 1e-6
        starts.append(following[is_inside])
        owners.append(owners[-1][is_inside])
    order = np.argsort(np.concatenate(starts), kind="stable")
    return np.concatenate(starts)[order], np.concatenate(owners)[order]


def _seconds_until(
    events: Events, at: NDArray[np.int64], pitches: NDArray[np.int64], semitones: int
) -> NDArray[np.float64]:
    """Return for each pitch `at` an event how soon a later event has the one `semitones` above."""
    keys = np.append(np.sort(pitches << 32 | at), np.iinfo(np.int64).max)
    found = keys[np.searchsorted(keys, (pitches + semitones) << 32 | at, side="right")]
    exists = found >> 32 == pitches + semitones
    seconds = seconds_at(events.piece, events.ticks)
    later = np.where(exists, found & 0xFFFFFFFF, 0)
    return np.where(exists, seconds[later] - seconds[at], np.inf)
