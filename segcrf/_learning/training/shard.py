"""A few training pieces, and their part of the likelihood and of its gradient."""

import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.features.paper import FeatureSet
from segcrf._engine.features.space import Potentials, WeightSpace, weight_space
from segcrf._engine.models.semi_crf import SegmentScorer
from segcrf._learning.training.reference import Stretch, event_labels, reference_stretches
from segcrf._music.annotated import AnnotatedPiece, annotation_of_events
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import cut_events

# Segments less likely than this are left out of the gradient.
NEGLIGIBLE = 1e-6
_NOTES_PER_SHARD = 1500
_per_thread = threading.local()


class Paths(NamedTuple):
    """Which paths there are, and which of them is the reference. Only experiments change this."""

    labels: frozenset[int] | None = None  # the only ones that a segment may have
    merges: bool = True  # whether equal neighbours in the annotations are one chord

    def forbid(self, scores: NDArray[np.float32]) -> None:
        """Rule out the segments that have any other label."""
        if self.labels is not None:
            barrier = np.full(scores.shape[-1], -np.inf, dtype=np.float32)
            barrier[list(self.labels)] = 0
            scores += barrier


ALL_PATHS = Paths()


class Task(NamedTuple):
    """What is being trained."""

    vocabulary: Vocabulary
    features: FeatureSet
    max_length: int
    paths: Paths = ALL_PATHS

    @property
    def space(self) -> WeightSpace:
        return weight_space(self.vocabulary, self.features)


class Tally(NamedTuple):
    """A number, and a count for each weight."""

    total: float
    counts: NDArray[np.float64]


class Shard:
    """Pieces compiled for training. Its methods may run in any thread."""

    def __init__(self, pieces: Sequence[AnnotatedPiece], task: Task) -> None:
        self._task = task
        self._space = task.space
        self._stretches: list[tuple[SegmentScorer, Stretch]] = []
        for annotated in pieces:
            events = cut_events(annotated.piece)
            labels = event_labels(events, annotated.annotations, task.vocabulary)
            chords = annotation_of_events(events, annotated.annotations)
            stretches = reference_stretches(
                events, labels, task.max_length, None if task.paths.merges else chords
            )
            scorer = SegmentScorer(events, self._space)
            self._stretches += [(scorer, stretch) for stretch in stretches]

    def observed(self) -> Tally:
        """Return the number of labelled events, and how often the reference uses each weight."""
        counts = self._space.zeros()
        for scorer, stretch in self._stretches:
            self._count_path(counts, scorer, stretch)
        n_events = sum(stretch.n_events for _, stretch in self._stretches)
        return Tally(n_events, self._space.gather(counts))

    def moments(self, chosen: NDArray[np.intp]) -> Tally:
        """Return how many reference segments there are, and their features' second moments."""
        rows = np.reshape([row[chosen] for row in self._reference_features()], (-1, len(chosen)))
        return Tally(len(rows), rows.T @ rows)

    def expected(self, weights: NDArray[np.float64]) -> Tally:
        """Return the log partition, and its gradient: how often the model uses each weight."""
        potentials, counts = self._space.spread(weights), self._space.zeros()
        transitions = _core.Transitions(potentials.transitions)
        log_partition = 0.0
        for scorer, stretch in self._stretches:
            cells = self._cells(stretch.n_events)
            scorer.fill(potentials, stretch.first, cells)
            self._task.paths.forbid(cells)
            forward = _core.Forward(cells, transitions, True)
            log_partition += forward.total()
            starts, _ = forward.backward(NEGLIGIBLE, cells, counts.transitions)
            scorer.count(counts, stretch.first, cells, starts.sum(axis=1), NEGLIGIBLE)
        return Tally(log_partition, self._space.gather(counts))

    def _reference_features(self) -> Iterator[NDArray[np.float64]]:
        """Yield the features of each reference segment, with the bigram that leads to it."""
        for scorer, stretch in self._stretches:
            previous = None
            for start, length, label in zip(
                stretch.starts, stretch.lengths, stretch.labels, strict=True
            ):
                counts, alone = self._space.zeros(), (np.array([0]), np.array([label]))
                self._count_path(counts, scorer, Stretch(stretch.first + start, length, *alone))
                if previous is not None:
                    counts.transitions[previous, label] = 1
                previous = label
                yield self._space.gather(counts)

    def _count_path(self, counts: Potentials, scorer: SegmentScorer, path: Stretch) -> None:
        masses = self._cells(path.n_events)
        masses.fill(0)
        masses[path.starts, path.lengths - 1, path.labels] = 1
        start_masses = np.bincount(path.starts, minlength=path.n_events).astype(np.float64)
        scorer.count(counts, path.first, masses, start_masses)
        np.add.at(counts.transitions, (path.labels[:-1], path.labels[1:]), 1)

    def _cells(self, n_events: int) -> NDArray[np.float32]:
        """Return this thread's memory, reused to spare page faults, in the shape of scores."""
        shape = (n_events, self._task.max_length, self._task.vocabulary.n_labels)
        size = shape[0] * shape[1] * shape[2]
        if len(getattr(_per_thread, "memory", ())) < size:
            _per_thread.memory = _core.aligned_empty((size,))
        cells: NDArray[np.float32] = _per_thread.memory[:size].reshape(shape)
        return cells


def group_pieces(pieces: Sequence[AnnotatedPiece]) -> Iterator[list[AnnotatedPiece]]:
    """Yield the pieces of each shard. They depend on the data alone, and so does the result."""
    group: list[AnnotatedPiece] = []
    for annotated in pieces:
        group.append(annotated)
        if sum(len(member.piece.notes) for member in group) >= _NOTES_PER_SHARD:
            yield group
            group = []
    if group:
        yield group
