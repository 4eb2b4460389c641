"""Lay out measures, from barlines or from time signatures alone."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.piece import MEASURE

_MAX_NUMERATOR = 1024
_MAX_DENOMINATOR = 128


class Meter(NamedTuple):
    """A time signature."""

    numerator: int
    denominator: int

    @property
    def quarters(self) -> Fraction:
        return Fraction(4 * self.numerator, self.denominator)

    @property
    def is_usable(self) -> bool:
        return 0 < self.numerator <= _MAX_NUMERATOR and 0 < self.denominator <= _MAX_DENOMINATOR


COMMON_TIME = Meter(4, 4)


class Bar(NamedTuple):
    """A measure as it is written. It lasts until the next one, however full that makes it."""

    start_quarter: Fraction
    end_quarter: Fraction
    number: int | None
    meter: Meter | None


def printed_number(label: str | None) -> int | None:
    """Return the number in a measure's label. ``X1`` is how editors mark an uncounted measure.

    >>> printed_number("12a"), printed_number("X1")
    (12, None)
    """
    match = re.match(r"\s*([0-9]{1,9})(?![0-9])", label or "")
    return int(match[1]) if match else None


def summed_meter(fractions: Iterable[tuple[str, str]]) -> Meter | None:
    """Return the one meter that (beats, beat type) pairs add up to, or None if they are no meter.

    >>> summed_meter([("3+2", "8")]), summed_meter([("2", "4"), ("3", "8")])
    (Meter(numerator=5, denominator=8), Meter(numerator=7, denominator=8))
    """
    try:
        terms = [Meter(sum(map(int, beats.split("+"))), int(unit)) for beats, unit in fractions]
    except ValueError:
        return None
    if not terms or not all(term.is_usable for term in terms):
        return None
    denominator = max(term.denominator for term in terms)
    meter = Meter(int(sum(term.quarters for term in terms) * denominator / 4), denominator)
    return meter if meter.is_usable else None


def bars_between(
    barlines: Mapping[Fraction, int | None], meters: Mapping[Fraction, Meter], end_quarter: Fraction
) -> list[Bar]:
    """Return the bars from 0 on, given the number at each barline and the meter at each change."""
    starts = sorted({Fraction(0), *barlines, *meters})
    bars = []
    meter = None
    for start, end in zip(starts, [*starts[1:], end_quarter], strict=True):
        if start in meters and meters[start].is_usable:
            meter = meters[start]
        bars.append(Bar(start, end, barlines.get(start), meter))
    return bars


def written_measures(bars: Sequence[Bar], ticks_per_quarter: int) -> NDArray[np.void]:
    """Return the measures of a score. Bars before any time signature get their usual length."""
    lengths = [bar.end_quarter - bar.start_quarter for bar in bars]
    unmarked = [length for bar, length in zip(bars, lengths, strict=True) if bar.meter is None]
    usual = _usual_meter(unmarked)
    meters = [bar.meter or usual for bar in bars]
    if len(unmarked) == 1 < len(bars) and bars[1].meter and lengths[0] < bars[1].meter.quarters:
        meters[0] = bars[1].meter  # a pickup that stands before the time signature
    missing = _missing_quarters(lengths, meters)
    rows = [
        (int(bar.start_quarter * ticks_per_quarter), number, *meter, int(lack * ticks_per_quarter))
        for bar, number, meter, lack in zip(
            bars, _numbers(bars, missing), meters, missing, strict=True
        )
    ]
    return np.array(rows, dtype=MEASURE)


def regular_measures(
    changes: Iterable[tuple[int, Meter]], end_tick: int, ticks_per_quarter: int
) -> NDArray[np.void]:
    """Return measures up to `end_tick` from (tick, meter) changes, each of which starts one.

    Until the first change the meter is 4/4. An opening measure that is cut short by a change,
    or that has a short meter of its own, is a pickup.

    >>> regular_measures([(4, Meter(3, 4))], 10, 1)["start_tick"].tolist()
    [0, 4, 7]
    """
    by_tick = {0: COMMON_TIME} | {
        tick: meter for tick, meter in changes if meter.is_usable and tick < end_tick
    }
    starts = sorted(by_tick)
    blocks = []
    for start, end in zip(starts, [*starts[1:], end_tick], strict=True):
        meter = by_tick[start]
        length = max(float(meter.quarters * ticks_per_quarter), 1.0)
        block = np.zeros(int(np.ceil((end - start) / length)), dtype=MEASURE)
        block["start_tick"] = start + (np.arange(len(block)) * length).astype(np.int64)
        block["numerator"], block["denominator"] = meter
        blocks.append(block)
    measures = np.concatenate(blocks)
    measures["number"] = np.arange(1, len(measures) + 1)
    if len(blocks) > 1 and len(blocks[0]) == 1:
        first, second = by_tick[0], by_tick[starts[1]]
        length_quarter = Fraction(starts[1], ticks_per_quarter)
        lack = second.quarters - length_quarter
        if lack > 0 and (length_quarter < first.quarters or length_quarter <= lack):
            measures[0] = (0, 1, *second, int(lack * ticks_per_quarter))
            measures["number"] -= 1
    return measures


def _usual_meter(lengths: Sequence[Fraction]) -> Meter:
    counts = Counter(lengths)
    length = max(counts, key=lambda length: (counts[length], length), default=Fraction(4))
    meter = Meter(length.numerator, 4 * length.denominator)
    return meter if meter.is_usable else COMMON_TIME


def _missing_quarters(lengths: Sequence[Fraction], meters: Sequence[Meter]) -> list[Fraction]:
    """Return what each bar lacks at its front.

    A short bar is an upbeat if it opens the piece or a new meter, or completes the bar before it.
    Going backwards pairs an upbeat with the second of two short endings, not one with the other.
    """
    missing = [Fraction(0)] * len(lengths)
    is_first_half = False
    for index in reversed(range(len(lengths))):
        lack = meters[index].quarters - lengths[index]
        completes = index > 0 and lengths[index - 1] == lack and not is_first_half
        opens = index < len(lengths) - 1 and (index == 0 or meters[index] != meters[index - 1])
        if lack > 0 and (completes or (opens and (index == 0 or not is_first_half))):
            missing[index] = lack
        is_first_half = completes
    return missing


def _numbers(bars: Sequence[Bar], missing: Sequence[Fraction]) -> list[int]:
    """Return the printed numbers, counting on where there are none. An upbeat does not count."""
    following = bars[1].number if len(bars) > 1 else None
    previous = 0 if following is None else following - 1 - (not missing[0])
    numbers = []
    for bar, lack in zip(bars, missing, strict=True):
        previous = previous + (not lack) if bar.number is None else bar.number
        numbers.append(previous)
    return numbers
