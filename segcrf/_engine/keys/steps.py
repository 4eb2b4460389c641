"""What the key finder hears of a piece. It takes one step for each chord segment."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.spelling import degree_fifths, pitch_class
from segcrf._music.piece import UNSPELLED, Piece

# The channels of `Steps.profiles`. The first four come from the chord, and the rest from the notes.
ROOT, TRIAD, FOURTH_TONE, BASS, SOUNDING, HIGH, LOW, SHARPNESS = range(N_PROFILES := 8)
NO_SIGNATURE = 99
_REGISTER = 0.75 ** np.arange(256)  # what a note counts, by its semitones from the top or bottom
_SPELLING_REACH = 8  # steps on each side, whose notes say what is sharp and what is flat
_EARLY = 1 / 16  # of a quarter: a note that is played so much before a chord belongs to it


class Steps(NamedTuple):
    """The steps of a piece lie along the last axis of each array."""

    profiles: Floats  # [pitch class, channel, step]
    quarters: Floats  # how long each lasts
    is_downbeat: NDArray[np.bool_]
    rests: Floats  # the share of each, at its end, in which all its notes are over
    signatures: NDArray[np.int64]  # sharps or minus flats, or NO_SIGNATURE
    says_minor: NDArray[np.bool_]  # whether the signature does
    n_spelled: NDArray[np.float64]  # how many spelled notes start in each
    fifths: NDArray[np.float64]  # the sum of their places on the line of fifths

    def between(self, first: int, end: int) -> "Steps":
        """Return the steps from `first` up to `end`."""
        return Steps._make(array[..., first:end] for array in self)


def steps_of(
    piece: Piece, bounds: NDArray[np.float64], indices: NDArray[np.integer], chords: Sequence[Chord]
) -> Steps:
    """Return the steps between `bounds`, in quarters, whose chords are ``chords[indices]``."""
    n_steps, ticks = len(indices), bounds * piece.ticks_per_quarter
    notes, slack = piece.notes, _EARLY * piece.ticks_per_quarter
    onsets, ends, pitches = notes["onset_tick"], notes["end_tick"], notes["pitch"].astype(np.intp)
    firsts = np.append(0, np.searchsorted(onsets, ticks[1:-1] - slack * piece.is_played - 1e-3))
    counts = np.diff(firsts, append=len(notes))
    steps = np.repeat(np.arange(n_steps), counts)
    cells, spans = pitches % 12 * n_steps + steps, np.diff(ticks)
    # The root of its length keeps a held note from drowning the run above it.
    weights = np.sqrt(np.minimum((ends - onsets) / spans[steps], 1))

    def by_pitch_class(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.bincount(cells, values, 12 * n_steps).reshape(12, -1).astype(np.float64)

    def by_step(extreme: np.ufunc, values: NDArray[np.integer]) -> NDArray[np.int64]:
        found = np.zeros(n_steps, dtype=np.int64)
        found[counts > 0] = extreme.reduceat(values, firsts[counts > 0])
        return found

    profiles = np.zeros((12, N_PROFILES, n_steps), dtype=np.float32)
    profiles[:, :SOUNDING] = np.stack([_profile(chord) for chord in chords], axis=2)[..., indices]
    from_top = by_step(np.maximum, pitches)[steps] - pitches
    from_bottom = pitches - by_step(np.minimum, pitches)[steps]
    profiles[:, SOUNDING] = by_pitch_class(weights)
    profiles[:, HIGH] = by_pitch_class(weights * _REGISTER.take(from_top, mode="clip"))
    profiles[:, LOW] = by_pitch_class(weights * _REGISTER.take(from_bottom, mode="clip"))
    heard = profiles[:, SOUNDING:SHARPNESS]
    heard[:] = np.sqrt(heard / np.maximum(heard.sum(axis=0), 1e-6))

    is_spelled = notes["fifths"] != UNSPELLED
    n_spelled, fifths = np.zeros((2, n_steps))
    if is_spelled.any():
        n_spelled += np.bincount(steps, is_spelled, n_steps)
        fifths += np.bincount(steps, notes["fifths"] * is_spelled, n_steps)
        near = sums_around(np.stack([fifths, n_spelled]), _SPELLING_REACH, _SPELLING_REACH)
        sharpness = notes["fifths"] - (near[0] / np.maximum(near[1], 1))[steps]
        total = by_pitch_class(np.clip(sharpness / 6, -1.5, 1.5) * is_spelled)
        profiles[:, SHARPNESS] = total / np.maximum(by_pitch_class(is_spelled * 1.0), 1)

    rests = np.clip((ticks[1:] - by_step(np.maximum, ends)) / spans, 0, 1)
    return Steps(
        profiles,
        np.diff(bounds).astype(np.float32),
        _on_downbeat(piece, ticks[:-1], slack),
        rests.astype(np.float32),
        *_signatures(piece, ticks[:-1] + spans / 2),
        n_spelled,
        fifths,
    )


def sums_around(values: NDArray[np.floating], before: int, after: int) -> NDArray[np.floating]:
    """Return each step's sum with its neighbours along the last axis.

    >>> sums_around(np.array([1.0, 2.0, 4.0]), 0, 1)
    array([3., 6., 4.])
    """
    n_steps = values.shape[-1]
    before, after = min(before, n_steps), min(after, n_steps)
    totals = np.zeros((*values.shape[:-1], before + 1 + n_steps + after), dtype=values.dtype)
    np.cumsum(values, axis=-1, out=totals[..., before + 1 : before + 1 + n_steps])
    totals[..., before + 1 + n_steps :] = totals[..., before + n_steps, None]
    return totals[..., before + 1 + after :] - totals[..., :n_steps]


@functools.lru_cache(maxsize=4096)
def _profile(chord: Chord) -> Floats:
    """Return a chord's channels. Its extensions are left to those of the notes."""
    profile, root = np.zeros((12, SOUNDING), dtype=np.float32), chord.root_pitch_class
    if root is not None:
        profile[root, ROOT] = profile[chord.bass_pitch_class, BASS] = 1
        for place, degree in enumerate(KINDS[chord.quality].degrees):
            tone = (root + pitch_class(degree_fifths(degree))) % 12
            profile[tone, TRIAD if place < 3 else FOURTH_TONE] = f"*{degree}" not in chord.degrees
    return profile


def _on_downbeat(piece: Piece, ticks: NDArray[np.float64], slack: float) -> NDArray[np.bool_]:
    if not piece.has_meter:
        return np.zeros(len(ticks), dtype=bool)
    measures = piece.measures[np.searchsorted(piece.measures["start_tick"], ticks + slack) - 1]
    bar = measures["numerator"] * (4 * piece.ticks_per_quarter / measures["denominator"])
    into = ticks + slack - measures["start_tick"] + measures["missing_ticks"]
    return np.asarray(into % bar <= 2 * slack)


def _signatures(
    piece: Piece, ticks: NDArray[np.float64]
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """Return the signature at each tick, and whether it says minor.

    Sequencers write C major unless they are told otherwise, so that alone is no signature.
    """
    given = piece.key_signatures
    if not len(given) or (piece.is_played and not (given["fifths"] | given["is_minor"]).any()):
        return np.full(len(ticks), NO_SIGNATURE), np.zeros(len(ticks), dtype=bool)
    found = given[np.maximum(np.searchsorted(given["start_tick"], ticks, side="right") - 1, 0)]
    return found["fifths"].astype(np.int64), found["is_minor"]
