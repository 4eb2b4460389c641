"""Circular convolutions over the 12 pitch classes, done in the Fourier domain.

A layer treats all transpositions alike if it is such a convolution. Written out, that takes 144
products of a matrix and a vector. Frequency by frequency it takes 24.

Activations are ``(12, channels, events)`` by pitch class, or ``(6, 2 * channels, events)`` as a
spectrum. Its first band pairs the real frequencies 0 and 6, and each other band the cosine and the
sine of one frequency. The basis is orthonormal, so the two transforms are each other's transpose.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_ANGLES = np.arange(12) * np.pi / 6
_WAVES = [wave(frequency * _ANGLES) for frequency in range(1, 6) for wave in (np.cos, np.sin)]
_ROWS = np.array([np.ones(12), np.cos(6 * _ANGLES), *_WAVES])
_BASIS = (_ROWS / np.linalg.norm(_ROWS, axis=1, keepdims=True)).astype(np.float32)
_INVERSE = _BASIS.T.copy()
BASES = np.stack([_BASIS, _INVERSE])
_BANDS = _BASIS.reshape(6, 2, 12)
# For each interval (axis 1), the 2 × 2 block in each band of looking down by that interval.
_LOOKS = np.stack([(_BANDS @ np.roll(_BANDS, n, 2).swapaxes(1, 2)).ravel() for n in range(12)], 1)


def to_spectrum(values: Floats) -> Floats:
    """Return the spectrum of activations by pitch class."""
    return np.asarray(_BASIS @ values.reshape(12, -1)).reshape(6, -1, values.shape[-1])


def to_pitch_classes(spectrum: Floats) -> Floats:
    """Return the activations that have this spectrum."""
    return np.asarray(_INVERSE @ spectrum.reshape(12, -1)).reshape(12, -1, spectrum.shape[-1])


def to_bands(kernel: Floats) -> Floats:
    """Return a matrix for each band, given ``kernel[output, interval, tap, input]``.

    The matrices multiply the spectra of the taps, stacked along their channels.
    """
    n_outputs, _, n_taps, n_inputs = kernel.shape
    blocks = (_LOOKS @ kernel.reshape(n_outputs, 12, -1)).reshape(-1, 6, 2, 2, n_taps, n_inputs)
    return np.asarray(blocks.transpose(1, 2, 0, 4, 3, 5).reshape(6, 2 * n_outputs, -1))


def from_bands(bands: Floats, shape: tuple[int, ...]) -> Floats:
    """Apply the transpose of `to_bands`, which takes a gradient back to a kernel's `shape`."""
    n_outputs, _, n_taps, n_inputs = shape
    blocks = bands.reshape(6, 2, n_outputs, n_taps, 2, n_inputs).transpose(2, 0, 1, 4, 3, 5)
    return np.asarray(_LOOKS.T @ blocks.reshape(n_outputs, 24, -1)).reshape(shape)
