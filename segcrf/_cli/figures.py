"""Print scores, as aligned columns or as JSON, for every subcommand that measures."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from segcrf._formats.writing.fields import printable

_HEADINGS = {
    "event_accuracy": "accuracy",
    "segment_precision": "P",
    "segment_recall": "R",
    "segment_f1": "F",
    "root_event_accuracy": "root acc.",
    "root_segment_precision": "root P",
    "root_segment_recall": "root R",
    "root_segment_f1": "root F",
}


def heading(score: str) -> str:
    """Return what a column of this score is called."""
    return _HEADINGS.get(score, score)


def cells(scores: Mapping[str, float], names: Iterable[str], decimals: int = 1) -> list[str]:
    """Return the named scores as text: nothing for a missing one, a dash for an undefined one."""
    return [
        "" if name not in scores else f"{scores[name]:.{decimals}f}".replace("nan", "-")
        for name in names
    ]


def print_columns(rows: Sequence[Sequence[str]]) -> None:
    """Print a table with its first column to the left and the others to the right."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        aligned = (cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True))
        print("  ".join([first.ljust(widths[0]), *aligned]).rstrip())


def print_json(report: Mapping[str, Any]) -> None:
    """Print one object, in which an undefined score is null."""
    print(json.dumps(_without_nan(report), indent=2, allow_nan=False))


def _without_nan(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_nan(member) for key, member in value.items()}
    if isinstance(value, list):
        return [_without_nan(member) for member in value]
    return None if isinstance(value, float) and math.isnan(value) else value
