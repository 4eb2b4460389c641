"""Train the paper's model by maximum likelihood."""

import functools
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.features.paper import FeatureSet
from segcrf._engine.models.semi_crf import SemiCRF
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.training.optimiser import minimise
from segcrf._learning.training.penalty import USUAL_PENALTY, choose_penalty
from segcrf._learning.training.reference import count_outsiders
from segcrf._learning.training.shard import ALL_PATHS, Paths, Shard, Task, group_pieces
from segcrf._learning.training.smoothing import Smoothing
from segcrf._learning.training.workers import Workers, add_up
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._support.errors import ArgumentError, ModelError, SegcrfWarning
from segcrf._support.plurals import counted

# Given a way to make each shard, holds the shards for as long as the training lasts.
StartWorkers = Callable[[Sequence[Callable[[], Shard]]], AbstractContextManager[Workers]]


@dataclass(frozen=True)
class Settings:
    """How weights are fitted. `segcrf.train` documents each."""

    l2: float | Literal["auto"] = USUAL_PENALTY
    min_count: int = 5
    max_iterations: int = 300
    smoothing: float = 0.0

    def __post_init__(self) -> None:
        if not _is_weight(self.smoothing):
            raise ArgumentError(f"smoothing is {self.smoothing!r}; it must be a number, at least 0")
        if not _is_weight(self.l2) and self.l2 != "auto":
            raise ArgumentError(f"l2 is {self.l2!r}; it must be a number, at least 0, or 'auto'")
        for name, least in (("min_count", 0), ("max_iterations", 1)):
            value = getattr(self, name)
            if not isinstance(value, int) or value < least:
                raise ArgumentError(f"{name} is {value!r}; it must be a whole number from {least}")


def _is_weight(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value < math.inf


def train_semi_crf(
    pieces: Sequence[AnnotatedPiece],
    spec: ModelSpec,
    features: FeatureSet,
    settings: Settings,
    start_workers: StartWorkers,
    progress: bool,
    *,
    paths: Paths = ALL_PATHS,
    start: NDArray[np.float64] | None = None,
) -> SemiCRF:
    """Return the model of this spec that fits `pieces` best.

    The weights to `start` from affect only the speed. A search for λ finds its own.
    """
    task = Task(spec.vocabulary, features, spec.max_length, paths)
    smoothing = Smoothing.of(features.templates, settings.smoothing)
    with start_workers(
        [functools.partial(Shard, group, task) for group in group_pieces(pieces)]
    ) as workers:
        by_shard = list(workers(Shard.observed))
        n_events, observed = add_up(by_shard)
        is_frequent = observed >= settings.min_count
        free = smoothing.free(is_frequent)
        if not n_events:
            raise ModelError("cannot train: no event has a chord that the vocabulary can express")
        if not is_frequent.any():
            raise ModelError(
                f"cannot train: no feature occurs {counted(settings.min_count, 'time')}; "
                "annotate more chords or lower the minimum count"
            )
        if settings.l2 == "auto":
            l2, start = choose_penalty(workers, by_shard, settings.min_count, smoothing, progress)
        else:
            l2, start = settings.l2, np.zeros_like(observed) if start is None else start * free
        fit = minimise(
            lambda weights: add_up(workers(Shard.expected, weights)),
            lambda chosen: add_up(workers(Shard.moments, chosen)),
            observed,
            free,
            l2=l2,
            smoothing=smoothing,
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
        amount = counted(outsiders.total(), "chord is", "chords are")
        message = f"{amount} outside the vocabulary and left out: {counts}"
        warnings.warn(message, SegcrfWarning, stacklevel=3)
    return listed
