"""Tell what the columns of a table of labels hold, from its header or its first row."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from segcrf._formats.tables.cells import SAMPLED_LINES, Record, number_in
from segcrf._support.errors import ReadError

TimeUnit = Literal["quarters", "seconds"]

# What a header may call each column, the preferred name first. A time may add its unit.
_STARTS = ("start", "onset", "begin", "from", "time")
_ENDS = ("end", "stop", "offset", "to")
_DURATIONS = ("duration", "length", "dur")
_MEASURES = ("measure", "bar", "measurenumber", "barnumber", "mn", "m")
_LABELS = ("harte", "label", "chord", "symbol", "chordlabel", "chordsymbol", "harmony", "value")
_OTHERS = {
    "key": ("key", "localkey"),
    "numeral": ("numeral", "romannumeral", "roman", "rn"),
    "piece": ("excerpt", "piece", "file", "filename", "path"),
    "measure": (*_MEASURES, "startmeasure", "startbar"),
    "beat": ("beat", "startbeat"),
    "end_measure": ("endmeasure", "endbar"),
    "end_beat": ("endbeat",),
    "root": ("root",),
    "quality": ("quality",),
    "bass": ("bass",),
}
_UNITS: dict[TimeUnit | None, tuple[str, ...]] = {
    "quarters": ("quarter", "quarters", "qb"),
    "seconds": ("second", "seconds", "sec", "s"),
    None: ("",),
}


class Columns(NamedTuple):
    """Where things stand in a row. Without a ``start``, rows are placed by measure and beat."""

    places: dict[str, int]  # start, end, duration and the keys of `_OTHERS`, as far as present
    labels: dict[str, int]  # each column that names the chord, the preferred one first
    unit: TimeUnit | None = None
    has_header: bool = True


def find_columns(records: Sequence[Record], delimiter: str, name: str) -> tuple[Columns, int]:
    """Return the columns, and the index of the first record that may be a row."""
    for index, record in enumerate(records[:SAMPLED_LINES]):
        columns = named_columns(record.cells)
        if columns and not (delimiter == " " and _is_prose(columns, record.cells)):
            if "runner-up" in record.cells:  # its cells hold blanks, and some are empty
                raise ReadError(f"{name}: is a table for the eye; write one with --format csv")
            return columns, index + 1
    above = None
    for index, record in enumerate(records):
        if record.is_comment:
            continue
        times = [number_in(cell) is not None for cell in record.cells]
        if any(times if above else times[:2]):
            if above and _is_header_of(above.cells, record.cells):
                raise ReadError(
                    f"{name}: line {above.line}: the header names no columns of time and chord;"
                    " call them start, end and label, or measure, beat and chord"
                )
            return _unnamed_columns(times, record.line, name), index
        above = record
    raise ReadError(f"{name}: holds no rows of start, end and label")


def named_columns(cells: Sequence[str]) -> Columns | None:
    """Return the columns if these cells are a header."""
    words = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]

    def find(**columns: Sequence[str]) -> dict[str, int]:
        found = {c: [words.index(n) for n in names if n in words] for c, names in columns.items()}
        return {column: indices[0] for column, indices in found.items() if indices}

    labels, places = find(**{label: [label] for label in _LABELS}), find(**_OTHERS)
    if not labels and "key" not in places:
        return None
    for unit, suffixes in _UNITS.items():
        times = find(
            start=_timed(_STARTS, suffixes),
            end=_timed(_ENDS, (*suffixes, "")),
            duration=_timed(_DURATIONS, (*suffixes, "")),
        )
        if "start" in times:
            return Columns(places | times, labels, unit)
    if "measure" not in places:
        return None
    lengths = find(duration=_timed(_DURATIONS, (*_UNITS["quarters"], "")))
    return Columns(places | lengths, labels, "quarters")


def _is_prose(columns: Columns, words: Sequence[str]) -> bool:
    """Tell a title such as "one chord per bar" from a header. A start and a label make a header."""
    is_sure = "start" in columns.places and columns.labels
    return not is_sure and 2 * len(columns.places | columns.labels) <= len(words)


def _timed(names: Sequence[str], suffixes: Sequence[str]) -> list[str]:
    return [name + time + suffix for name in names for time in ("", "time") for suffix in suffixes]


def _is_header_of(above: Sequence[str], row: Sequence[str]) -> bool:
    return len(above) == len(row) and all(above)


def _unnamed_columns(times: Sequence[bool], line: int, name: str) -> Columns:
    if times[:3] == [True, True, False]:
        return Columns({"start": 0, "end": 1}, {"label": 2}, has_header=False)
    if times[:2] == [True, False]:
        return Columns({"start": 0}, {"label": 1}, has_header=False)
    raise ReadError(f"{name}: line {line}: expected a start, an end and a label")
