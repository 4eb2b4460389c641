"""Decode a sequence of any length in bounded memory.

A sequence of up to `WINDOW` events is decoded whole. A longer one is decoded in windows that
overlap, and each event takes its result from the window in which it lies at least `MARGIN` events
from an edge. That is a dozen segments or more, over which the effect of an edge dies away.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._core import Forward, Transitions, aligned_empty

WINDOW = 4608
MARGIN = 256
LEAST_PROBABILITY = 0.002  # of a label that is worth remembering for an event
NEGLIGIBLE = 1e-6

# Fills scores[start - first, length - 1, label], given `first` and `scores`.
FillScores = Callable[[int, NDArray[np.float32]], None]

LIKELY = np.dtype([("event", np.int32), ("label", np.int32), ("probability", np.float32)])


@dataclass(frozen=True, eq=False)
class Decoding:
    """The best path, event by event, and how sure it is."""

    labels: NDArray[np.int64]  # (n_events,)
    is_start: NDArray[np.bool_]  # (n_events,) whether a segment of the path starts here
    likely: NDArray[np.void]  # the marginals from LEAST_PROBABILITY up, in order of event


class Window(NamedTuple):
    """Events that are decoded together."""

    events: range
    inner: slice  # those whose results it gives, counted from its first


class DecodedWindow(NamedTuple):
    """A window's best path and its likely labels. Events count from the window's first."""

    window: Window
    starts: NDArray[np.int64]
    path: NDArray[np.int64]
    events: NDArray[np.intp]
    labels: NDArray[np.intp]
    probabilities: NDArray[np.float32]


def decode(
    fill: FillScores, transitions: Transitions, n_events: int, max_length: int, n_labels: int
) -> Decoding:
    """Return the best path and the marginals of the scores that `fill` gives."""
    windows = list(windows_of(n_events, max_length))
    memory = aligned_empty((max(len(window.events) for window in windows), max_length, n_labels))

    def decode_windows() -> Iterator[DecodedWindow]:
        before = range(0)
        for window in windows:
            # The overlap is scored already, except where the last window cut segments short.
            span = window.events
            scores, n_known = memory[: len(span)], max(before.stop - max_length - span.start, 0)
            scores[:n_known] = memory[span.start - before.start :][:n_known]
            fill(span.start + n_known, scores[n_known:])
            before = span
            path = Forward(scores, transitions, False).trace(len(span))
            covers = Forward(scores, transitions, True).backward(NEGLIGIBLE)[1]
            events, labels = np.divmod(np.flatnonzero(covers >= LEAST_PROBABILITY), n_labels)
            yield DecodedWindow(window, *path, events, labels, covers[events, labels])

    return join_windows(decode_windows(), n_events)


def windows_of(n_events: int, max_length: int) -> Iterator[Window]:
    """Yield the windows of a sequence, in order."""
    margin = max(MARGIN, 12 * max_length)
    most_kept = max(WINDOW - 2 * margin, 2 * margin)
    n_windows = 1 if n_events <= WINDOW else -(-n_events // most_kept)
    for index in range(n_windows):
        first, end = n_events * index // n_windows, n_events * (index + 1) // n_windows
        events = range(max(first - margin, 0), min(end + margin, n_events))
        yield Window(events, slice(first - events.start, end - events.start))


def join_windows(windows: Iterable[DecodedWindow], n_events: int) -> Decoding:
    """Take each event's results from the window that has it among its inner events."""
    labels, is_start = np.empty(n_events, dtype=np.int64), np.zeros(n_events, dtype=bool)
    likely = []
    for (span, inner), starts, path, events, columns, probabilities in windows:
        labels[span.start :][inner] = np.repeat(path, np.diff(starts, append=len(span)))[inner]
        is_start[span.start + starts[(inner.start <= starts) & (starts < inner.stop)]] = True
        own = slice(*np.searchsorted(events, (inner.start, inner.stop)))
        rows = np.empty(own.stop - own.start, dtype=LIKELY)
        rows["event"], rows["label"] = span.start + events[own], columns[own]
        rows["probability"] = probabilities[own]
        likely.append(rows)
    is_start[1:] |= labels[1:] != labels[:-1]
    return Decoding(labels, is_start, np.concatenate(likely))
