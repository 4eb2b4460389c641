"""The loss that the key finder learns by, for one piece::

    − PATH_WEIGHT × log P(the reference's keys) − STEP_WEIGHT × Σ emphasis × log(p + FLOOR)

The sum is over the steps, and ``p`` is the probability of a step's reference key. The first term
teaches where keys change. The second is close to what is measured: the time in the right key.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.keys import chain
from segcrf._engine.keys.chain import N_KEYS
from segcrf._engine.keys.surroundings import emphases
from segcrf._learning.keys.examples import Example

PATH_WEIGHT, STEP_WEIGHT = 0.5, 0.25
FLOOR = 0.1  # limits the pull of a stretch that the analyst heard quite otherwise
_NUDGE = 0.007


def loss_gradient(
    outputs: Floats, transitions: _core.Transitions, example: Example
) -> tuple[Floats, NDArray[np.float64]]:
    """Return the gradient by the network's `outputs`, and that by the flattened changes."""
    scores, known = chain.label_scores(outputs), np.flatnonzero(example.keys >= 0)
    keys = example.keys[known]
    free = _expected(scores, transitions)
    # The second term's gradient is the Hessian of the log partition times `pull`. That product is
    # how the expectations move when the scores are nudged along `pull`.
    pull = emphases(example.steps)[known] / (chain.by_key(free[0])[known, keys] + FLOOR)
    size, nudged = _NUDGE / max(float(pull.sum()), 1.0) ** 0.5, scores.copy()
    for labels in (keys, N_KEYS + keys):
        nudged[known, 0, labels] += size * pull
    moved = _expected(nudged, transitions)
    held = _expected(chain.allow_only(scores, example.keys), transitions)

    by_label, by_transition = (
        PATH_WEIGHT * (each - held[index]) + STEP_WEIGHT / size * (each - moved[index])
        for index, each in enumerate(free)
    )
    by_output = np.hstack([chain.by_key(by_label), by_label[:, N_KEYS:]])
    by_change = by_transition[:N_KEYS, N_KEYS:] + by_transition[N_KEYS:, N_KEYS:]
    return by_output, np.bincount(chain.CHANGE_INDICES.ravel(), by_change.ravel()).astype(float)


def _expected(scores: Floats, transitions: _core.Transitions) -> tuple[NDArray[Any], ...]:
    """Return the probability of each label at each step, and the count of each transition."""
    counts = np.zeros((2 * N_KEYS, 2 * N_KEYS))
    return chain.label_probabilities(scores, transitions, counts), counts
