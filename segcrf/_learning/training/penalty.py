"""Choose the weight λ of the L2 penalty inside the training data."""

import functools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from segcrf._learning.training.optimiser import minimise
from segcrf._learning.training.shard import Shard, Tally
from segcrf._learning.training.smoothing import Smoothing
from segcrf._learning.training.workers import Workers, add_up

USUAL_PENALTY = 0.25
PENALTIES = (9.0, 3.0, 1.0, 0.3, 0.1)
_HELD_OUT_EVERY = 4  # shards
_MAX_ITERATIONS = 30  # rough fits tell the penalties apart


def choose_penalty(
    workers: Workers,
    observed: Sequence[Tally],
    min_count: int,
    smoothing: Smoothing,
    progress: bool,
) -> tuple[float, NDArray[np.float64]]:
    """Return the λ under which held-out shards are likeliest, and its weights to go on from.

    `observed` has the reference's counts in each shard. λ is lowered for as long as that helps, and
    each fit starts from the one before. A single shard gets the usual λ.
    """
    labelled = [index for index, tally in enumerate(observed) if tally.total]
    if len(labelled) < 2:
        return USUAL_PENALTY, np.zeros_like(observed[0].counts)
    held_out = set(labelled[1::_HELD_OUT_EVERY])

    def split(tallies: Iterable[Tally]) -> tuple[Tally, Tally]:
        sums: dict[bool, Tally] = {}
        for index, tally in enumerate(tallies):
            side = index in held_out
            sums[side] = add_up([sums[side], tally]) if side in sums else tally
        return sums[False], sums[True]

    # A fit ends on the weights that it tried last, and the next one begins with them.
    @functools.lru_cache(maxsize=1)
    def expected(weights: bytes) -> tuple[Tally, Tally]:
        return split(workers(Shard.expected, np.frombuffer(weights)))

    @functools.cache
    def moments(chosen: tuple[int, ...]) -> Tally:
        return split(workers(Shard.moments, np.array(chosen, dtype=np.intp)))[0]

    counts, held_out_counts = (tally.counts for tally in split(observed))
    best, least_loss = (PENALTIES[0], np.zeros_like(counts)), math.inf
    for l2 in PENALTIES:
        weights = minimise(
            lambda weights: expected(weights.tobytes())[0],
            lambda chosen: moments(tuple(chosen.tolist())),
            counts,
            smoothing.free(counts >= min_count),
            l2=l2,
            smoothing=smoothing,
            start=best[1],
            max_iterations=_MAX_ITERATIONS,
            progress=progress,
            rough=True,
        ).weights
        loss = expected(weights.tobytes())[1].total - float((weights * held_out_counts).sum())
        if loss >= least_loss:
            break
        best, least_loss = (l2, weights), loss
    return best
