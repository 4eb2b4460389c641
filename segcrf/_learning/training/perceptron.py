"""Train the HMPerceptron baseline as an averaged perceptron."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.lattice.simd import apply_simd_setting
from segcrf._engine.models.perceptron import FEATURES, EventScorer, HMPerceptron, score_transitions
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.training.reference import Stretch, event_labels, reference_stretches
from segcrf._learning.training.shard import ALL_PATHS, Paths
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.events import cut_events
from segcrf._support.errors import ModelError
from segcrf._support.progress import progress_bar

N_EPOCHS = 20


class _Example(NamedTuple):
    """A labelled stretch, and how often each feature holds in its reference."""

    scorer: EventScorer
    stretch: Stretch
    counts: NDArray[np.float64]


def train_perceptron(
    pieces: Sequence[AnnotatedPiece], spec: ModelSpec, progress: bool, paths: Paths = ALL_PATHS
) -> HMPerceptron:
    """Correct the weights after each piece, in the order given, and return their mean."""
    apply_simd_setting()
    examples = list(_examples(pieces, spec))
    if not examples:
        raise ModelError("cannot train: no event has a chord that the vocabulary can express")
    sizes = [example.stretch.n_events for example in examples]
    memory = _core.aligned_empty((max(sizes), spec.max_length, spec.vocabulary.n_labels))
    weights, total = np.zeros(len(FEATURES)), np.zeros(len(FEATURES))
    with progress_bar("training", unit="epochs", shown=progress, total=N_EPOCHS) as bar:
        for _ in range(N_EPOCHS):
            for scorer, stretch, counts in examples:
                scores = memory[: stretch.n_events]
                scorer.fill(weights, stretch.first, scores)
                paths.forbid(scores)
                transitions = _core.Transitions(score_transitions(spec.vocabulary, weights))
                starts, labels = _core.Forward(scores, transitions, False).trace(len(scores))
                guess = np.repeat(labels, np.diff(starts, append=len(scores)))
                weights += counts - scorer.count(stretch.first, guess)
                total += weights
            bar.update()
    training = {"n_pieces": len(pieces), "n_events": sum(sizes), "n_epochs": N_EPOCHS}
    spec = dataclasses.replace(spec, card={**spec.card, "training": training})
    return HMPerceptron(spec, total / (N_EPOCHS * len(examples)))


def _examples(pieces: Sequence[AnnotatedPiece], spec: ModelSpec) -> Iterator[_Example]:
    for annotated in pieces:
        events = cut_events(annotated.piece)
        labels = event_labels(events, annotated.annotations, spec.vocabulary)
        scorer = EventScorer(events, spec.vocabulary)
        for stretch in reference_stretches(events, labels, spec.max_length):
            reference = np.repeat(stretch.labels, stretch.lengths)
            yield _Example(scorer, stretch, scorer.count(stretch.first, reference))
