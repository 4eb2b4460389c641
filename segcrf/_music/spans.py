"""Look up spans of time, such as annotations and keys."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def indices_at(
    spans: Sequence[tuple[Any, ...]], quarters: NDArray[np.floating]
) -> NDArray[np.intp]:
    """Return the index of the span, a tuple from its start and end, at each time; -1 in a gap."""
    indices = np.searchsorted([span[0] for span in spans], quarters, side="right") - 1
    ends = np.array([*(span[1] for span in spans), -np.inf])
    return np.where(quarters < ends[indices], indices, -1)
