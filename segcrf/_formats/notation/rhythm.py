"""Cut the stretches of a bar into note values: plain or dotted, in tuplets where they must be."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.reading.measures import Meter

_BREVE = Fraction(8)
_DOT = Fraction(3, 2)
_PLAIN = Fraction(1)


class Value(NamedTuple):
    """A note value at its place in a full bar. All times are in quarters."""

    start: Fraction
    base: Fraction  # a power of two: 1/2 for an eighth, in a triplet too
    is_dotted: bool
    tuplet: Fraction  # 3/2 for three in the time of two; 1 outside tuplets

    @property
    def length(self) -> Fraction:
        return (self.base * _DOT if self.is_dotted else self.base) / self.tuplet


def beat_quarters(meter: Meter) -> Fraction:
    """Return the length of what is beamed together: a beat, which may be dotted."""
    unit = Fraction(4, 1 << (meter.denominator.bit_length() - 1))
    is_compound = meter.numerator % 3 == 0 and (meter.numerator > 3 or unit < 1)
    return 3 * unit if is_compound else max(unit, _PLAIN)


def tuplet_quarters(meter: Meter) -> Fraction:
    """Return how long a tuplet is. A longer one is written as several, tied."""
    return Fraction(1, 2) if meter.denominator >= 8 else _PLAIN


def note_values(cuts: Sequence[Fraction], meter: Meter) -> list[list[Value]]:
    """Return the values, to be tied, that fill the time from each of `cuts` to the next.

    >>> cuts = [Fraction(0), Fraction(4, 3), Fraction(2)]
    >>> [[str(value.length) for value in tied] for tied in note_values(cuts, Meter(2, 4))]
    [['1', '1/3'], ['2/3']]
    """
    cell, beat = tuplet_quarters(meter), beat_quarters(meter)
    odd_parts: defaultdict[int, int] = defaultdict(lambda: 1)
    for cut in cuts:
        if (odd := cut.denominator // (cut.denominator & -cut.denominator)) > 1:
            odd_parts[cut // cell] = math.lcm(odd_parts[cut // cell], odd)
    tuplets = {n: Fraction(odd, 1 << (odd.bit_length() - 1)) for n, odd in odd_parts.items()}
    edges = sorted({edge * cell for index in tuplets for edge in (index, index + 1)})
    return [
        [
            value
            for left, right in itertools.pairwise(
                [start, *(e for e in edges if start < e < end), end]
            )
            for value in _fill(left, right, beat, tuplets.get(left // cell, _PLAIN))
        ]
        for start, end in itertools.pairwise(cuts)
    ]


def _fill(start: Fraction, end: Fraction, beat: Fraction, tuplet: Fraction) -> Iterator[Value]:
    """Yield the longest values that do not hide a beat."""
    while start < end:
        room = end - start
        if tuplet == 1 and start % beat:
            room = min(room, beat - start % beat)
        value = next(
            value
            for value in _values_within(room, start, tuplet)
            if value.length <= beat
            or value.length % beat == 0
            or (value.length == room and beat.numerator % 3)
        )
        yield value
        start += value.length


def _values_within(room: Fraction, start: Fraction, tuplet: Fraction) -> Iterator[Value]:
    """Yield the values that fit into `room`, from the longest."""
    base, written = _BREVE, room * tuplet
    while base > written:
        base /= 2
    while True:
        if base * _DOT <= written:
            yield Value(start, base, True, tuplet)
        yield Value(start, base, False, tuplet)
        base /= 2
