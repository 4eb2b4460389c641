"""Decode a sequence of any length in bounded memory.

A sequence of up to `WINDOW` events is decoded whole. A longer one is decoded in windows that
overlap, and each event takes its result from the window in which it lies at least `MARGIN` events
from an edge. That is a dozen segments or more, over which the effect of an edge dies away.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from segcrf._core import Forward, Transitions, aligned_empty

WINDOW = 4608
MARGIN = 256
LEAST_PROBABILITY = 0.002  # of a label that is worth remembering for an event
_NEGLIGIBLE = 1e-6

# Fills scores[start - first, length - 1, label], given `first` and `scores`.
FillScores = Callable[[int, NDArray[np.float32]], None]

LIKELY = np.dtype([("event", np.int32), ("label", np.int32), ("probability", np.float32)])


@dataclass(frozen=True, eq=False)
class Decoding:
    """The best path, event by event, and how sure it is."""

    labels: NDArray[np.int64]  # (n_events,)
    is_start: NDArray[np.bool_]  # (n_events,) whether a segment of the path starts here
    likely: NDArray[np.void]  # the marginals from LEAST_PROBABILITY up, in order of event


def decode(
    fill: FillScores, transitions: Transitions, n_events: int, max_length: int, n_labels: int
) -> Decoding:
    """Return the best path and the marginals of the scores that `fill` gives."""
    labels, is_start = np.empty(n_events, dtype=np.int64), np.zeros(n_events, dtype=bool)
    likely = []
    windows = list(_windows(n_events, max(MARGIN, 12 * max_length)))
    memory = aligned_empty((max(len(window) for window, _ in windows), max_length, n_labels))
    before = range(0)
    for window, kept in windows:
        # The overlap is scored already, except where the last window cut segments short.
        scores, n_known = memory[: len(window)], max(before.stop - max_length - window.start, 0)
        scores[:n_known] = memory[window.start - before.start :][:n_known]
        fill(window.start + n_known, scores[n_known:])
        before = window
        inner = slice(kept.start - window.start, kept.stop - window.start)

        starts, path = Forward(scores, transitions, False).trace(len(window))
        labels[kept] = np.repeat(path, np.diff(starts, append=len(window)))[inner]
        is_start[window.start + starts[(inner.start <= starts) & (starts < inner.stop)]] = True

        marginals = Forward(scores, transitions, True).backward(_NEGLIGIBLE)[1][inner]
        events, columns = np.divmod(np.flatnonzero(marginals >= LEAST_PROBABILITY), n_labels)
        likely.append(np.empty(len(events), dtype=LIKELY))
        likely[-1]["event"], likely[-1]["label"] = kept.start + events, columns
        likely[-1]["probability"] = marginals[events, columns]
    is_start[1:] |= labels[1:] != labels[:-1]
    return Decoding(labels, is_start, np.concatenate(likely))


def _windows(n_events: int, margin: int) -> Iterator[tuple[range, slice]]:
    """Yield the events of each window, and those whose results it gives."""
    most_kept = max(WINDOW - 2 * margin, 2 * margin)
    n_windows = 1 if n_events <= WINDOW else -(-n_events // most_kept)
    for index in range(n_windows):
        first, end = n_events * index // n_windows, n_events * (index + 1) // n_windows
        yield range(max(first - margin, 0), min(end + margin, n_events)), slice(first, end)
