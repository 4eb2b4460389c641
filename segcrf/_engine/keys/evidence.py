"""What a chord encoder's own opinion of the key adds to the key finder's scores."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.network import softmax
from segcrf._music.events import Events

_FLOOR = 0.02  # the encoder hears only a few bars, so it may not rule a key out


class KeyVotes(NamedTuple):
    """An encoder's ``logits[event, key]``, and how much they count."""

    logits: Floats
    weight: float

    def by_step(self, events: Events, bounds: NDArray[np.float64]) -> Floats:
        """Return ``evidence[step, key]`` for the steps between `bounds`, which are in quarters."""
        ticks = bounds * events.piece.ticks_per_quarter
        firsts = np.searchsorted(events.ticks[:-1], ticks - 0.5)
        heard = np.flatnonzero(np.diff(firsts))
        votes = softmax(self.logits) * events.lengths[:, None].astype(np.float32)
        sums = np.add.reduceat(votes, firsts[heard])
        evidence = np.zeros((len(bounds) - 1, sums.shape[1]), dtype=np.float32)
        evidence[heard] = self.weight * np.log1p(sums / (_FLOOR * sums.sum(axis=1, keepdims=True)))
        return evidence
