"""The lattice of the segments whose label is a candidate in every one of their events."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from segcrf._core import SparseForward, Transitions, Trellis
from segcrf._engine.lattice.windows import (
    LEAST_PROBABILITY,
    NEGLIGIBLE,
    DecodedWindow,
    Decoding,
    join_windows,
    windows_of,
)

Floats = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Candidates:
    """The labels that some consecutive events may have, by event and then by label.

    Events count from the first of them, and each needs a candidate at least.
    """

    events: NDArray[np.intp]
    labels: NDArray[np.intp]
    opening: Floats  # adds to a segment that starts with the candidate
    inside: Floats  # adds to one that covers it
    boundaries: NDArray[np.bool_]  # (n_events,) whether a segment must start here

    @classmethod
    def of(
        cls,
        kept: NDArray[np.bool_],
        opening: Floats,
        inside: Floats,
        boundaries: NDArray[np.bool_] | None = None,
    ) -> "Candidates":
        """Return the candidates of three arrays over ``[event, label]``."""
        pairs = list_kept(kept)
        if boundaries is None:
            boundaries = np.zeros(len(kept), dtype=bool)
        return cls(*pairs, opening[pairs], inside[pairs], boundaries)

    @property
    def n_events(self) -> int:
        return len(self.boundaries)

    def since(self, event: int) -> "Candidates":
        """Return those of the events from `event` on."""
        rest = slice(np.searchsorted(self.events, event), None)
        scores = self.opening[rest], self.inside[rest]
        return Candidates(
            self.events[rest] - event, self.labels[rest], *scores, self.boundaries[event:]
        )

    def followed_by(self, later: "Candidates") -> "Candidates":
        return Candidates(
            np.append(self.events, later.events + self.n_events),
            np.append(self.labels, later.labels),
            np.append(self.opening, later.opening),
            np.append(self.inside, later.inside),
            np.append(self.boundaries, later.boundaries),
        )

    def spread(self, values: Floats, n_labels: int) -> Floats:
        """Return a value for each candidate as an array over ``[event, label]``, 0 elsewhere."""
        table = np.zeros((self.n_events, n_labels), dtype=np.float32)
        table[self.events, self.labels] = values
        return table


# Gives the candidates of the events from a first up to an end.
FindCandidates = Callable[[int, int], Candidates]
# Gives the trellis of the candidates of the events from a first on, and its cells' scores.
ScoreCandidates = Callable[[int, Candidates], tuple[Trellis, Floats]]


def list_kept(kept: NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the events and labels of ``kept[event, label]``, far sooner than `numpy.nonzero`."""
    return np.divmod(np.flatnonzero(kept), kept.shape[1])


def decode_sparse(
    find: FindCandidates,
    score: ScoreCandidates,
    transitions: Transitions,
    n_events: int,
    max_length: int,
) -> Decoding:
    """Return the best path and the marginals. `find` is asked for each event once, in order."""

    def decode_windows() -> Iterator[DecodedWindow]:
        before = range(0)
        for window in windows_of(n_events, max_length):
            span = window.events
            if not before:
                candidates = find(span.start, span.stop)
            else:
                candidates = candidates.since(span.start - before.start)
                candidates = candidates.followed_by(find(before.stop, span.stop))
            before = span
            trellis, scores = score(span.start, candidates)
            path = SparseForward(trellis, scores, transitions, False).trace()
            covers = SparseForward(trellis, scores, transitions, True).backward(NEGLIGIBLE)[1]
            likely = np.flatnonzero(covers >= LEAST_PROBABILITY)
            pairs = candidates.events[likely], candidates.labels[likely]
            yield DecodedWindow(window, *path, *pairs, covers[likely])

    return join_windows(decode_windows(), n_events)
