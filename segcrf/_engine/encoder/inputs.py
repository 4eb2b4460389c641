"""What the encoder is told about each pitch class in each event.

No input names a pitch class, and lengths count against their neighbours or the beat. Whatever a
file may lack, such as spelling or meter, is 0 there, and a flag says so.
"""

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.playing import EVENT_TRAITS, NOTE_TRAITS, event_traits, note_traits
from segcrf._engine.encoder.smoothing import moving_mean
from segcrf._music.events import Events
from segcrf._music.figuration import adjacent_pairs
from segcrf._music.meter import bar_positions
from segcrf._music.piece import UNSPELLED

_OF_NOTES = (
    *("sounding", "struck", "held", "doubling", "lasting", "sharpness"),
    *("lowest", "highest", "lowest_struck", "height", "near_bass", "near_floor"),
    *("bass_register", "tenor_register", "treble_register", "stepped_to", "stepped_from"),
)
_OF_SPANS = ("around", "in_beat", "in_bar")
_OF_EVENTS = (
    *("one", "length", "is_spelled", "has_meter", "beats", "into_bar"),
    *("on_bar", "on_half_bar", "on_beat", "accent"),
)
_OF_BARS = ("in_half_bar", "bar_bass", "half_bar_bass")
# The order is part of the file format: new channels go last.
_ALL = (*_OF_NOTES, *_OF_SPANS, *_OF_EVENTS, *_OF_BARS, *NOTE_TRAITS, *EVENT_TRAITS)
CHANNELS = {name: index for index, name in enumerate(_ALL)}
N_INPUTS = len(CHANNELS)

_AROUND = 64  # events on each side that set the pace and suggest the key
_FLOOR_REACH = 4  # events on each side among which the lowest note is the floor
_SPELLING_REACH = 24  # notes on each side against which a note is sharp or flat
_USUAL_MEAN_PITCH = 63
_LATE_BEATS = 1 / 8  # by which a bass may be late and still open its bar
_NO_PITCH = 256
_CLASSES = np.arange(12)[:, None]
_Indices = NDArray[np.integer]


