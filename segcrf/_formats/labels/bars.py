"""Find in a piece the measure that an analysis names, such as 12 or 12b."""

from fractions import Fraction
from typing import NamedTuple

from segcrf._music.piece import Piece

_MOST_UNNAMED = 3


class Span(NamedTuple):
    """A measure. The downbeat of a pickup lies before its start."""

    number: int
    downbeat_quarter: Fraction
    start_quarter: Fraction
    end_quarter: Fraction
    meter: tuple[int, int]


class BarFinder:
    """Finds measures that are asked for in the order of an analysis.

    An analysis numbers the first ending 12a and the second 12b. A score may number the second
    12 again, 13, or not at all, so from there on measures are counted, not looked up.
    """

    def __init__(self, spans: list[Span], shift: int | None, unnamed_in_ending: int) -> None:
        self._spans = spans
        self._indices = {span.number: index for index, span in enumerate(spans)}
        self._first_indices = {span.number: index for index, span in reversed([*enumerate(spans)])}
        self._shift = shift  # from a number to an index, once measures are counted
        self._unnamed_in_ending = unnamed_in_ending
        self._last = (-1, "")  # the index and letter found last

    def __len__(self) -> int:
        return len(self._spans)

    def find(self, number: int, letter: str) -> Span | None:
        """Return the measure, or None if the score has none of that number."""
        last_index, last_letter = self._last
        if letter > "a" and letter != last_letter:
            self._shift = last_index + 1 + self._unnamed_in_ending - number
        indices = self._first_indices if letter else self._indices
        index = indices.get(number, -1) if self._shift is None else number + self._shift
        if not 0 <= index < len(self._spans):
            return None
        self._last = index, letter
        return self._spans[index]


def bar_finders(piece: Piece, *, has_endings: bool) -> list[BarFinder]:
    """Return a finder for each way of matching the measures, the plainest first.

    A score may count its pickup as measure 1 where the analysis does not. And a first ending may
    go on after the last of its measures that the analysis names.
    """
    spans = _spans(piece)
    counts_pickup = spans[0].number == 1 and spans[0].downbeat_quarter < 0
    return [
        BarFinder(spans, shift, unnamed)
        for shift in ((None, 0) if counts_pickup else (None,))
        for unnamed in range(_MOST_UNNAMED + 1 if has_endings else 1)
    ]


def _spans(piece: Piece) -> list[Span]:
    """Return the measures, with the two halves of one that a repeat sign divides as one."""
    ticks, rows = piece.ticks_per_quarter, piece.measures.tolist()
    spans: list[Span] = []
    for index, (tick, number, numerator, denominator, missing) in enumerate(rows):
        start, downbeat = Fraction(tick, ticks), Fraction(tick - missing, ticks)
        is_last = index == len(rows) - 1
        end = (
            downbeat + Fraction(4 * numerator, denominator)
            if is_last
            else Fraction(rows[index + 1][0], ticks)
        )
        if spans and missing and number == spans[-1].number:
            spans[-1] = spans[-1]._replace(end_quarter=end)
        else:
            spans.append(Span(number, downbeat, start, end, (numerator, denominator)))
    return spans
