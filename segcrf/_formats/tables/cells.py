"""Split the text of a .lab, CSV or TSV file into cells, however it was saved."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from segcrf._support.errors import ReadError

SAMPLED_LINES = 50

_DELIMITERS = "\t;,| "
_MOST_LINES_IN_A_ROW = 50
_NUMBER = re.compile(r"[-+]?(?:\d{1,12}[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,2})?")
_FRACTION = re.compile(r"(\d{1,12})/([1-9]\d{0,11})")
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):(\d\d(?:[.,]\d+)?)")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Record(NamedTuple):
    """The cells of a row, and the line on which it starts."""

    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        return first.startswith(("#", "%", "//", "```")) and not _SPREADSHEET_ERROR.fullmatch(first)


def split_records(text: str, name: str) -> tuple[list[Record], str]:
    """Return the rows that are not empty, and what separates their cells."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    try:
        delimiter = _delimiter([line for _, line in lines[:SAMPLED_LINES]])
        records = [Record(n, _cells(line, delimiter)) for n, line in _whole_rows(lines, delimiter)]
    except csv.Error as error:
        raise ReadError(f"{name}: is not a table of chords: {error}") from None
    return [record for record in records if any(record.cells)], delimiter


def number_in(cell: str) -> float | None:
    """Return the value of ``1.5``, ``1,5``, ``3/2`` or ``0:01.5``, or None for any other text."""
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    if match := _FRACTION.fullmatch(cell):
        return int(match[1]) / int(match[2])
    if match := _CLOCK.fullmatch(cell):
        return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3].replace(",", "."))
    return None


def _delimiter(lines: Sequence[str]) -> str:
    """Return the delimiter that sets the most times apart, counting two a line at most."""

    def evidence(delimiter: str) -> int:
        rows = ([number_in(c) is not None for c in _cells(line, delimiter)] for line in lines)
        return sum(min(sum(row), 2) for row in rows if not all(row))

    return max(_DELIMITERS, key=evidence)


def _whole_rows(lines: Sequence[tuple[int, str]], delimiter: str) -> Iterator[tuple[int, str]]:
    """Join the lines of a row that has a line break inside quotes. A stray quote joins nothing."""
    index = 0
    while index < len(lines):
        number, line = lines[index]
        n_lines = 1
        if line.count('"') % 2 and not Record(number, [line]).is_comment:
            ahead = [text for _, text in lines[index : index + _MOST_LINES_IN_A_ROW]]
            n_lines = _lines_in_first_row(ahead, delimiter)
        yield number, " ".join(text for _, text in lines[index : index + n_lines])
        index += n_lines


def _lines_in_first_row(lines: Sequence[str], delimiter: str) -> int:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        next(reader)
    except csv.Error:
        return 1
    # Two ditto marks are valid CSV too, but the lines between them are rows of their own.
    is_row = [
        number_in(_cells(line, delimiter)[0]) is not None for line in lines[: reader.line_num]
    ]
    return 1 if all(is_row) and lines[0].rstrip().endswith('"') else reader.line_num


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
        n_times = next((n for n, cell in enumerate(cells) if number_in(cell) is None), 0)
        cells = [*cells[:n_times], " ".join(cells[n_times:])] if n_times else cells
    return cells
