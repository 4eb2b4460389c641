"""``segcrf reproduce``: run one of the paper's experiments, and print it beside the paper's."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from segcrf._cli.figures import cells, heading, print_columns, print_json
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.experiments import protocols
from segcrf._learning.experiments.protocols import Protocol
from segcrf._learning.experiments.reproduction import Reproduction, reproduce
from segcrf._support.errors import ArgumentError
from segcrf._support.jobs import count_jobs


class _Experiment(NamedTuple):
    corpus: str
    prepare: Callable[..., Protocol]
    options: tuple[str, ...] = ()


# By the name of the corpus, and the value of --protocol.
_EXPERIMENTS = {
    ("bach", None): _Experiment("bach", protocols.on_bach, ("repeats",)),
    ("tavern", None): _Experiment("tavern", protocols.on_tavern),
    ("kostka-payne", None): _Experiment("kostka-payne", protocols.on_kostka_payne, ("repeats",)),
    ("kostka-payne", "36"): _Experiment("kostka-payne", protocols.on_kostka_payne_36),
    ("kostka-payne", "harman"): _Experiment(
        "kostka-payne", protocols.on_kostka_payne_harman, ("repeats",)
    ),
    ("pop", None): _Experiment("pop909-cl", protocols.on_pop, ("songs",)),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", choices=dict.fromkeys(name for name, _ in _EXPERIMENTS))
    parser.add_argument(
        "--corpora",
        type=Path,
        metavar="DIR",
        help="the folder of the corpora (default: fetch into the cache)",
    )
    parser.add_argument(
        "--baselines", action="store_true", help="add HMPerceptron, HarmAn and Melisma"
    )
    parser.add_argument(
        "--ablations", action="store_true", help="add models that lack a family of features"
    )
    parser.add_argument(
        "--smoothing",
        type=float,
        metavar="X",
        help="add a model that is trained with this option, which the paper's lacks",
    )
    parser.add_argument(
        "--repeats",
        type=int,
        metavar="N",
        help="average over N shuffles of the folds (default: the authors' folds for bach, "
        "one shuffle for kostka-payne)",
    )
    parser.add_argument(
        "--protocol",
        choices=[variant for _, variant in _EXPERIMENTS if variant],
        help="for kostka-payne: leave one out of the 36 excerpts without augmented sixths, or "
        "score only HarmAn's qualities (default: eleven folds of all 46)",
    )
    parser.add_argument(
        "--songs",
        type=int,
        metavar="N",
        help=f"for pop: train on the first N training songs (default: {protocols.POP_SONGS})",
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="threads (default: one a core)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    jobs, protocol = count_jobs(arguments.jobs), _prepare(arguments)
    found = reproduce(
        protocol,
        ablations=arguments.ablations,
        baselines=arguments.baselines,
        smoothing=arguments.smoothing,
        jobs=jobs,
        progress=True,
    )
    if arguments.json:
        sizes = {"n_events": found.n_events, "n_segments": found.n_segments}
        systems = [row._asdict() for row in found.rows]
        report = {"protocol": protocol.description, **sizes, **found.rows[0].scores}
        print_json({**report, "corpus": found.corpus._asdict(), "systems": systems})
    else:
        _print_table(protocol, found)
    return 0


def _prepare(arguments: argparse.Namespace) -> Protocol:
    experiment = _EXPERIMENTS.get((arguments.corpus, arguments.protocol))
    if experiment is None:
        raise ArgumentError(f"--protocol is for kostka-payne, not {arguments.corpus}")
    given = {name: getattr(arguments, name) for name in ("repeats", "songs")}
    options = {name: value for name, value in given.items() if value is not None}
    for name, value in options.items():
        if name not in experiment.options:
            raise ArgumentError(f"--{name} does not apply to this experiment")
        if value < 1:
            raise ArgumentError(f"--{name} is {value}; it must be at least 1")
    root = corpus_root(experiment.corpus, arguments.corpora)
    return experiment.prepare(root, progress=True, **options)


def _print_table(protocol: Protocol, found: Reproduction) -> None:
    size, names = protocol.published.size, list(found.rows[0].scores)
    print(protocol.description)
    print(
        f"The corpus has {found.corpus.n_events} events and {found.corpus.n_segments} segments"
        + (f" (paper: {size[0]} and {size[1]})" if size else "")
        + f"; {found.n_events} and {found.n_segments} are scored."
    )
    print(
        f"Trained systems choose among its {found.corpus.n_labels} labels, test pieces included.\n"
    )
    table = [["", *map(heading, names)]]
    for row in found.rows:
        table.append([row.system, *cells(row.scores, names)])
        for title, figures, decimals in (
            ("standard deviation", row.deviations, 1),
            (f"in the {protocol.published.source}", row.paper, 1),
            ("p that semi-CRF is no better", row.p_values, 3),
        ):
            if figures:
                table.append([f"  {title}", *cells(figures, names, decimals)])
    print_columns(table)
