"""What a chord encoder's own opinion of the key adds to the key finder's scores."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.network import softmax
from segcrf._music.events import Events

_FLOOR = 0.02  # the encoder hears only a few bars, so it may not rule a key out
_FULL = 255
_STEPS_AT_ONCE = 4096


def packed_keys(logits: Floats) -> NDArray[np.uint8]:
    """Return each key's probability in a byte, as its square root, which keeps small ones apart."""
    return np.asarray(_FULL * np.sqrt(softmax(logits)) + 0.5, dtype=np.uint8)


class KeyVotes(NamedTuple):
    """An encoder's ``packed[event, key]``, from `packed_keys`, and how much they count."""

    packed: NDArray[np.uint8]
    weight: float

    def by_step(self, events: Events, bounds: NDArray[np.float64]) -> Floats:
        """Return ``evidence[step, key]`` for the steps between `bounds`, which are in quarters."""
        ticks, lengths = bounds * events.piece.ticks_per_quarter, events.lengths.astype(np.float32)
        firsts = np.searchsorted(events.ticks[:-1], ticks - 0.5)
        heard = np.flatnonzero(np.diff(firsts))
        evidence = np.zeros((len(bounds) - 1, self.packed.shape[1]), dtype=np.float32)
        for done in range(0, len(heard), _STEPS_AT_ONCE):
            steps = heard[done : done + _STEPS_AT_ONCE]
            own = slice(firsts[steps[0]], firsts[steps[-1] + 1])
            votes = np.square(self.packed[own], dtype=np.float32) * lengths[own, None]
            sums = np.add.reduceat(votes, firsts[steps] - own.start)
            evidence[steps] = self.weight * np.log1p(sums / (_FLOOR * sums.sum(1, keepdims=True)))
        return evidence
