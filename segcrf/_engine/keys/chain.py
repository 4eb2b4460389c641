"""The lattice of keys. Keys are numbered as by `key_number`.

A key may last for thousands of steps, so its segment is not one cell of the lattice. Its first step
has the label ``24 + key``, which adds a score for opening there, and the others have ``key``.
"""

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.encoder.fourier import Floats

N_KEYS = 24
CHANGES_SHAPE = (2, 2, 12)  # from a mode, to a mode, by semitones up
_KEYS = np.arange(N_KEYS)
# For each pair [from, to] of keys, its place in the flattened changes.
CHANGE_INDICES = np.ravel_multi_index(
    (_KEYS[:, None] // 12, _KEYS // 12, (_KEYS - _KEYS[:, None]) % 12), CHANGES_SHAPE
)
_NEGLIGIBLE = 1e-9


def transitions_of(changes: Floats) -> _core.Transitions:
    """Return the transitions in which a change of key has the same score in every transposition."""
    is_same = np.eye(N_KEYS, dtype=bool)
    going_on = np.where(is_same, 0, -np.inf)
    opening = np.where(is_same, -np.inf, changes.ravel()[CHANGE_INDICES])
    return _core.Transitions(np.tile(np.hstack([going_on, opening]), (2, 1)))


def label_scores(outputs: Floats) -> Floats:
    """Return ``scores[step, 0, label]``, given each step's scores of keys and of their opening."""
    scores: Floats = _core.aligned_empty((len(outputs), 1, 2 * N_KEYS))
    scores[:, 0] = outputs
    scores[:, 0, N_KEYS:] += outputs[:, :N_KEYS]
    scores[0, 0, :N_KEYS] = -np.inf
    return scores


def allow_only(scores: Floats, keys: NDArray[np.int64]) -> Floats:
    """Forbid, in place, all but each step's key, where that is not -1. Return the scores."""
    scores[:, 0][(keys[:, None] >= 0) & (keys[:, None] != np.tile(_KEYS, 2))] = -np.inf
    return scores


def label_probabilities(
    scores: Floats, transitions: _core.Transitions, counts: NDArray[np.float64] | None = None
) -> Floats:
    """Return ``probabilities[step, label]``, and add the expected transitions to `counts`."""
    return _core.Forward(scores, transitions, True).backward(_NEGLIGIBLE, transitions=counts)[1]


def by_key(labels: Floats) -> Floats:
    """Add up the two labels of each key."""
    return labels[:, :N_KEYS] + labels[:, N_KEYS:]


def steadiest_keys(probabilities: Floats, weights: Floats, price: float) -> NDArray[np.int64]:
    """Return the keys that are right for the most expected weight, less a `price` for each change.

    A key of probability 0 is never taken.
    """
    scores = np.where(probabilities > 0, probabilities * weights[:, None], -np.inf)
    transitions = _core.Transitions(price * (np.eye(N_KEYS) - 1))
    forward = _core.Forward(np.ascontiguousarray(scores[:, None], np.float32), transitions, False)
    return forward.trace(len(scores))[1]
