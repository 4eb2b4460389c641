"""The public way to train a model."""

import functools
from collections.abc import Iterable
from typing import Literal

from segcrf._engine.features.paper import choose_features
from segcrf._engine.features.template import Template
from segcrf._engine.models.loading import as_model
from segcrf._engine.models.model import Model
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.keys.adapting import with_adapted_keys
from segcrf._learning.training.adaptation import adapt, adaptable
from segcrf._learning.training.dask_workers import dask_workers
from segcrf._learning.training.penalty import USUAL_PENALTY
from segcrf._learning.training.perceptron import train_perceptron
from segcrf._learning.training.semi_crf import (
    Settings,
    StartWorkers,
    checked_pieces,
    train_semi_crf,
)
from segcrf._learning.training.workers import thread_workers
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import Quality, build_vocabulary
from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath
from segcrf._support.jobs import count_jobs

METHODS = ("semi-crf", "hmperceptron")


def train(
    annotated_pieces: Iterable[AnnotatedPiece],
    *,
    start: Model | StrPath | None = None,
    method: str = "semi-crf",
    vocabulary: str | Iterable[str | Quality] | None = None,
    features: str | Iterable[str | Template] | None = None,
    max_length: int | None = None,
    l2: float | Literal["auto"] = USUAL_PENALTY,
    smoothing: float = 0.0,
    min_count: int = 5,
    max_iterations: int = 300,
    name: str = "custom",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Model:
    """Fit a model to annotated pieces.

    The same pieces and options give the same weights, whatever the number of jobs.

    Parameters
    ----------
    annotated_pieces : iterable of AnnotatedPiece
        From `segcrf.read_annotated`. Unlabelled stretches are not trained on.
    start : Model, str or path, optional
        A model to adapt, such as ``"general"``; a few pieces are enough. It is trained further,
        encoder included, in one thread. It keeps its vocabulary and `max_length` unless they are
        given, and takes none of the other options of training. Its key finder is adapted to
        those pieces that have keys.
    method : str
        ``semi-crf``, or the paper's baseline ``hmperceptron``. That has its own features, trains
        in one thread, and takes only a `vocabulary` and a `max_length`.
    vocabulary : str or iterable of str or Quality, optional
        The groups ``triads`` (the paper's 144 labels), ``augmented-sixths``, ``suspended-power``
        and ``sevenths``, single qualities such as ``maj`` or ``aug``, and ``N`` for no chord.
        By default ``triads``.
    features : str or iterable of str or Template, optional
        Names from `segcrf.features.FEATURE_FAMILIES`, and templates of your own. All of the
        paper's by default.
    max_length : int, optional
        The most events in a segment, 20 by default. A longer chord is a run of segments.
    l2 : float or "auto"
        The weight λ of the penalty λ / 2 × |weights|², 0.25 by default. ``"auto"`` chooses it by
        holding out about a quarter of the pieces, and then trains on all. Under about 1,500 notes,
        it takes the default.
    smoothing : float
        The weight μ of the penalty μ / 2 × (difference)² on the weights of neighbouring bins. Above
        0, a rare bin follows its neighbours instead of keeping the weight 0. Try 10 on a small
        corpus. The paper's model has none.
    min_count : int
        Features that the annotations show less often keep the weight 0.
    max_iterations : int
        The most steps of L-BFGS.
    name : str
        What analyses call the model.
    jobs : int, optional
        The number of threads; one for each core by default.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then hold the pieces and do the work.
    progress : bool
        Whether to show a bar on stderr.
    """
    first = None if start is None else as_model(start)
    base = None if first is None else adaptable(first)
    usual = base.spec if base else ModelSpec(name, build_vocabulary("triads"), 20)
    spec = ModelSpec(
        name,
        usual.vocabulary if vocabulary is None else build_vocabulary(vocabulary),
        usual.max_length if max_length is None else max_length,
    )
    chosen = choose_features(features)
    settings = Settings(l2, min_count, max_iterations, smoothing)
    start_workers: StartWorkers = functools.partial(thread_workers, jobs=count_jobs(jobs))
    if scheduler is not None:
        start_workers = functools.partial(dask_workers, address=scheduler)
    if method not in METHODS:
        raise ArgumentError(f"method is {method!r}; it must be one of {', '.join(METHODS)}")
    pieces = checked_pieces(annotated_pieces, spec.vocabulary)
    has_own_options = features is not None or settings != Settings() or scheduler is not None
    if first and base:
        if has_own_options or method != METHODS[0]:
            raise ArgumentError(
                "adapting a model takes no method, features, l2, smoothing, min_count, "
                "max_iterations or scheduler"
            )
        adapted = Model(adapt(base, pieces, spec, progress))
        return with_adapted_keys(adapted, first, pieces, progress)
    if method == "hmperceptron":
        if has_own_options:
            raise ArgumentError(
                "hmperceptron takes no features, l2, smoothing, min_count, max_iterations "
                "or scheduler"
            )
        return Model(train_perceptron(pieces, spec, progress))
    return Model(train_semi_crf(pieces, spec, chosen, settings, start_workers, progress))
