"""The inputs of the key finder's network: each step, and what surrounds it at several ranges."""

import numpy as np

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.keys.steps import (
    BASS,
    HIGH,
    N_PROFILES,
    NO_SIGNATURE,
    ROOT,
    SOUNDING,
    TRIAD,
    Steps,
    sums_around,
)

_RANGES = ((8, 0), (0, 8), (24, 24), (160, 160))  # steps before and after
_N_POOLED, _N_PLACES, _N_PLAIN = 4, 4, 7
N_INPUTS = N_PROFILES + _N_POOLED * len(_RANGES) + _N_PLACES + _N_PLAIN
_REACH = max(map(max, _RANGES))
_MANY_STEPS = 400  # longer pieces are all alike
_LONGEST = 4.0  # a step counts for at most so many of average length
_MAJOR_THIRDS, _MINOR_THIRDS = (np.arange(12) + 4) % 12, (np.arange(12) + 3) % 12


def emphases(steps: Steps) -> Floats:
    """Return each step's length beside the average, so that neither tempo nor notation counts."""
    return np.asarray(np.minimum(steps.quarters / steps.quarters.mean(), _LONGEST), np.float32)


class Surroundings:
    """Gives the inputs of any window of a piece's steps."""

    def __init__(self, steps: Steps) -> None:
        self._steps, self._emphases = steps, emphases(steps)
        with_chord = np.flatnonzero(steps.profiles[:, ROOT].any(axis=0))
        outer = steps.profiles[..., with_chord[[0, -1]] if len(with_chord) else [0, -1]]
        self._outer_chords = (outer[:, ROOT] + outer[:, TRIAD])[..., None] / 2
        # Signs of the style, on which it depends how readily an analyst changes key.
        n_steps = len(steps.quarters)
        n_inverted = len(with_chord) - (steps.profiles[:, ROOT] * steps.profiles[:, BASS]).sum()
        self._style = np.log(min(n_steps, _MANY_STEPS) / 60), 5 * n_inverted / (n_steps + 4) - 1

    def window(self, first: int, end: int) -> Floats:
        """Return ``inputs[pitch class, channel, step - first]``."""
        steps, places = self._steps.between(first, end), np.arange(first, end)
        inputs = np.zeros((12, N_INPUTS, end - first), dtype=np.float32)
        inputs[:, :N_PROFILES] = steps.profiles
        self._pool(first, end, inputs[:, N_PROFILES:])

        placed = inputs[:, -_N_PLACES - _N_PLAIN : -_N_PLAIN]
        placed[:, :2] = self._outer_chords
        signed = np.flatnonzero(steps.signatures != NO_SIGNATURE)
        tonics = steps.signatures[signed] * 7 % 12
        placed[tonics, 2, signed], placed[tonics, 3, signed] = 1, steps.says_minor[signed]

        # The same in all 12 pitch classes, and so a third as large.
        plain = (
            np.log(np.maximum(self._emphases[first:end], 0.1)),
            steps.is_downbeat,
            steps.rests,
            4 / (2 + places),
            4 / (1 + len(self._emphases) - places),
            *(np.full(end - first, sign) for sign in self._style),
        )
        inputs[:, -_N_PLAIN:] = np.array(plain, dtype=np.float32) / 3
        return inputs

    def _pool(self, first: int, end: int, out: Floats) -> None:
        """Write the means, over each range, of the notes, the tune and the roots by their third."""
        wide = slice(max(first - _REACH, 0), end + _REACH)
        profiles, weights = self._steps.profiles[..., wide], self._emphases[wide]
        values = np.empty((13, _N_POOLED, len(weights)), dtype=np.float32)
        values[:12, 0], values[:12, 1], values[12] = profiles[:, SOUNDING], profiles[:, HIGH], 0.4
        values[:12, 2] = profiles[:, ROOT] * profiles[_MAJOR_THIRDS, TRIAD]
        values[:12, 3] = profiles[:, ROOT] * profiles[_MINOR_THIRDS, TRIAD]
        values *= weights
        for index, reach in enumerate(_RANGES):
            sums = sums_around(values, *reach)[..., first - wide.start : end - wide.start]
            channels = slice(index * _N_POOLED, (index + 1) * _N_POOLED)
            np.divide(sums[:12], sums[12] + 1e-3, out=out[:, channels])
