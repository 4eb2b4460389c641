"""Choose the bass of each decoded chord."""

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.network import softmax

_LEAST_AGREEMENT = 0.3


def choose_basses(
    chord_tones: NDArray[np.bool_],
    labels: NDArray[np.int64],
    logits: Floats,
    changes: Floats,
    emphases: Floats,
) -> NDArray[np.int64]:
    """Return each event's bass: the likeliest chord tone over the stretch that it lies in.

    A stretch begins with each new label, where the logit in `changes` is positive, and where an
    event's own bass is unlikely to be that of the event before.
    """
    probabilities = softmax(logits)
    is_start = (np.diff(labels, prepend=-1) != 0) | (changes > 0)
    is_start[1:] |= (probabilities[1:] * probabilities[:-1]).sum(axis=1) < _LEAST_AGREEMENT
    starts = np.flatnonzero(is_start)
    votes = np.add.reduceat(probabilities * emphases[:, None], starts)
    basses = np.argmax(votes * chord_tones[labels[starts]], axis=1)
    return np.asarray(basses[np.cumsum(is_start) - 1], dtype=np.int64)
