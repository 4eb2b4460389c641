"""``segcrf train``: fit a model to annotated scores, and save it."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from segcrf._cli.annotated import Failures, add_annotated_arguments, read_pieces
from segcrf._engine.features.paper import FEATURE_FAMILIES, choose_features
from segcrf._engine.models.loading import load_model
from segcrf._learning.training.adaptation import adaptable
from segcrf._learning.training.train import METHODS, train
from segcrf._music.chords.vocabulary import GROUPS, build_vocabulary
from segcrf._support.errors import SegcrfError
from segcrf._support.files import refuse_read_only
from segcrf._support.plurals import counted


def penalty(text: str) -> float | str:
    """Read the value of ``--l2``."""
    return text if text == "auto" else float(text)


# Each is an argument of `segcrf.train`, which has the defaults: its type, placeholder and meaning.
_OPTIONS: dict[str, tuple[Callable[[str], object], str, str]] = {
    "start": (str, "NAME|FILE", "adapt this model, such as general, rather than start afresh"),
    "method": (str, "NAME", " or ".join(METHODS)),
    "vocabulary": (
        str,
        "LIST",
        f"groups ({', '.join(GROUPS)}), qualities such as maj, and N "
        "(default: triads, or that of --from)",
    ),
    "features": (str, "LIST", f"some of {', '.join(FEATURE_FAMILIES)} (default: all)"),
    "max_length": (int, "N", "the most events in a segment (default: 20, or that of --from)"),
    "l2": (penalty, "X|auto", "the weight of the penalty on large weights"),
    "smoothing": (float, "X", "the weight of the penalty on steps between neighbouring bins"),
    "min_count": (int, "N", "leave out features that occur less often"),
    "max_iterations": (int, "N", "the most steps of the optimiser"),
    "jobs": (int, "N", "threads (default: one a core)"),
    "scheduler": (str, "ADDRESS", "train on this Dask cluster instead"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_annotated_arguments(parser)
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="FILE", help="the model to write (.npz)"
    )
    add_training_options(parser.add_argument_group("training"))


def run(arguments: argparse.Namespace) -> int:
    options, failures = training_options(arguments), Failures()
    check_output(arguments.output)
    pieces = read_pieces(arguments, failures)
    model = train(pieces, name=arguments.output.stem, progress=True, **options)
    model.save(arguments.output)
    training = model.card["training"]
    print(
        f"{arguments.output}: {counted(len(model.weights()), 'weight')}, trained on "
        f"{counted(training['n_events'], 'event')} of {counted(training['n_pieces'], 'piece')}"
    )
    return failures.status


def add_training_options(group: "argparse._ActionsContainer") -> None:
    """Add a flag for each option of `segcrf.train`."""
    defaults = train.__kwdefaults__ or {}
    for name, (kind, metavar, meaning) in _OPTIONS.items():
        default = "" if defaults[name] is None else f" (default: {defaults[name]})"
        flag = "--from" if name == "start" else f"--{name.replace('_', '-')}"
        group.add_argument(flag, dest=name, type=kind, metavar=metavar, help=meaning + default)


def training_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the options that were given. A misspelt name is refused before any file is read."""
    options = {name: value for name in _OPTIONS if (value := getattr(arguments, name)) is not None}
    build_vocabulary(options.get("vocabulary", "triads"))
    choose_features(options.get("features"))
    if "start" in options:
        options["start"] = load_model(options["start"])
        adaptable(options["start"])
    return options


def check_output(path: Path) -> None:
    """Refuse now what could not be written later. Only a model may be replaced, so no input is."""
    if os.path.isdir(path):
        raise SegcrfError(f"{path}: is a folder; name a file, such as {path / 'model.npz'}")
    if os.path.isfile(path) and path.stat().st_size and path.suffix != ".npz":  # noqa: PTH113
        try:
            load_model(path)
        except SegcrfError:
            raise SegcrfError(
                f"{path}: is no model and is not overwritten; choose another name"
            ) from None
    refuse_read_only(path)
    nearest = next(p for p in (path, *path.absolute().parents) if os.path.exists(p))
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise SegcrfError(f"{path}: cannot be written; choose another place")
