"""The inputs that say who plays a note and how: parts, instruments, touch, pedal and pulse.

A trait that a piece cannot show is left out, and so is 0 to the encoder.
"""

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.smoothing import moving_mean
from segcrf._music.events import Events
from segcrf._music.tempo import seconds_at

NOTE_TRAITS = ("chordal", "lowest_part", "solo_part", "bass_program", "pad_program", "loudness")
EVENT_TRAITS = ("has_parts", "seconds", "pedal_change", "beat_pulse", "bar_pulse")

# General MIDI programs, from 0.
BASS_PROGRAMS = (*range(32, 40), 43, 58)
PAD_PROGRAMS = (*range(16, 24), *range(48, 55), *range(88, 96))

_SOLO_NOTES = 1.2  # a part that strikes fewer at a time, on average, plays a line
_LOUDNESS_REACH = 16  # notes on each side against which a note is loud
_PULSE_SECONDS = {"beat_pulse": (0.3, 0.85), "bar_pulse": (0.85, 2.4)}
_N_PERIODS, _PULSE_CYCLES = 8, 2.5
_PULSE_EVENTS = 1 << 14  # at once, which bounds the memory


def note_traits(events: Events) -> dict[str, Floats]:
    """Return a value for each note, by the names in `NOTE_TRAITS`."""
    piece = events.piece
    parts = piece.notes["part"].astype(np.int64)
    n_parts = int(parts.max()) + 1
    strokes, inverse, sizes = np.unique(
        events.note_starts.astype(np.int64) * n_parts + parts,
        return_inverse=True,
        return_counts=True,
    )
    traits: dict[str, NDArray[np.generic]] = {"chordal": np.minimum(sizes - 1, 3)[inverse] / 2}
    n_notes = np.bincount(parts)
    if np.count_nonzero(n_notes) > 1:
        heights = np.bincount(parts, events.pitches) / np.maximum(n_notes, 1)
        traits["lowest_part"] = parts == np.argmin(np.where(n_notes > 0, heights, np.inf))
        traits["solo_part"] = (n_notes < _SOLO_NOTES * np.bincount(strokes % n_parts))[parts]
    if len(piece.programs) >= n_parts:
        for name, programs in (("bass_program", BASS_PROGRAMS), ("pad_program", PAD_PROGRAMS)):
            traits[name] = np.array([program in programs for program in piece.programs])[parts]
    if piece.is_played and len(piece.velocities) == len(parts):
        excess = piece.velocities - moving_mean(piece.velocities, _LOUDNESS_REACH)
        traits["loudness"] = np.clip(excess / 24, -1.5, 1.5)
    return {name: values.astype(np.float32) for name, values in traits.items() if values.any()}


def event_traits(events: Events) -> dict[str, Floats]:
    """Return a value for each event, by the names in `EVENT_TRAITS`."""
    piece, traits = events.piece, {}
    if np.ptp(piece.notes["part"]):
        traits["has_parts"] = np.ones(len(events))
    if piece.is_played and not piece.has_meter:
        seconds = seconds_at(piece, events.ticks)
        traits["seconds"] = 0.5 * np.clip(np.log(np.diff(seconds) / 0.2), -3, 3)
        traits |= _pulses(events, seconds)
        traits["pedal_change"] = _pedal_changes(events)
    return {name: values.astype(np.float32) for name, values in traits.items()}


def _pedal_changes(events: Events) -> NDArray[np.float64]:
    """Mark the last stroke before each press of the pedal: pianists catch a new chord with it."""
    strokes, marks = np.unique(events.note_starts), np.zeros(len(events))
    before = np.searchsorted(events.ticks[strokes], events.piece.pedals["start_tick"], "right") - 1
    marks[strokes[np.maximum(before, 0)]] = 1
    return marks


def _pulses(events: Events, seconds: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
    """Estimate the beat, and a slower pulse, of music without bars.

    Long and low notes mark a pulse. At each event, take the period at which they recur best over
    the next and last few cycles, and give the cosine of the event's phase times the fit.
    """
    durations = seconds[events.note_ends] - seconds[events.note_starts]
    weights = np.sqrt(np.minimum(durations, 1.5)) * np.clip((84 - events.pitches) / 24, 0.3, 2)
    strengths = np.bincount(events.note_starts, weights, len(events)).astype(np.float64) ** 2
    pulses = {name: np.zeros(len(events)) for name in _PULSE_SECONDS}
    for first in range(0, len(events), _PULSE_EVENTS):
        block = slice(first, min(first + _PULSE_EVENTS, len(events)))
        for name, bounds in _PULSE_SECONDS.items():
            pulses[name][block] = _pulse(seconds[block], strengths[block], bounds)
    return pulses


def _pulse(
    times: NDArray[np.float64], strengths: NDArray[np.float64], bounds: tuple[float, float]
) -> NDArray[np.float64]:
    cycles = times / np.geomspace(*bounds, _N_PERIODS)[:, None]
    angles = (2 * np.pi * (cycles % 1)).astype(np.float32)
    phases = np.cos(angles) + 1j * np.sin(angles)
    sums = np.zeros((_N_PERIODS, len(times) + 1), dtype=complex)
    np.cumsum(phases * strengths, axis=1, out=sums[:, 1:])
    totals, fits = np.append(0, np.cumsum(strengths)), np.empty(cycles.shape, dtype=complex)
    for row, own in enumerate(cycles):
        firsts, ends = np.searchsorted(own, (own - _PULSE_CYCLES, own + _PULSE_CYCLES))
        fits[row] = (sums[row, ends] - sums[row, firsts]) / (totals[ends] - totals[firsts] + 1e-3)
    best = np.abs(fits).argmax(axis=0), np.arange(len(times))
    return np.asarray((fits[best] * phases[best].conj()).real)
