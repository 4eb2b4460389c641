"""Follow the spines of a Humdrum file as they start, split, join, swap and end."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import quoted
from segcrf._support.errors import ReadError

Kind = Literal["global", "comment", "interpretation", "barline", "data"]

_KINDS: dict[str, Kind] = {"!": "comment", "*": "interpretation", "=": "barline"}
_NOTE = re.compile(r"[0-9]\.{0,3}[a-gA-G]")  # enough to count notes before any is parsed
_TABS = re.compile(r"\t[\t ]*")


class Spine(NamedTuple):
    """A column of the file. Its branches after a split have the same `type` and `track`.

    `track` counts the file's spines of all types from 0, in the order that they start. `branch`
    is different for each column.
    """

    type: str
    track: int
    branch: int

    @property
    def has_notes(self) -> bool:
        return self.type in ("**kern", "**notes")


class Line(NamedTuple):
    """A line that is not blank. Global comments have no tokens.

    `spines` go with `tokens`, and `next_spines` are those after this line's splits and joins.
    `origins` gives for each of the next spines the columns that it continues, if any changed.
    """

    number: int
    text: str
    kind: Kind
    tokens: Sequence[str]
    spines: Sequence[Spine]
    next_spines: Sequence[Spine]
    origins: Sequence[Sequence[int]] | None


def split_lines(text: str, name: str) -> Iterator[Line]:
    """Yield each line with the spine of each token. Refuse lines that do not fit the spines."""
    limits.check_count(name, text.count("\n"), limits.MAX_LINES, "lines")
    limits.check_count(
        name, _NOTE.subn("", text, limits.MAX_NOTES + 1)[1], limits.MAX_NOTES, "notes"
    )
    paths = _Paths(name)
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip().lstrip("\ufeff")
        spines = paths.spines
        if line.startswith("!!") or (line.startswith("!") and not spines):
            yield Line(number, raw, "global", (), (), spines, None)
        elif line:
            tokens = [token.rstrip() for token in _TABS.split(line)]
            kind = _KINDS.get(line[0], "data")
            _check_tokens(f"{name}: line {number}", kind, tokens, len(spines))
            if kind == "interpretation":
                spines, origins = paths.follow(tokens)
                yield Line(number, raw, kind, tokens, spines, paths.spines, origins)
            else:
                yield Line(number, raw, kind, tokens, spines, spines, None)
    if paths.spines:
        raise ReadError(f"{name}: is cut short: it does not end its spines with *-")


def _check_tokens(where: str, kind: Kind, tokens: Sequence[str], n_spines: int) -> None:
    if not n_spines:
        if not all(token.startswith("**") for token in tokens):
            raise ReadError(f"{where}: {quoted(tokens[0])} stands outside any spine such as **kern")
    elif len(tokens) != n_spines and kind in ("data", "interpretation"):
        raise ReadError(
            f"{where}: is cut short or damaged: the number of its tab-separated fields is "
            f"{len(tokens)}, but that of the spines is {n_spines}"
        )


@dataclass
class _Paths:
    name: str
    spines: Sequence[Spine] = ()
    tracks: Iterator[int] = field(default_factory=itertools.count)
    branches: Iterator[int] = field(default_factory=itertools.count)

    def follow(self, tokens: Sequence[str]) -> tuple[list[Spine], list[list[int]]]:
        """Apply a line of interpretations. Return its own spines, and the next ones' origins."""
        limits.check_count(self.name, len(tokens), limits.MAX_PARTS, "spines")
        own = [
            spine._replace(type=token) if token.startswith("**") else spine
            for spine, token in zip(
                self.spines or [self._new() for _ in tokens], tokens, strict=True
            )
        ]
        following: list[tuple[Spine, list[int]]] = []
        for column in _exchanged(tokens):
            spine, token = own[column], tokens[column]
            if token == "*v" and column and tokens[column - 1] == "*v":
                following[-1][1].append(column)
            elif token != "*-":
                following.append((spine, [column]))
            if token == "*^":
                following.append((spine._replace(branch=next(self.branches)), [column]))
            elif token == "*+":
                following.append((self._new(), []))
        self.spines = [spine for spine, _ in following]
        return own, [columns for _, columns in following]

    def _new(self) -> Spine:
        return Spine("", next(self.tracks), next(self.branches))


def _exchanged(tokens: Sequence[str]) -> list[int]:
    """Return the columns in the order that they have after each pair of ``*x`` has swapped."""
    order = list(range(len(tokens)))
    marked = [column for column in order if tokens[column] == "*x"]
    for left, right in zip(marked[::2], marked[1::2], strict=False):
        order[left], order[right] = right, left
    return order
