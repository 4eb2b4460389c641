"""Make rows of start, end and label from a .lab, CSV or TSV file."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from segcrf._formats.tables.cells import Record, number_in, split_records
from segcrf._formats.tables.columns import Columns, find_columns, named_columns
from segcrf._formats.tables.columns import TimeUnit as TimeUnit
from segcrf._support.errors import ReadError

NO_HEADER_HINT = "if it gives a measure and a beat, put the header measure,beat,chord above it"

_KEY_LABEL = re.compile(r"[A-G][#b]*:(major|minor)")


class Row(NamedTuple):
    """One label. Without an `end`, it lasts until the next one."""

    line: int
    start: float  # 0 in a table by measure, until the row is placed on a piece
    end: float | None
    label: str
    piece: str | None  # without folder and extension, where the table names one
    cells: Mapping[str, str] = MappingProxyType({})  # of every known column, by its name


class Table(NamedTuple):
    """The rows in order of the file, and the lines above them that are no header or comment."""

    rows: list[Row]
    columns: Columns
    titles: tuple[Record, ...] = ()


@lru_cache(maxsize=1)  # a table of many pieces is asked for once for each
def parse_table(text: str, name: str) -> Table:
    """Return the rows of a table. Titles above it, comments and empty rows are passed over."""
    records, delimiter = split_records(text, name)
    columns, first = find_columns(records, delimiter, name)
    body = [record for record in records[first:] if not (record.is_comment or _is_header(record))]
    if delimiter == " " and columns.has_header:
        body = [_spread(record, len(records[first - 1].cells)) for record in body]
    if not columns.has_header and _holds_keys(body, columns.labels["label"]):
        columns = columns._replace(
            places=columns.places | {"key": columns.labels["label"]}, labels={}
        )
    above = records[: first - columns.has_header]
    titles = tuple(record for record in above if not record.is_comment)
    return Table([_row(record, columns, name) for record in body], columns, titles)


def as_keys(table: Table) -> Table:
    """Return a table whose labels are keys, such as ``Eb`` or ``c``, as one with a key column."""
    if "key" in table.columns.places:
        return table
    rows = [row._replace(label="", cells={**row.cells, "key": row.label}) for row in table.rows]
    return table._replace(rows=rows, columns=table.columns._replace(labels={}))


def _is_header(record: Record) -> bool:
    return number_in(record.cells[0]) is None and named_columns(record.cells) is not None


def _spread(record: Record, n_columns: int) -> Record:
    """Share the words after the times among the columns. The last column takes what is left."""
    *times, rest = record.cells
    return record._replace(cells=[*times, *rest.split(" ", max(n_columns - len(times) - 1, 0))])


def _holds_keys(body: Sequence[Record], column: int) -> bool:
    labels = [label for record in body for label in record.cells[column : column + 1]]
    return 2 * sum(_KEY_LABEL.fullmatch(label) is not None for label in labels) > len(labels)


def _row(record: Record, columns: Columns, name: str) -> Row:
    line, known = record.line, columns.places | columns.labels
    cells = {column: record.cells[n] for column, n in known.items() if n < len(record.cells)}

    def time(column: str) -> float:
        value = number_in(cells.get(column, ""))
        if value is None or value < 0:
            shown = f"{cells.get(column, '')!r:.30}"
            raise ReadError(f"{name}: line {line}: {shown} is not a time such as 1.5")
        return value

    start, end = 0.0, None
    if "start" in known:
        start = time("start")
        if "end" in known:
            end = time("end")
        elif "duration" in known:
            end = start + time("duration")
    if end is not None and end < start:
        hint = "" if columns.has_header else f"; {NO_HEADER_HINT}"
        raise ReadError(
            f"{name}: line {line}: ends at {end:g}, before it starts at {start:g}{hint}"
        )
    label = next(filter(None, map(cells.get, columns.labels)), "")
    piece = _stem(cells.get("piece", "")) if "piece" in known else None
    return Row(line, start, end, label, piece, cells)


def _stem(name: str) -> str:
    """Return a piece's name without folders and extension. ``op.5`` has none, ``op.5.mid`` one."""
    return re.sub(r"\.[A-Za-z]{3,8}$", "", re.split(r"[/\\]", name)[-1])
