"""Steps of stochastic descent: Muon for the encoder's convolutions, and Adam for the rest.

Muon (Jordan et al., 2024) replaces a matrix's momentum by the nearest orthogonal matrix. Here that
is done in each Fourier band, which makes the step orthogonal for the convolution as a whole.
"""

from collections.abc import Mapping

import numpy as np

from segcrf._engine.encoder.fourier import Floats, from_bands, to_bands

_MOMENTUM, _SQUARES_MOMENTUM = 0.9, 0.99
_ADAM_RATE = 0.1  # as a share of Muon's
_LEAST_GRADIENT = 0.3  # gradients are sums over events; this keeps a rare feature from racing
_NEWTON_SCHULZ = (3.4445, -4.775, 2.0315)


class Descent:
    """Changes `weights` in place."""

    def __init__(self, weights: Mapping[str, Floats], decay: float) -> None:
        self._weights, self._decay, self._n_steps = weights, decay, 0
        self._means = {name: np.zeros_like(array) for name, array in weights.items()}
        self._squares = {name: np.zeros_like(array) for name, array in weights.items()}

    def step(self, gradients: Mapping[str, Floats], rate: float) -> None:
        """Move the weights that `gradients` names."""
        self._n_steps += 1
        for name, gradient in gradients.items():
            weights, mean, square = self._weights[name], self._means[name], self._squares[name]
            mean += (1 - _MOMENTUM) * (gradient - mean)
            if weights.ndim == 4:
                ahead = to_bands(_MOMENTUM * mean + (1 - _MOMENTUM) * gradient)
                weights *= 1 - rate * self._decay
                weights -= rate / 12 * from_bands(_orthogonal(ahead), weights.shape)
            else:
                square += (1 - _SQUARES_MOMENTUM) * (gradient * gradient - square)
                size = np.sqrt(square / (1 - _SQUARES_MOMENTUM**self._n_steps)) + _LEAST_GRADIENT
                weights -= rate * _ADAM_RATE / (1 - _MOMENTUM**self._n_steps) * mean / size
                mean[np.abs(mean) < 1e-12] = 0  # denormal numbers are slow


def _orthogonal(matrices: Floats) -> Floats:
    """Bring the singular values of each matrix close to 1."""
    first, third, fifth = _NEWTON_SCHULZ
    matrices = matrices / (np.linalg.norm(matrices, axis=(1, 2), keepdims=True) + 1e-9)
    for _ in range(5):
        gram = matrices @ matrices.swapaxes(1, 2)
        matrices = first * matrices + (third * gram + fifth * gram @ gram) @ matrices
    return np.asarray(matrices)
