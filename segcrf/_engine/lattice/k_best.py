"""List the best paths of a lattice in order.

Read from its end, a path is a series of choices: a label, that segment's start, the label before,
and so on. Viterbi's tables give the exact loss of any other option at each choice, if the best
options are taken from there on. So every path is a listed path with one more *detour*, further left
than that path's own last one, and a heap of detours gives the paths in order.
"""

import heapq
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._core import Forward

_Indices = NDArray[np.int64]


class _Detour(NamedTuple):
    """The segments that are fixed, and the label before them, if that is fixed too."""

    starts: _Indices
    labels: _Indices
    label_before: int


def best_paths(
    viterbi: Forward, scores: NDArray[np.float32], transitions: NDArray[np.float32], k: int
) -> Iterator[tuple[_Indices, _Indices]]:
    """Yield the starts and labels of the `k` best paths, or of all if there are fewer."""
    n_events, _, n_labels = scores.shape
    serial = itertools.count()
    nothing = np.empty(0, dtype=np.int64)
    heap = [(0.0, next(serial), _Detour(nothing, nothing, -1))]
    for wanted in range(k - 1, -1, -1):
        if not heap:
            return
        loss, _, detour = heapq.heappop(heap)
        end = int(detour.starts[0]) if len(detour.starts) else n_events
        label = detour.label_before
        if label < 0 and len(detour.labels):
            label = int(np.argmax(viterbi.leaving(end) + transitions[:, detour.labels[0]]))
        free_starts, free_labels = viterbi.trace(end, label)
        starts = np.concatenate([free_starts, detour.starts])
        labels = np.concatenate([free_labels, detour.labels])
        yield starts, labels
        if not wanted or not len(free_starts):
            continue

        losses = _losses(viterbi, scores, transitions, starts, labels, len(free_starts))
        if detour.label_before >= 0:
            losses[-1, :n_labels] = np.inf
        ends = np.append(starts[1:], n_events)
        for cell in np.argpartition(losses, min(wanted, losses.size) - 1, axis=None)[:wanted]:
            segment, option = divmod(int(cell), losses.shape[1])
            if losses[segment, option] == np.inf:
                continue
            later = starts[segment + 1 :]
            if option < n_labels:
                other = _Detour(later, labels[segment + 1 :], option)
            else:
                start = ends[segment] - 1 - (option - n_labels)
                other = _Detour(np.append(start, later), labels[segment:], -1)
            heapq.heappush(heap, (loss + float(losses[segment, option]), next(serial), other))
        heap = heapq.nsmallest(wanted, heap)


def _losses(
    viterbi: Forward,
    scores: NDArray[np.float32],
    transitions: NDArray[np.float32],
    starts: _Indices,
    labels: _Indices,
    n_free: int,
) -> NDArray[np.float64]:
    """For the first `n_free` segments, return the loss of each other label, then of each length."""
    ends = np.append(starts[1:], len(scores))[:n_free]
    by_label = viterbi.leaving(ends)
    followers = labels[1 : n_free + 1]
    by_label[: len(followers)] += transitions[:, followers].T

    extras, own = np.arange(scores.shape[1]), labels[:n_free, None]
    other_starts = ends[:, None] - 1 - extras
    inside = np.maximum(other_starts, 0)
    by_length = viterbi.entering(inside, own) + np.where(
        other_starts >= 0, scores[inside, extras, own], -np.inf
    )

    rows = np.arange(n_free)
    losses = []
    for options, taken in ((by_label, labels[:n_free]), (by_length, ends - 1 - starts[:n_free])):
        losses.append(options[rows, taken][:, None] - options)
        losses[-1][rows, taken] = np.inf
    return np.hstack(losses)
