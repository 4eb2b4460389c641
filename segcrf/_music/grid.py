"""Measure how closely played or sequenced times keep to the beat."""

import numpy as np
from numpy.typing import NDArray

Ticks = NDArray[np.int64]

_WRITTEN_STEPS = (8, 12)  # to a quarter: thirty-seconds and their triplets
_PLAYED_STEPS = (1, 2, 3, 4, 6, 8)
_QUANTIZED_SHARE = 0.9
_LEAST_FIT, _AMPLE_FIT = 0.2, 0.7
_CHANCE_FIT = 2.1  # three standard deviations of the fit of one random onset


def distinct(ticks: Ticks) -> Ticks:
    """Return each time once, in order. `np.unique` hashes, which is slower for ticks.

    >>> distinct(np.array([4, 0, 4])).tolist()
    [0, 4]
    """
    times = np.sort(ticks)
    is_new = np.ones(len(times), dtype=bool)
    is_new[1:] = times[1:] != times[:-1]
    return times[is_new]


def nearest_step(ticks: Ticks, ticks_per_quarter: int, steps: int) -> Ticks:
    """Return the nearest point of the grid with so many `steps` to a quarter."""
    step = ticks_per_quarter / steps
    return np.asarray(np.rint(np.rint(ticks / step) * step), dtype=np.int64)


def without_rounding(ticks: Ticks, ticks_per_quarter: int) -> tuple[Ticks, bool]:
    """Move times that miss a written rhythm by a tick onto it, and say if nearly all are on one.

    >>> ticks, is_quantized = without_rounding(np.array([0, 39, 119]), 120)
    >>> ticks.tolist(), is_quantized
    ([0, 40, 120], True)
    """
    slack = max(ticks_per_quarter // 240, 1) if ticks_per_quarter >= 96 else 0
    moved = ticks
    is_written = np.zeros(len(ticks), dtype=bool)
    for steps in _WRITTEN_STEPS:
        points = nearest_step(ticks, ticks_per_quarter, steps)
        is_near = np.abs(points - ticks) <= slack
        moved = np.where(is_near, points, moved)
        is_written |= is_near
    return moved, bool(np.count_nonzero(is_written) / len(ticks) >= _QUANTIZED_SHARE)


def follows_grid(onset_ticks: Ticks, ticks_per_quarter: int) -> bool:
    """Return whether the onsets gather at the beats or at one of their usual divisions.

    The fit of a grid is the mean cosine of the onsets' phases: 1 if all are on it, and about 0
    if the player did not hear it. The fewer the strokes, the better the fit has to be.
    """
    if without_rounding(onset_ticks, ticks_per_quarter)[1]:
        return True
    n_strokes = len(distinct(nearest_step(onset_ticks, ticks_per_quarter, 4)))
    needed = np.clip(_CHANCE_FIT / np.sqrt(n_strokes), _LEAST_FIT, _AMPLE_FIT)
    phases = onset_ticks * (2 * np.pi / ticks_per_quarter)
    return any(np.cos(phases * steps).mean() >= needed for steps in _PLAYED_STEPS)
