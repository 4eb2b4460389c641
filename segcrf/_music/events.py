"""Cut a piece into events: the stretches between one note onset or offset and the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from segcrf._music.meter import metrical_levels
from segcrf._music.piece import Piece
from segcrf._music.sounding import sounding_times
from segcrf._support.errors import ReadError

# Work grows with the notes that sound at once. An orchestra has a few dozen.
MAX_MEAN_POLYPHONY = 512


@dataclass(frozen=True, eq=False)
class Events:
    """The events of a piece, from its first onset to its last offset. A rest has no notes.

    Notes are numbered as in ``piece.notes``. An *entry* is one note sounding in one event. The
    entries of event ``t`` are ``first_entries[t]`` up to ``first_entries[t + 1]``, from the bass
    upwards; of two notes in unison, the one struck later comes first.
    """

    piece: Piece
    ticks: NDArray[np.int64]  # (n_events + 1,) event t lasts from ticks[t] to ticks[t + 1]
    levels: NDArray[np.int8]  # (n_events,) the metrical level at which each event starts
    note_starts: NDArray[np.int32]  # (n_notes,) the first event in which each note sounds
    note_ends: NDArray[np.int32]  # (n_notes,) the first event in which it sounds no more
    first_entries: NDArray[np.int32]  # (n_events + 1,)
    entry_notes: NDArray[np.int32]  # (n_entries,)

    def __len__(self) -> int:
        return len(self.levels)

    @property
    def pitches(self) -> NDArray[np.int16]:
        """The MIDI pitch of each note."""
        return self.piece.notes["pitch"]

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The ticks that each event lasts."""
        return np.diff(self.ticks)

    @property
    def accents(self) -> NDArray[np.float64]:
        """The accent of each event: 1 on a downbeat, and half as much for each level below."""
        return 0.5 ** self.levels.astype(np.float64)

    @property
    def polyphony(self) -> NDArray[np.int32]:
        """The number of notes that sound in each event."""
        return np.diff(self.first_entries)

    @cached_property
    def entry_events(self) -> NDArray[np.int32]:
        """The event of each entry."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.polyphony)

    @cached_property
    def bass_notes(self) -> NDArray[np.int32]:
        """The lowest note of each event; -1 in a rest."""
        return np.where(self.polyphony > 0, self.entry_notes[self.first_entries[:-1]], -1)

    def pitch_class_counts(self) -> NDArray[np.int32]:
        """Return how many notes of each pitch class (axis 1) sound in each event (axis 0)."""
        steps = np.zeros((len(self) + 1, 12), dtype=np.int32)
        np.add.at(steps, (self.note_starts, self.pitches % 12), np.int32(1))
        np.add.at(steps, (self.note_ends, self.pitches % 12), np.int32(-1))
        return np.cumsum(steps, axis=0, out=steps)[:-1]


def cut_events(piece: Piece, extra_ticks: Sequence[float] = ()) -> Events:
    """Return the events of `piece`, cut also at those `extra_ticks` that are not near a cut."""
    onsets, ends = sounding_times(piece)
    ticks = np.unique(np.concatenate([onsets, ends]))
    if len(extra_ticks):
        ticks = _with_cuts(ticks, np.asarray(extra_ticks), piece.ticks_per_quarter / 16)
    note_starts = np.searchsorted(ticks, onsets).astype(np.int32)
    note_ends = np.searchsorted(ticks, ends).astype(np.int32)
    n_events = len(ticks) - 1
    n_entries = int((note_ends - note_starts).sum(dtype=np.int64))
    if n_entries > min(MAX_MEAN_POLYPHONY * n_events + len(onsets), np.iinfo(np.int32).max):
        raise ReadError(
            f"{piece.name}: {n_entries // n_events} notes sound at once on average; "
            f"the limit is {MAX_MEAN_POLYPHONY}"
        )

    upwards = np.lexsort((-note_ends, -note_starts, piece.notes["pitch"])).astype(np.int32)
    ranks, entry_events = expand_ranges(note_starts[upwards], note_ends[upwards])
    entry_notes = upwards[ranks[np.argsort(entry_events, kind="stable")]]
    first_entries = np.zeros(n_events + 1, dtype=np.int32)
    np.cumsum(np.bincount(entry_events, minlength=n_events), out=first_entries[1:])
    levels = metrical_levels(piece, ticks[:-1])
    return Events(piece, ticks, levels, note_starts, note_ends, first_entries, entry_notes)


def _with_cuts(
    ticks: NDArray[np.int64], cuts: NDArray[np.float64], slack: float
) -> NDArray[np.int64]:
    cuts = cuts[(ticks[0] < cuts) & (cuts < ticks[-1])]
    after = np.searchsorted(ticks, cuts)
    is_apart = np.minimum(ticks[after] - cuts, cuts - ticks[after - 1]) > slack
    return np.union1d(ticks, np.rint(cuts[is_apart]).astype(np.int64))


def expand_ranges(
    starts: NDArray[np.integer], ends: NDArray[np.integer]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """List every member of every half-open range, with the index of its range.

    >>> [column.tolist() for column in expand_ranges(np.array([5, 2]), np.array([7, 3]))]
    [[0, 0, 1], [5, 6, 2]]
    """
    sizes = ends - starts
    ranges = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    shifts = (starts - (np.cumsum(sizes) - sizes)).astype(np.int32)
    return ranges, np.arange(len(ranges), dtype=np.int32) + shifts[ranges]
