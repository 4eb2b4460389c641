"""Split a .lab, CSV or TSV file into rows of start, end and label, however it was saved."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from segcrf._support.errors import ReadError

TimeUnit = Literal["quarters", "seconds"]

_DELIMITERS = "\t;,| "
_SAMPLED_LINES = 50
_NUMBER = re.compile(r"[-+]?(?:\d{1,12}[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,2})?")
_FRACTION = re.compile(r"(\d{1,12})/([1-9]\d{0,11})")
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):(\d\d(?:[.,]\d+)?)")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")

# What a header may call each column, the preferred name first. A time may add its unit.
_STARTS = ("start", "onset", "begin", "from", "time")
_ENDS = ("end", "stop", "offset", "to")
_DURATIONS = ("duration", "length", "dur")
_LABELS = ("harte", "label", "chord", "symbol", "chordlabel", "chordsymbol", "harmony", "value")
_PIECES = ("excerpt", "piece", "file", "filename", "path")
_UNITS: dict[TimeUnit | None, tuple[str, ...]] = {
    "quarters": ("quarter", "quarters", "qb"),
    "seconds": ("second", "seconds", "sec", "s"),
    None: ("",),
}


class Row(NamedTuple):
    """One label. Without an `end`, it lasts until the next one."""

    line: int
    start: float
    end: float | None
    label: str
    piece: str | None  # without folder and extension, where the table names one


class Table(NamedTuple):
    """The rows in order of the file, and their unit of time where the header states it."""

    rows: list[Row]
    unit: TimeUnit | None


class _Columns(NamedTuple):
    start: int
    label: int
    end: int | None = None
    duration: int | None = None
    piece: int | None = None
    unit: TimeUnit | None = None


@lru_cache(maxsize=1)  # a table of many pieces is asked for once for each
def parse_table(text: str, name: str) -> Table:
    """Return the rows of a table. Titles above it, comments and empty rows are passed over."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    try:
        delimiter = _delimiter([line for _, line in lines[:_SAMPLED_LINES]])
        records = [(number, _cells(line, delimiter)) for number, line in lines]
    except csv.Error as error:
        raise ReadError(f"{name}: is not a table of chords: {error}") from None
    columns, body = _layout([record for record in records if any(record[1])], name)
    rows = [
        _row(number, cells, columns, name)
        for number, cells in body
        if not _is_comment(cells) and not (_time(cells[0]) is None and _named_columns(cells))
    ]
    return Table(rows, columns.unit)


def _is_comment(cells: Sequence[str]) -> bool:
    return cells[0].startswith(("#", "%", "//")) and not _SPREADSHEET_ERROR.fullmatch(cells[0])


def _delimiter(lines: Sequence[str]) -> str:
    """Return the delimiter that sets the most times apart, counting two a line at most."""

    def evidence(delimiter: str) -> int:
        rows = ([_time(cell) is not None for cell in _cells(line, delimiter)] for line in lines)
        return sum(min(sum(row), 2) for row in rows if not all(row))

    return max(_DELIMITERS, key=evidence)


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = " ".join(line.split()).replace("# ", "#", line.startswith("#"))
    cells: list[str] = []
    for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)):
        # A label such as C:7(b9,#11) may have been written without quotes.
        if cells and cells[-1].count("(") > cells[-1].count(")") and len(cells[-1]) < 100:
            cells[-1] += delimiter + cell.strip()
        else:
            cells.append(cell.strip())
    if delimiter == " " and cells:
        # Without a delimiter of its own, a label such as "C maj7" takes the rest of the line.
        n_times = next((n for n, cell in enumerate(cells) if _time(cell) is None), 0)
        cells = [*cells[:n_times], " ".join(cells[n_times:])] if n_times else cells
    return cells


def _time(cell: str) -> float | None:
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    if match := _FRACTION.fullmatch(cell):
        return int(match[1]) / int(match[2])
    if match := _CLOCK.fullmatch(cell):
        return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3].replace(",", "."))
    return None


def _layout(
    records: list[tuple[int, list[str]]], name: str
) -> tuple[_Columns, list[tuple[int, list[str]]]]:
    """Find the header, or else the first row. Return the columns and the rows from there on."""
    for index, (_, cells) in enumerate(records[:_SAMPLED_LINES]):
        if columns := _named_columns(cells):
            return columns, records[index + 1 :]
    records = [record for record in records if not _is_comment(record[1])]
    for index, (number, cells) in enumerate(records):
        times = [_time(cell) is not None for cell in cells]
        if not any(times) or (index == 0 and not any(times[:2])):
            continue
        if index and len(records[index - 1][1]) == len(cells) and all(records[index - 1][1]):
            raise ReadError(
                f"{name}: line {records[index - 1][0]}: the header names no columns of time and"
                " chord; call them start, end and label"
            )
        if times[:3] == [True, True, False]:
            return _Columns(start=0, end=1, label=2), records[index:]
        if times[:2] == [True, False]:
            return _Columns(start=0, label=1), records[index:]
        raise ReadError(f"{name}: line {number}: expected a start, an end and a label")
    raise ReadError(f"{name}: holds no rows of start, end and label")


def _named_columns(cells: Sequence[str]) -> _Columns | None:
    words = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]

    def find(names: Sequence[str], suffixes: Sequence[str] = ("",)) -> int | None:
        wanted: Iterator[str] = (
            name + time + suffix for name in names for time in ("", "time") for suffix in suffixes
        )
        return next((words.index(word) for word in wanted if word in words), None)

    label = find(_LABELS)
    if label is None:
        return None
    for unit, suffixes in _UNITS.items():
        if (start := find(_STARTS, suffixes)) is not None:
            end, duration = (find(names, (*suffixes, "")) for names in (_ENDS, _DURATIONS))
            return _Columns(start, label, end, duration, find(_PIECES), unit)
    return None


def _row(line: int, cells: Sequence[str], columns: _Columns, name: str) -> Row:
    def cell(index: int) -> str:
        return cells[index] if index < len(cells) else ""

    def time(index: int) -> float:
        value = _time(cell(index))
        if value is None or value < 0:
            raise ReadError(f"{name}: line {line}: {cell(index)!r:.30} is not a time such as 1.5")
        return value

    start, end = time(columns.start), None
    if columns.end is not None:
        end = time(columns.end)
    elif columns.duration is not None:
        end = start + time(columns.duration)
    if end is not None and end < start:
        raise ReadError(f"{name}: line {line}: ends at {end:g}, before it starts at {start:g}")
    piece = None if columns.piece is None else _stem(cell(columns.piece))
    return Row(line, start, end, cell(columns.label), piece)


def _stem(name: str) -> str:
    """Return a piece's name without folders and extension. ``op.5`` has none, ``op.5.mid`` one."""
    return re.sub(r"\.[A-Za-z]{3,8}$", "", re.split(r"[/\\]", name)[-1])
