"""Minimise the regularised negative log-likelihood with L-BFGS.

The paper's features are nearly collinear: each has a figuration-controlled twin, and the bins of
every template add up to the number of segments. L-BFGS would spend three quarters of its steps on
finding that out, so it works in coordinates that whiten the features of the reference segments.
The optimum is the same.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._learning.training.shard import Tally
from segcrf._learning.training.smoothing import Smoothing
from segcrf._support.progress import progress_bar

_Vector = NDArray[np.float64]

TOLERANCE = 1e-5  # stop when a step gains less than this share of the objective
_ROUGH_TOLERANCE = 1e-3
MAX_WHITENED = 1200  # weights, the most frequent; the others are only scaled
_CURVATURE = 0.02  # at the optimum, as a share of the second moments; it affects only the speed
_LEAST_CURVATURE = 0.01


class Fit(NamedTuple):
    """The weights found, and how many passes over the data that took."""

    weights: _Vector
    n_evaluations: int
    objective: float


def minimise(
    expected: Callable[[_Vector], Tally],
    moments: Callable[[NDArray[np.intp]], Tally],
    observed: _Vector,
    free: NDArray[np.bool_],
    *,
    l2: float,
    smoothing: Smoothing,
    start: _Vector,
    max_iterations: int,
    progress: bool,
    rough: bool = False,
) -> Fit:
    """Minimise ``log Z(w) - w · observed + l2 / 2 * |w|²`` plus the penalty of `smoothing`.

    Only the `free` weights move. `expected` gives log Z and its gradient, and `moments` the second
    moments of some features.
    """
    from scipy.optimize import minimize

    by_count = np.flatnonzero(free)[np.argsort(-observed[free], kind="stable")]
    whitened, scaled = np.sort(by_count[:MAX_WHITENED]), by_count[MAX_WHITENED:]
    floor = max(l2, _LEAST_CURVATURE)
    stiffness = smoothing.hessian(len(observed))
    coupling = stiffness[whitened][:, whitened].toarray() / _CURVATURE
    values, vectors = np.linalg.eigh(moments(whitened).counts + coupling)
    basis = vectors / np.sqrt(_CURVATURE * values + floor)
    scales = 1 / np.sqrt(_CURVATURE * observed[scaled] + stiffness.diagonal()[scaled] + floor)

    # einsum stays in this thread. A matrix product would set BLAS's threads against the shards'.
    def weights_at(point: _Vector) -> _Vector:
        weights = start.copy()
        weights[whitened] += np.einsum("ij,j", basis, point[: len(basis)])
        weights[scaled] += scales * point[len(basis) :]
        return weights

    with progress_bar("training", unit="passes", shown=progress) as bar:

        def objective(point: _Vector) -> tuple[float, _Vector]:
            weights = weights_at(point)
            log_partition, counts = expected(weights)
            pull = l2 * weights + stiffness @ weights
            value = log_partition - float((weights * (observed - pull / 2)).sum())
            gradient = counts - observed + pull
            bar.set_postfix_str(f"objective {value:.1f}", refresh=False)
            bar.update()
            return value, np.append(
                np.einsum("i,ij", gradient[whitened], basis), gradient[scaled] * scales
            )

        tolerance = _ROUGH_TOLERANCE if rough else TOLERANCE
        options = {"maxiter": max_iterations, "maxcor": 50, "ftol": tolerance}
        found = minimize(
            objective, np.zeros(len(by_count)), jac=True, method="L-BFGS-B", options=options
        )
    return Fit(weights_at(found.x), int(found.nfev), float(found.fun))
