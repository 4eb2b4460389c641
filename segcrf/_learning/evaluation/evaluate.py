"""The public ways to score a system: on given pieces, or by cross-validation."""

import os
import random
from collections.abc import Callable, Iterable, Sequence

from segcrf._engine.models.loading import as_model
from segcrf._engine.models.model import Model
from segcrf._learning.evaluation.comparison import Comparison, Estimate
from segcrf._learning.evaluation.evaluation import Evaluation
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import Quality, build_vocabulary
from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath
from segcrf._support.plurals import counted
from segcrf._support.progress import progress_bar

PAPER_LABELS = "triads,augmented-sixths,suspended-power"

Trainer = Callable[[list[AnnotatedPiece]], Model]


def evaluate(
    system: Model | StrPath | Iterable[Estimate],
    annotated_pieces: Iterable[AnnotatedPiece],
    *,
    vocabulary: str | Iterable[str | Quality] = PAPER_LABELS,
    progress: bool = False,
) -> Evaluation:
    """Compare the chords and keys of a model, or of any other system, with a reference.

    Parameters
    ----------
    system : Model, str, path, or iterable
        A model, its name or its file. Or one estimate for each piece: an `Analysis`, an
        `AnnotatedPiece`, or a list of `Annotation` as from `segcrf.read_labels`, which has no keys.
        A gap in an estimate is no chord.
    annotated_pieces : iterable of AnnotatedPiece
        From `segcrf.read_annotated`. Unlabelled stretches are not scored.
    vocabulary : str or iterable of str or Quality
        The labels to which the paper's metrics reduce both sides, as in `segcrf.train`. A chord
        that reduces to none is still scored, and only its own root and quality are right.
    progress : bool
        Whether to show a bar on stderr.
    """
    labels, pieces = build_vocabulary(vocabulary), _listed(annotated_pieces)
    if isinstance(system, Model | str | os.PathLike):
        return Evaluation(_predict(as_model(system), pieces, progress), labels)
    estimates = list(system) if isinstance(system, Iterable) else []
    if len(estimates) != len(pieces):
        raise ArgumentError(
            f"system gives {counted(len(estimates), 'estimate')} for "
            f"{counted(len(pieces), 'piece')}; "
            "it must be a model, or a list with one estimate for each piece"
        )
    return Evaluation(list(map(Comparison.of, pieces, estimates)), labels)


def cross_validate(
    trainer: Trainer,
    annotated_pieces: Iterable[AnnotatedPiece],
    *,
    folds: int | Iterable[Iterable[int]] = 10,
    seed: int = 0,
    vocabulary: str | Iterable[str | Quality] = PAPER_LABELS,
    progress: bool = False,
) -> Evaluation:
    """Score each piece by a model that was trained without its fold.

    Parameters
    ----------
    trainer : callable
        Makes a model of a list of pieces: `segcrf.train`, or a `functools.partial` of it.
    annotated_pieces : iterable of AnnotatedPiece
    folds : int or iterable of iterable of int
        The number of folds, or the indices of each fold's test pieces. A piece in no fold is
        always trained on and never scored.
    seed : int
        Shuffles the pieces, if `folds` is a number.
    vocabulary, progress
        As in `segcrf.evaluate`.
    """
    labels, pieces = build_vocabulary(vocabulary), _listed(annotated_pieces)
    tests = deal(len(pieces), folds, seed) if isinstance(folds, int) else [list(f) for f in folds]
    _check_folds(tests, len(pieces))
    found: dict[int, Comparison] = {}
    with progress_bar("folds", unit="folds", shown=progress, total=len(tests)) as bar:
        for test in tests:
            held_out = set(test)
            model = trainer([piece for i, piece in enumerate(pieces) if i not in held_out])
            found.update(zip(test, _predict(model, [pieces[i] for i in test], False), strict=True))
            bar.update()
    return Evaluation([found[index] for index in sorted(found)], labels)


def deal(n_pieces: int, n_folds: int, seed: int) -> list[list[int]]:
    """Shuffle the pieces into folds of nearly equal size, alike in every version of Python.

    >>> deal(5, 2, seed=0)
    [[0, 3, 4], [1, 2]]
    """
    if not 2 <= n_folds <= n_pieces:
        raise ArgumentError(
            f"folds is {n_folds}; it must be from 2 to the number of pieces, {n_pieces}"
        )
    generator = random.Random(seed)
    order = sorted(range(n_pieces), key=lambda _: generator.random())
    return [sorted(order[fold::n_folds]) for fold in range(n_folds)]


def _check_folds(tests: Sequence[Sequence[int]], n_pieces: int) -> None:
    indices = [index for test in tests for index in test]
    is_valid = len(set(indices)) == len(indices) and set(indices) <= set(range(n_pieces))
    if not (tests and is_valid and all(0 < len(test) < n_pieces for test in tests)):
        raise ArgumentError(
            f"folds must list indices from 0 to {n_pieces - 1}, none twice, "
            "and leave pieces to train on and to test"
        )


def _listed(annotated_pieces: Iterable[AnnotatedPiece]) -> list[AnnotatedPiece]:
    pieces = list(annotated_pieces) if isinstance(annotated_pieces, Iterable) else []
    if not pieces or not all(isinstance(piece, AnnotatedPiece) for piece in pieces):
        raise ArgumentError(
            "annotated_pieces must be a list of one or more results of segcrf.read_annotated"
        )
    return pieces


def _predict(model: Model, pieces: Sequence[AnnotatedPiece], progress: bool) -> list[Comparison]:
    comparisons = []
    with progress_bar("analysing", unit="pieces", shown=progress, total=len(pieces)) as bar:
        for annotated in pieces:
            comparisons.append(Comparison.of(annotated, model.predict(annotated.piece)))
            bar.update()
    return comparisons
