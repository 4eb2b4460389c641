"""Forbid segments, by setting their scores to negative infinity in place."""

import numpy as np
from numpy.typing import NDArray


def allow_labels(scores: NDArray[np.float32], allowed: NDArray[np.bool_]) -> None:
    """Forbid every segment whose label is not ``allowed[event, label]`` in all its events."""
    forbidden = np.zeros_like(allowed)
    for extra in range(min(scores.shape[:2])):
        forbidden[: len(allowed) - extra] |= ~allowed[extra:]
        scores[:, extra][forbidden] = -np.inf


def require_boundaries(scores: NDArray[np.float32], positions: NDArray[np.intp]) -> None:
    """Forbid every segment that runs across one of `positions`."""
    for back in range(1, scores.shape[1]):
        scores[positions[positions >= back] - back, back:] = -np.inf
