"""What ``segcrf evaluate`` prints: one object, as JSON or as tables."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from segcrf._cli.figures import cells, heading, print_columns
from segcrf._formats.writing.fields import printable
from segcrf._learning.evaluation.evaluation import Evaluation

_Report = dict[str, Any]


def build_report(
    systems: Sequence[tuple[str, Evaluation]],
    metrics: Sequence[str],
    n_confusions: int,
    per_piece: bool,
) -> _Report:
    """Describe the first system, and under ``against`` the second, if there is one.

    Keys are left out where there are none to score, unless nothing else was asked for.
    """
    if len(metrics) > 1 and "keys" in metrics and not any(_scores_keys(e) for _, e in systems):
        metrics = [each for each in metrics if each != "keys"]
    reports = []
    for name, evaluation in systems:
        report: _Report = {
            "system": name,
            "scores": _joined(evaluation.scores(each) for each in metrics),
            "confusions": [c._asdict() for c in evaluation.confusions(n_confusions)],
        }
        if per_piece:
            columns = (evaluation.piece_scores(each) for each in metrics)
            report["pieces"] = [
                {"name": piece, "scores": _joined(scores)}
                for piece, *scores in zip(evaluation.names, *columns, strict=True)
            ]
        reports.append(report)
    first, last = systems[0][1], systems[-1][1]
    sizes = {"n_pieces": len(first.names), "n_events": first.n_events}
    whole = {**sizes, "n_segments": first.n_segments, **reports[0]}
    if len(systems) > 1:
        whole |= {"against": reports[1], "p_values": _joined(first.welch(last, m) for m in metrics)}
    return whole


def print_report(report: Mapping[str, Any]) -> None:
    """Print the pooled scores, and then each system's mistakes and pieces."""
    systems = [report, report["against"]] if "against" in report else [report]
    print(
        f"pieces: {report['n_pieces']}, events: {report['n_events']}, "
        f"segments: {report['n_segments']} (rests are not scored; equal neighbours are merged)\n"
    )
    names = list(report["scores"])
    columns = [["percent", *names]]
    columns += [[system["system"], *cells(system["scores"], names)] for system in systems]
    if "p_values" in report:
        columns.append(["p (Welch)", *cells(report["p_values"], names, 3)])
    print_columns(list(zip(*columns, strict=True)))
    for system in systems:
        if system["confusions"]:
            print(f"\nCommonest mistakes of {printable(system['system'])}")
            mistakes = [_mistake(**confusion) for confusion in system["confusions"]]
            print_columns([["reference", "estimate", "root moved by", "events"], *mistakes])
        if "pieces" in system:
            print(f"\nEach piece, by {printable(system['system'])}")
            pieces = [[each["name"], *cells(each["scores"], names)] for each in system["pieces"]]
            print_columns([["piece", *map(heading, names)], *pieces])


def _scores_keys(evaluation: Evaluation) -> bool:
    return not math.isnan(evaluation.scores("keys")["key_accuracy"])


def _mistake(reference: str, estimate: str, interval: int | None, n_events: int) -> list[str]:
    return [reference, estimate, "" if interval is None else f"+{interval}", str(n_events)]


def _joined(sets: Iterable[Mapping[str, float]]) -> dict[str, float]:
    return {name: score for scores in sets for name, score in scores.items()}
