"""Tie together the weights of neighbouring bins.

In the paper's model a bin that is rare in the annotations keeps the weight 0. A rare kind of chord
has only rare bins, so nothing counts against it, and it wins wherever the common chords fit badly.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.features.template import BIN_NAMES, Template

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


class Smoothing(NamedTuple):
    """The penalty ``strength / 2 * (difference)²`` on every two neighbouring bins."""

    strength: float
    bins: NDArray[np.intp]  # [template, bin] the numbers of the weights that are smoothed

    @classmethod
    def of(cls, templates: Sequence[Template], strength: float) -> "Smoothing":
        """Smooth the templates that have bins. Their weights are numbered from 0, in order."""
        sizes = np.array([len(template.weight_names) for template in templates], dtype=np.intp)
        firsts = (np.cumsum(sizes) - sizes)[(sizes > 1) & (strength > 0)]
        return cls(strength, firsts[:, None] + np.arange(len(BIN_NAMES)))

    def free(self, is_frequent: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Return which weights may move: the frequent ones, and all that are smoothed."""
        free = is_frequent.copy()
        free[self.bins] = True
        return free

    def hessian(self, n_weights: int) -> "csr_matrix":
        """Return the matrix H for which the penalty is ``w @ H @ w / 2``."""
        from scipy.sparse import identity

        unit = identity(n_weights, format="csr")
        steps = unit[self.bins[:, 1:].ravel()] - unit[self.bins[:, :-1].ravel()]
        return (self.strength * steps.T @ steps).tocsr()
