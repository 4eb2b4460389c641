"""The rows of a DCML table, by the names of their columns."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeVar

from segcrf._support.errors import ReadError

_Value = TypeVar("_Value")
_NUMBER = re.compile(r"[0-9]{1,12}(/[0-9]{1,12}|\.[0-9]{1,20})?")


class Row(NamedTuple):
    """A line of a table. A column that the table lacks is empty."""

    name: str
    line: int
    cells: dict[str, str]

    def text(self, column: str) -> str:
        return self.cells.get(column, "").strip()

    def value(self, column: str, parse: Callable[[str], _Value]) -> _Value:
        """Return the parsed cell, or raise an error that says where it is."""
        try:
            return parse(self.text(column))
        except (ValueError, ZeroDivisionError):
            raise ReadError(
                f"{self.name}: line {self.line}: {column} cannot be {self.text(column)!r:.40}"
            ) from None

    def quarters(self, column: str) -> Fraction:
        """Return a time that the table counts in whole notes."""
        return 4 * self.value(column, fraction)


@lru_cache(maxsize=4096)
def fraction(text: str) -> Fraction:
    """Read a number such as ``3/8`` that is not negative."""
    if not _NUMBER.fullmatch(text):
        raise ValueError(text)
    return Fraction(text).limit_denominator(10**9)


def has_columns(text: str, columns: Sequence[str]) -> bool:
    """Return whether the first line names all of these columns."""
    return set(columns) <= {cell.strip('" \r') for cell in text.partition("\n")[0].split("\t")}


def table_rows(text: str, name: str, columns: Sequence[str]) -> Iterator[Row]:
    """Yield the rows that are not blank, of a table that must have the `columns`."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter="\t")
    try:
        header = [cell.strip() for cell in next(reader, [])]
        if missing := [column for column in columns if column not in header]:
            raise ReadError(f"{name}: is no such table of DCML's: it has no column {missing[0]}")
        for cells in reader:
            if any(cells):
                yield Row(name, reader.line_num, dict(zip(header, cells, strict=False)))
    except csv.Error as error:
        raise ReadError(f"{name}: line {reader.line_num}: {error}") from None