class Inputs:
    """The inputs of a piece. They take much memory, so they are made window by window.

    Parameters
    ----------
    events : Events
    centred : bool
        Take registers from the piece's mean pitch, so that transposing it changes nothing else.
        Training moves its pieces up and down at random instead.

    Attributes
    ----------
    emphases : ndarray, shape (n_events,)
        How much each event counts: the root of its length against those around it.
    """

    def __init__(self, events: Events, *, centred: bool = True) -> None:
        self.events = events
        log_lengths = np.log(events.lengths)
        log_paces = moving_mean(log_lengths, _AROUND)
        self._lengths = np.clip(log_lengths - log_paces, -3, 3)
        self.emphases = np.exp(self._lengths / 2).astype(np.float32)

        starts, ends = events.note_starts, events.note_ends
        self._pitches = events.pitches.astype(np.int32)
        self._lift = _USUAL_MEAN_PITCH - int(self._pitches.mean()) if centred else 0
        durations = events.ticks[ends] - events.ticks[starts]
        durations = np.minimum(durations / np.exp(log_paces[starts]), 64)
        self._lasting = (0.6 * np.log1p(durations)).astype(np.float32)
        fifths = events.piece.notes["fifths"]
        self._is_spelled = bool((fifths != UNSPELLED).all())
        sharpness = np.clip((fifths - moving_mean(fifths, _SPELLING_REACH)) / 4, -2.5, 2.5)
        self._sharpness = (sharpness * self._is_spelled).astype(np.float32)
        self._stepped_to = _has_step(starts, ends, self._pitches)
        self._stepped_from = _has_step(ends, starts, self._pitches)
        self._basses = np.where(events.polyphony > 0, self._pitches[events.bass_notes], _NO_PITCH)
        padded = np.pad(self._basses, _FLOOR_REACH, constant_values=_NO_PITCH)
        shifts = range(2 * _FLOOR_REACH + 1)
        self._floors = np.minimum.reduce([padded[n : n + len(events)] for n in shifts])

        self._note_traits, self._event_traits = note_traits(events), event_traits(events)

        self._presence = np.zeros((12, len(events)), dtype=np.int8)
        self._presence[self._pitches[events.entry_notes] % 12, events.entry_events] = 1
        self._presence[self._pitches % 12, starts] = 2

    def window(self, first: int, end: int) -> Floats:
        """Return ``inputs[pitch class, channel, event - first]``."""
        inputs = np.zeros((12, N_INPUTS, end - first), dtype=np.float32)
        self._mark_notes(inputs, first, end)
        indices = np.arange(first, end)
        channels = {
            "around": self._profile(indices - _AROUND, indices + _AROUND),
            "one": np.ones(1),
            "length": 0.7 * self._lengths[first:end],
            "is_spelled": np.array(self._is_spelled),
            **(self._metrical_channels(first, end) if self.events.piece.has_meter else {}),
            **{name: values[first:end] for name, values in self._event_traits.items()},
        }
        for name, values in channels.items():
            inputs[:, CHANNELS[name]] = values.astype(np.float32)
        return inputs

    def _mark_notes(self, inputs: Floats, first: int, end: int) -> None:
        events, n_events = self.events, end - first
        # From the top down: of the notes of one pitch class, the lowest is written last and stays.
        entries = slice(events.first_entries[first], events.first_entries[end])
        notes, at = events.entry_notes[entries][::-1], events.entry_events[entries][::-1]
        pitches, is_struck = self._pitches[notes], events.note_starts[notes] == at
        cells = (pitches % 12).astype(np.intp) * (N_INPUTS * n_events) + (at - first)
        flat, heights = inputs.reshape(-1), pitches + self._lift

        struck = np.flatnonzero(is_struck)
        lowest_struck = struck[np.diff(at[struck], append=-1) != 0]
        for name, chosen in {
            "sounding": slice(None),
            "struck": struck,
            "held": ~is_struck,
            "lowest": pitches == self._basses[at],
            "highest": np.diff(at, prepend=-1) != 0,
            "lowest_struck": lowest_struck,
            "bass_register": heights < 48,
            "tenor_register": (heights >= 48) & (heights < 60),
            "treble_register": heights >= 72,
            "stepped_to": is_struck & self._stepped_to[notes],
            "stepped_from": self._stepped_from[notes],
        }.items():
            flat[CHANNELS[name] * n_events :][cells[chosen]] = 1
        for name, values in {
            "sharpness": self._sharpness[notes],
            "height": np.clip(84 - heights, 0, 60) / 36,
            "near_bass": np.exp((self._basses[at] - pitches) / 12),
            "near_floor": np.exp((self._floors[at] - pitches) / 5),
        }.items():
            flat[CHANNELS[name] * n_events :][cells] = values
        for name, trait in self._note_traits.items():
            own = trait[notes]
            flat[CHANNELS[name] * n_events :][cells[own != 0]] = own[own != 0]
        flat[CHANNELS["lasting"] * n_events :][cells[struck]] = self._lasting[notes[struck]]
        counts = np.bincount(pitches % 12 * n_events + (at - first), minlength=12 * n_events)
        inputs[:, CHANNELS["doubling"]] = np.log1p(counts.astype(np.float32)).reshape(12, -1)

    def _metrical_channels(self, first: int, end: int) -> dict[str, NDArray[np.generic]]:
        events = self.events
        ticks, lengths = events.ticks[first:end], np.diff(events.ticks[first : end + 1])
        into_bar, bar, beat = bar_positions(events.piece, ticks)
        half_bar = np.where(np.rint(bar / beat) % 2, bar, bar / 2)
        levels = events.levels[first:end]

        def span(size: NDArray[np.float64]) -> NDArray[np.float64]:
            starts = ticks - into_bar % size - 0.01
            return self._profile(*np.searchsorted(events.ticks, [starts, starts + size]))

        def opening_bass(size: NDArray[np.float64]) -> NDArray[np.bool_]:
            starts = ticks - into_bar % size + beat * _LATE_BEATS
            basses = self._basses.take(np.searchsorted(events.ticks, starts) - 1, mode="clip")
            return np.asarray(np.where(basses < _NO_PITCH, basses % 12, -1) == _CLASSES)

        def holds(size: NDArray[np.float64]) -> NDArray[np.bool_]:
            """Whether an event starts on a line of this grid, or lasts across one."""
            return np.asarray(-into_bar % size < lengths - 0.01)

        return {
            "in_beat": span(beat),
            "in_bar": span(bar),
            "in_half_bar": span(half_bar),
            "bar_bass": opening_bass(bar),
            "half_bar_bass": opening_bass(half_bar),
            "has_meter": np.ones(1),
            "beats": 0.5 * np.clip(np.log(2 * lengths / beat), -3, 3),
            "into_bar": into_bar / bar,
            "on_bar": levels == 0,
            "on_half_bar": levels <= 1,
            "on_beat": holds(beat),
            "accent": 1 - levels / 4,
        }

    def _profile(self, firsts: _Indices, ends: _Indices) -> NDArray[np.float64]:
        """Return how present each pitch class is in these spans of events, the most being 1."""
        reached = slice(max(firsts.min(), 0), ends.max())
        presence = self._presence[:, reached] * np.exp(self._lengths[reached])
        before = np.zeros((12, presence.shape[1] + 1))
        np.cumsum(presence, axis=1, out=before[:, 1:])
        firsts, ends = firsts - reached.start, ends - reached.start
        sums = before.take(ends, axis=1, mode="clip") - before.take(firsts, axis=1, mode="clip")
        return np.asarray(sums / (sums.max(axis=0) + 0.01))


def _has_step(edges: _Indices, facing_edges: _Indices, pitches: _Indices) -> NDArray[np.bool_]:
    """Return whether a note one or two semitones away has its facing edge at each note's edge."""
    found = np.zeros(len(pitches), dtype=bool)
    for notes, others in adjacent_pairs(edges, facing_edges, pitches):
        found[notes[pitches[notes] != pitches[others]]] = True
    return found
