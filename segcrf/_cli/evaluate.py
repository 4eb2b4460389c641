"""``segcrf evaluate``: score a model, another system's labels, or a way of training."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

from segcrf._cli.annotated import Failures, add_annotated_arguments, read_pieces
from segcrf._cli.estimates import names_labels, read_estimates
from segcrf._cli.evaluation_report import build_report, print_report
from segcrf._cli.figures import print_json
from segcrf._cli.train import add_training_options, training_options
from segcrf._engine.models.loading import load_model, model_names
from segcrf._engine.models.model import Model
from segcrf._formats.labels.time_unit import UNITS
from segcrf._learning.evaluation.evaluate import PAPER_LABELS, cross_validate, evaluate
from segcrf._learning.evaluation.evaluation import METRICS, Evaluation
from segcrf._learning.training.semi_crf import checked_pieces
from segcrf._learning.training.train import METHODS, train
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._support.defaults import DEFAULT_MODEL
from segcrf._support.errors import ArgumentError, SegcrfWarning

# A model, a place with label files, or options of `segcrf.train` to cross-validate.
_System = Model | Path | dict[str, Any]
_USUAL_METRICS = ("paper", "mir_eval")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_annotated_arguments(parser)
    systems = parser.add_argument_group("what is scored")
    one = systems.add_mutually_exclusive_group()
    one.add_argument("--model", metavar="NAME|FILE", help=f"a model (default: {DEFAULT_MODEL})")
    one.add_argument(
        "--labels", metavar="DIR|FILE", help="another system's label files, named like the scores"
    )
    one.add_argument("--folds", type=int, metavar="K", help="models trained on the other folds")
    systems.add_argument(
        "--against",
        metavar="SYSTEM",
        help="a second model, folder of labels or, with --folds, method; adds Welch's test",
    )
    systems.add_argument(
        "--labels-time", choices=UNITS, help="the unit in a system's labels (default: as --time)"
    )
    report = parser.add_argument_group("what is printed")
    report.add_argument(
        "--metrics",
        type=_metrics_list,
        default=_USUAL_METRICS,
        metavar="LIST",
        help=f"some of {', '.join(METRICS)}, or all (default: paper,mir_eval, and keys where the "
        "reference has them)",
    )
    report.add_argument("--per-piece", action="store_true", help="each piece's scores too")
    report.add_argument(
        "--confusions", type=int, default=5, metavar="N", help="the commonest mistakes (default: 5)"
    )
    report.add_argument("--json", action="store_true", help="print one JSON object")
    training = parser.add_argument_group(
        "training, with --folds",
        "--vocabulary also sets the labels of the paper's metrics, with or without --folds",
    )
    add_training_options(training)
    training.add_argument("--seed", type=int, metavar="N", help="shuffles the folds (default: 0)")


def run(arguments: argparse.Namespace) -> int:
    if arguments.confusions < 0:
        raise ArgumentError(f"--confusions is {arguments.confusions}; it must be at least 0")
    systems, failures = _systems(arguments), Failures()
    pieces = read_pieces(arguments, failures)
    estimates = {}
    for _, system in systems:
        if isinstance(system, Path):
            time = arguments.labels_time or arguments.time
            estimates[system] = read_estimates(system, pieces, time, failures)
            pieces = list(estimates[system])
            if not pieces:
                return failures.status

    if arguments.folds is not None:
        checked_pieces(pieces, build_vocabulary(arguments.vocabulary or "triads"))
    vocabulary, evaluations = arguments.vocabulary or PAPER_LABELS, []
    for name, system in systems:
        if isinstance(system, dict):
            evaluation = _cross_validate(system, pieces, vocabulary, arguments)
        else:
            given = [estimates[system][p] for p in pieces] if isinstance(system, Path) else system
            shown = sys.stderr.isatty()
            evaluation = evaluate(given, pieces, vocabulary=vocabulary, progress=shown)
        evaluations.append((name, evaluation))
    metrics = (
        (*_USUAL_METRICS, "keys") if arguments.metrics is _USUAL_METRICS else arguments.metrics
    )
    report = build_report(evaluations, metrics, arguments.confusions, arguments.per_piece)
    (print_json if arguments.json else print_report)(report)
    return failures.status


def _systems(arguments: argparse.Namespace) -> list[tuple[str, _System]]:
    """Return the name and the source of the one or two systems."""
    options = training_options(arguments)
    systems: list[tuple[str, _System]]
    if arguments.folds is not None:
        systems = [(options.get("method", METHODS[0]), options)]
    elif options.keys() - {"vocabulary"} or arguments.seed is not None:
        raise ArgumentError("options of training need --folds")
    elif arguments.labels is not None:
        systems = [(arguments.labels, Path(arguments.labels))]
    else:
        model = arguments.model or DEFAULT_MODEL
        systems = [(model, load_model(model))]

    other = arguments.against
    if other in METHODS and arguments.folds is not None:
        shared = {
            key: options[key] for key in options.keys() & {"vocabulary", "max_length", "jobs"}
        }
        systems.append((other, {**shared, "method": other}))
    elif other is not None:
        is_labels = other not in model_names() and names_labels(other)
        systems.append((other, Path(other) if is_labels else load_model(other)))
    return systems


def _cross_validate(
    options: dict[str, Any],
    pieces: list[AnnotatedPiece],
    vocabulary: str,
    arguments: argparse.Namespace,
) -> Evaluation:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SegcrfWarning)  # each fold would repeat the one of `run`
        return cross_validate(
            lambda training_pieces: train(training_pieces, **options),
            pieces,
            folds=arguments.folds,
            seed=arguments.seed or 0,
            vocabulary=vocabulary,
            progress=True,
        )


def _metrics_list(text: str) -> tuple[str, ...]:
    names = METRICS if text == "all" else tuple(name.strip() for name in text.split(","))
    if not set(names) <= set(METRICS):
        raise argparse.ArgumentTypeError(f"{text!r} is not all, or some of {', '.join(METRICS)}")
    return tuple(dict.fromkeys(names))
