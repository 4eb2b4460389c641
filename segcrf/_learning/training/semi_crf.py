"""Train the paper's model by maximum likelihood."""

import functools
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from segcrf._engine.features.paper import FeatureSet
from segcrf._engine.models.semi_crf import SemiCRF
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.training.optimiser import minimise
from segcrf._learning.training.penalty import USUAL_PENALTY, choose_penalty
from segcrf._learning.training.reference import count_outsiders
from segcrf._learning.training.shard import Shard, Task, group_pieces
from segcrf._learning.training.workers import Workers, add_up
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._support.errors import ArgumentError, ModelError, SegcrfWarning

# Given a way to make each shard, holds the shards for as long as the training lasts.
StartWorkers = Callable[[Sequence[Callable[[], Shard]]], AbstractContextManager[Workers]]


@dataclass(frozen=True)
class Settings:
    """How weights are fitted. `segcrf.train` documents each."""

    l2: float | Literal["auto"] = USUAL_PENALTY
    min_count: int = 5
    max_iterations: int = 300

    def __post_init__(self) -> None:
        is_number = isinstance(self.l2, int | float) and 0 <= self.l2 < math.inf
        if not is_number and self.l2 != "auto":
            raise ArgumentError(f"l2 is {self.l2!r}; it must be a number, at least 0, or 'auto'")
        for name, least in (("min_count", 0), ("max_iterations", 1)):
            value = getattr(self, name)
            if not isinstance(value, int) or value < least:
                raise ArgumentError(f"{name} is {value!r}; it must be a whole number from {least}")


def train_semi_crf(
    pieces: Sequence[AnnotatedPiece],
    spec: ModelSpec,
    features: FeatureSet,
    settings: Settings,
    start_workers: StartWorkers,
    progress: bool,
) -> SemiCRF:
    """Return the model of this spec that fits `pieces` best."""
    task = Task(spec.vocabulary, features, spec.max_length)
    with start_workers(
        [functools.partial(Shard, group, task) for group in group_pieces(pieces)]
    ) as workers:
        by_shard = list(workers(Shard.observed))
        n_events, observed = add_up(by_shard)
        free = observed >= settings.min_count
        if not n_events:
            raise ModelError("cannot train: no event has a chord that the vocabulary can express")
        if not free.any():
            raise ModelError(
                f"cannot train: no feature occurs {settings.min_count} times; "
                "annotate more chords or lower the minimum count"
            )
        if settings.l2 == "auto":
            l2, start = choose_penalty(workers, by_shard, settings.min_count, progress)
        else:
            l2, start = settings.l2, np.zeros_like(observed)
        fit = minimise(
            lambda weights: add_up(workers(Shard.expected, weights)),
            lambda chosen: add_up(workers(Shard.moments, chosen)),
            observed,
            free,
            l2=l2,
            start=start,
            max_iterations=settings.max_iterations,
            progress=progress,
        )
    training = {
        "n_pieces": len(pieces),
        "n_events": int(n_events),
        **asdict(settings),
        "l2": l2,
        "n_weights": int(free.sum()),
        "n_passes": fit.n_evaluations,
        "objective": round(fit.objective, 2),
    }
    card = {**spec.card, "training": training}
    return SemiCRF(
        ModelSpec(spec.name, spec.vocabulary, spec.max_length, card), task.space, fit.weights
    )


def checked_pieces(
    pieces: Iterable[AnnotatedPiece], vocabulary: Vocabulary
) -> list[AnnotatedPiece]:
    """Return the pieces as a list, and warn of chords that cannot be learned."""
    listed = list(pieces)
    if not listed:
        raise ArgumentError("pieces is empty; there is nothing to train on")
    for given in listed:
        if not isinstance(given, AnnotatedPiece):
            raise ArgumentError(f"pieces holds a {type(given).__name__}; use segcrf.read_annotated")
    if outsiders := count_outsiders(listed, vocabulary):
        counts = ", ".join(f"{count} {quality}" for quality, count in outsiders.most_common())
        message = f"{outsiders.total()} chords are outside the vocabulary and left out: {counts}"
        warnings.warn(message, SegcrfWarning, stacklevel=3)
    return listed
