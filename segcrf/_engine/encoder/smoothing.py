"""Compare a value with those around it."""

import numpy as np
from numpy.typing import NDArray


def moving_mean(values: NDArray[np.number], reach: int) -> NDArray[np.float64]:
    """Return the mean of each value and of the `reach` values on each side of it."""
    sums = np.concatenate([[0.0], np.cumsum(values, dtype=np.float64)])
    indices = np.arange(len(values))
    firsts, ends = np.maximum(indices - reach, 0), np.minimum(indices + reach + 1, len(values))
    return np.asarray((sums[ends] - sums[firsts]) / (ends - firsts))
