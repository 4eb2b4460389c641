"""Give each line of a Humdrum file its exact time.

partitura counts each spine's time on its own and in floats, and loses it at splits. Here the
lines keep the spines together, as Humdrum means them to: a line starts when the notes before it
in its spines end.
"""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.kern.spines import Kind, Line, Spine, split_lines
from segcrf._formats.kern.tokens import UNMEASURED, duration_quarters, parse_meter, parse_token
from segcrf._formats.reading import limits
from segcrf._support.defaults import Parser

_LABELS_WITH_DURATIONS = ("**harm", "**function")


class Record(NamedTuple):
    """A line that is not blank, at its time in the piece.

    Attributes
    ----------
    line_number : int
        From 1.
    text : str
        The line as it stands in the file.
    kind : {"global", "comment", "interpretation", "barline", "data"}
    quarter : Fraction
        Lines that take no time, such as grace notes, have the time of what follows them.
    tokens, spines
        One of each for each column, and none for a global comment. Only a comment or a barline
        may have another number of tokens than there are spines.
    """

    line_number: int
    text: str
    kind: Kind
    quarter: Fraction
    tokens: Sequence[str]
    spines: Sequence[Spine]


def walk_kern(text: str, name: str, parser: Parser = "direct") -> Iterator[Record]:
    """Yield the records of a file whose text comes from `decode_text`.

    >>> [str(record.quarter) for record in walk_kern("**kern\\n4.c\\n8d\\n*-", "tune.krn")]
    ['0', '0', '3/2', '2']
    """
    clock = _Clock()
    labels = _LabelClock()
    untimed: list[Line] = []
    for line in split_lines(text, name):
        before = clock.now
        if clock.advance(line, _lengths(line, parser)):
            limits.check_resolution(name, clock.now.denominator)
            yield from labels.place([*untimed, line], before, clock.now)
            untimed.clear()
        else:
            untimed.append(line)
    yield from labels.place(untimed, clock.now, clock.now)


def _lengths(line: Line, parser: Parser) -> dict[int, Fraction]:
    """Return how long each column that takes time in this line does so."""
    lengths: dict[int, Fraction] = {}
    if line.kind != "data":
        return lengths
    for column, (token, spine) in enumerate(zip(line.tokens, line.spines, strict=True)):
        if token != "." and (spine.has_notes or spine.type == "**recip"):
            notes = parse_token(token, parser)
            if notes and notes[0].quarters:
                lengths[column] = notes[0].quarters
    return lengths


@dataclass
class _Clock:
    """The time of the last line that has one of its own, and when each column's note ends."""

    now: Fraction = Fraction(0)
    ends: list[Fraction] = field(default_factory=list)
    has_struck: bool = False  # whether notes started at `now`, so that the next line is later
    bar_start: Fraction = Fraction(0)
    bar_length: Fraction | None = None

    def advance(self, line: Line, lengths: dict[int, Fraction]) -> bool:
        """Move on to `line`, and return whether it has a time of its own."""
        if lengths:
            self.now = self._onset([self.ends[column] for column in lengths])
            self.has_struck = True
            for column, length in lengths.items():
                self.ends[column] = self.now + length
            return True
        if line.kind == "barline":
            self.now = self.bar_start = self._bar_end()
            self.has_struck = False
            return True
        if line.origins is None:
            return False
        if UNMEASURED in line.tokens:
            self.bar_length = None
        for meter in filter(None, map(parse_meter, line.tokens)):
            self.bar_length = meter.quarters
        ends = self.ends or [self.now] * len(line.tokens)
        self.ends = [max((ends[c] for c in columns), default=self.now) for columns in line.origins]
        if not self.ends:
            self.now, self.has_struck = max(self.now, *ends), False
        return not self.ends

    def _onset(self, own_ends: list[Fraction]) -> Fraction:
        """Return the first time at which one of the columns with a new note is free."""
        first = min(own_ends)
        if first > self.now or not self.has_struck:
            return max(first, self.now)
        later = [end for end in own_ends if end > self.now]
        return min(later or [end for end in self.ends if end > self.now], default=self.now)

    def _bar_end(self) -> Fraction:
        """Return the end of the longest column, unless that is a note held over a full bar."""
        longest = max([self.now, *self.ends])
        if self.bar_length is not None and self.now < self.bar_start + self.bar_length < longest:
            is_overfull = min(self.ends) == longest and self.has_struck
            return longest if is_overfull else self.bar_start + self.bar_length
        return longest


@dataclass
class _LabelClock:
    """Places the lines without notes, such as a label that changes under a held chord."""

    ends: dict[int, Fraction] = field(default_factory=dict)

    def place(self, lines: Sequence[Line], before: Fraction, after: Fraction) -> Iterator[Record]:
        """Yield `lines`, of which the last is at `after` and the rest lie since `before`.

        A line of null notes is where the label before it says that it ends. Failing that, such
        lines share the time evenly, as in the Humdrum tools.
        """
        times = [after] * len(lines)
        between = [index for index, line in enumerate(lines[:-1]) if _is_null(line)]
        for count, index in enumerate(between):
            stated = [self.ends.get(spine.branch, before) for _, spine in _labels(lines[index])]
            even = before + (after - before) / (len(between) - count + 1)
            before = next((end for end in stated if before < end <= after), even)
            first = between[count - 1] + 1 if count else 0
            times[first : index + 1] = [before] * (index + 1 - first)
            self._note_labels(lines[index], before)
        for line, time in zip(lines, times, strict=True):
            self._note_labels(line, time)
            yield Record(line.number, line.text, line.kind, time, line.tokens, line.spines)

    def _note_labels(self, line: Line, time: Fraction) -> None:
        for token, spine in _labels(line):
            digits = token[: len(token) - len(token.lstrip("0123456789%."))]
            with contextlib.suppress(ValueError):
                self.ends[spine.branch] = time + (duration_quarters(digits) or 0)


def _is_null(line: Line) -> bool:
    return line.kind == "data" and all(
        token == "." or not spine.has_notes
        for token, spine in zip(line.tokens, line.spines, strict=True)
    )


def _labels(line: Line) -> list[tuple[str, Spine]]:
    if line.kind != "data":
        return []
    return [
        (token, spine)
        for token, spine in zip(line.tokens, line.spines, strict=True)
        if token != "." and spine.type in _LABELS_WITH_DURATIONS
    ]
