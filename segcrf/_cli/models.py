"""``segcrf models``: print the cards of models, or rebuild a bundled one."""

import argparse
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from segcrf._cli.figures import print_json
from segcrf._cli.train import check_output
from segcrf._engine.models.key_finders import save_finder
from segcrf._engine.models.loading import load_model, model_names
from segcrf._engine.models.model import Model, key_finder_of, recognizer_of
from segcrf._formats.writing.fields import printable
from segcrf._learning.experiments.bundled import BUILDERS
from segcrf._learning.experiments.key_recipes import build_key_finder
from segcrf._support.defaults import DEFAULT_MODEL
from segcrf._support.errors import ArgumentError, ModelError, SegcrfWarning

_WIDTH, _INDENT = 100, 14


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models",
        nargs="*",
        metavar="NAME|FILE",
        help="whose cards (default: all that are bundled or installed)",
    )
    parser.add_argument("--keys", action="store_true", help="the cards of their key finders")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    group = parser.add_argument_group("rebuilding")
    group.add_argument(
        "--rebuild", choices=[*BUILDERS, "keys"], help="train this model, or the key finder, again"
    )
    group.add_argument("-o", "--output", type=Path, metavar="FILE", help="where to save it")
    group.add_argument(
        "--corpora",
        type=Path,
        metavar="DIR",
        help="the folder of the corpora (default: fetch into the cache)",
    )
    group.add_argument("--jobs", type=int, metavar="N", help="threads (default: one a core)")


def run(arguments: argparse.Namespace) -> int:
    if arguments.rebuild:
        _rebuild(arguments)
        return 0
    if (arguments.output, arguments.corpora, arguments.jobs) != (None, None, None):
        raise ArgumentError("-o, --corpora and --jobs need --rebuild")
    if arguments.keys:
        names = arguments.models or [DEFAULT_MODEL]
        cards = {name: key_finder_of(load_model(name)).card for name in names}
    else:
        models = {name: load_model(name) for name in arguments.models} or dict(_installed())
        cards = {name: _card(model) for name, model in models.items()}
    if arguments.json:
        print_json(cards)
    else:
        print("\n\n".join("\n".join(_lines(name, card)) for name, card in cards.items()))
    return 0


def _rebuild(arguments: argparse.Namespace) -> None:
    if arguments.output is None or arguments.models or arguments.json or arguments.keys:
        raise ArgumentError("--rebuild needs -o FILE, and takes no names, --keys or --json")
    check_output(arguments.output)
    if arguments.rebuild == "keys":
        save_finder(build_key_finder("default", load_model(), arguments.corpora), arguments.output)
    else:
        BUILDERS[arguments.rebuild](arguments.corpora, arguments.jobs).save(arguments.output)


def _installed() -> Iterator[tuple[str, Model]]:
    """Yield the models that have names, the default first. A broken package hides no other."""
    for name in sorted(model_names(), key=lambda name: name != DEFAULT_MODEL):
        try:
            yield name, load_model(name)
        except ModelError as error:
            warnings.warn(str(error), SegcrfWarning, stacklevel=1)


def _card(model: Model) -> dict[str, Any]:
    vocabulary = [*model.qualities, *["N"] * recognizer_of(model).spec.vocabulary.has_no_chord]
    card = {"summary": None, "vocabulary": vocabulary, **model.card}
    return {key: value for key, value in card.items() if value is not None}


def _lines(name: str, card: Mapping[str, Any]) -> Iterator[str]:
    """Lay out a card. One from a user's file may hold anything."""
    yield printable(name) + (" (the default)" if name == DEFAULT_MODEL else "")
    for key, value in card.items():
        heading = f"  {printable(key)} ".ljust(_INDENT)
        for paragraph in _paragraphs(key, value):
            yield textwrap.fill(
                printable(paragraph),
                _WIDTH,
                initial_indent=heading,
                subsequent_indent=" " * (_INDENT + 2),
                break_long_words=False,
                break_on_hyphens=False,
            )
            heading = " " * _INDENT


def _paragraphs(key: str, value: Any) -> list[str]:
    if key == "figures" and isinstance(value, dict):
        return [f"{test}: {_in_one_line(scores)}" for test, scores in value.items()]
    if key == "data" and isinstance(value, list):
        return ["; ".join(map(str, v.values())) if isinstance(v, dict) else str(v) for v in value]
    if key == "weaknesses" and isinstance(value, list):
        return [str(weakness) for weakness in value]
    return [_in_one_line(value)]


def _in_one_line(value: Any) -> str:
    """Return a value without the tables inside it, which only the JSON has room for."""
    if isinstance(value, dict):
        plain = {k: v for k, v in value.items() if isinstance(v, str | int | float)}
        return ", ".join(f"{key} {member}" for key, member in plain.items())
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)
