"""Give everything in a MusicXML score its exact time, with all parts on one timeline.

The tree is not changed, so that labels can be read from it and written into it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.musicxml.cursor import Placed, place_steps
from segcrf._formats.musicxml.durations import Step, first_divisions, measure_steps
from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.values import decimal as decimal
from segcrf._formats.musicxml.values import type_quarters as type_quarters
from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import one_line
from segcrf._formats.reading.measures import Bar, Meter, printed_number, summed_meter
from segcrf._formats.reading.written import to_ticks, unmeasured
from segcrf._support.errors import ReadError


class Child(NamedTuple):
    """A child of a measure, with its time from the start of that measure.

    `offset_quarter` is where the file's cursor stands, but for a chord note, where the chord
    starts. An ``<offset>`` inside the element is not applied. Only notes and rests have a
    `duration_quarter`, and grace notes have none. `divisions` are those in force.
    """

    element: Element
    offset_quarter: Fraction
    duration_quarter: Fraction
    divisions: Fraction


class TimedMeasure(NamedTuple):
    """One part's share of a bar. `element` is a ``measure``, or a ``part`` in a timewise score."""

    element: Element
    bar: Bar
    placed: list[Placed]
    ticks_per_quarter: int

    @property
    def children(self) -> list[Child]:
        """What `placed` says in ticks, in quarters."""
        ticks = self.ticks_per_quarter
        return [
            Child(step.element, Fraction(offset, ticks), Fraction(length, ticks), step.divisions)
            for step, offset, length in self.placed
        ]


class TimedPart(NamedTuple):
    """A part and its measures."""

    id: str
    name: str
    measures: list[TimedMeasure]


class Timeline(NamedTuple):
    """The parts, and the bars that they share. A child is at its bar's start plus its offset."""

    parts: list[TimedPart]
    bars: list[Bar]
    ticks_per_quarter: int


@dataclass
class _Content:
    """What one part has in one measure. A whole-measure rest is not part of the extent."""

    element: Element
    label: str
    is_implicit: bool
    steps: list[Step] = field(default_factory=list)
    meter: Meter | None = None
    is_unmeasured: bool = False
    placed: list[Placed] = field(default_factory=list)
    extent_ticks: int = 0
    whole_rest_ticks: int = 0


def walk_musicxml(root: Element, name: str) -> Timeline:
    """Return the timeline of a tree from `parse_musicxml`."""
    parts = _parts(root)
    limits.check_count(name, len(parts), limits.MAX_PARTS, "parts")
    contents = [_read_part(measures, name) for _, measures in parts]
    ticks = _resolution([content for measures in contents for content in measures], name)
    longest = max(contents, key=len, default=[])
    places = [_places(measures, longest) for measures in contents]
    columns: list[list[_Content]] = [[] for _ in longest]
    for measures, indices in zip(contents, places, strict=True):
        for each, index in zip(measures, indices, strict=True):
            each.placed, each.extent_ticks, each.whole_rest_ticks = place_steps(each.steps, ticks)
            columns[index].append(each)
    bars = _bars(columns, ticks)
    names = {
        entry.get("id"): one_line(entry.findtext("part-name"))
        or one_line(entry.findtext("score-instrument/instrument-name"))
        for entry in root.iterfind("part-list/score-part")
    }
    timed = []
    for (part_id, _), measures, indices in zip(parts, contents, places, strict=True):
        shares = [
            TimedMeasure(content.element, bars[index], content.placed, ticks)
            for content, index in zip(measures, indices, strict=True)
        ]
        timed.append(TimedPart(part_id, names.get(part_id, ""), shares))
    return Timeline(timed, bars, ticks)


def _parts(root: Element) -> list[tuple[str, list[_Content]]]:
    """Return each part's id and measures, whether the score is partwise or timewise."""

    def content(element: Element, measure: Element) -> _Content:
        label = measure.get("number", "")
        return _Content(element, label, measure.get("implicit") == "yes" or label == "0")

    if root.tag == "score-partwise":
        return [
            (part.get("id", ""), [content(each, each) for each in part.iterfind("measure")])
            for part in root.iterfind("part")
        ]
    by_id: dict[str, list[_Content]] = {}
    for measure in root.iterfind("measure"):
        for part in measure.iterfind("part"):
            by_id.setdefault(part.get("id", ""), []).append(content(part, measure))
    return list(by_id.items())


def _read_part(measures: list[_Content], name: str) -> list[_Content]:
    """Fill in the steps and the time signature of each measure."""
    divisions = first_divisions(content.element for content in measures)
    for content in measures:
        try:
            content.steps = measure_steps(content.element, divisions)
        except ValueError as error:
            raise ReadError(f"{name}: measure {one_line(content.label)[:20]}: {error}") from None
        divisions = content.steps[-1].divisions if content.steps else divisions
        for attributes in content.element.iterchildren("attributes"):
            for time in attributes.iterchildren("time"):
                content.meter = content.meter or _meter(time)
                content.is_unmeasured |= time.find("senza-misura") is not None
    return measures


def _meter(time: Element) -> Meter | None:
    pairs = zip(time.iterfind("beats"), time.iterfind("beat-type"), strict=False)
    return summed_meter((beats.text or "", unit.text or "") for beats, unit in pairs)


def _resolution(contents: Sequence[_Content], name: str) -> int:
    """Return the ticks to a quarter that count every duration and meter whole."""
    lengths = {step.length for content in contents for step in content.steps}
    denominators = {each for length in lengths for _, each in length}
    denominators |= {content.meter.denominator for content in contents if content.meter}
    ticks = 1
    for denominator in denominators:
        ticks = math.lcm(ticks, denominator)
        # These ticks also count the rounded durations, which the piece's own need not.
        limits.check_resolution(name, math.isqrt(ticks))
    return ticks


def _places(measures: Sequence[_Content], longest: Sequence[_Content]) -> Sequence[int]:
    """Return the bar of each measure: by its label if the part leaves bars out, else in order."""
    if len(measures) < len(longest):
        remaining = iter(enumerate(longest))
        found = [
            next((index for index, other in remaining if other.label == content.label), -1)
            for content in measures
        ]
        if -1 not in found:
            return found
    return range(len(measures))


def _bars(columns: Sequence[Sequence[_Content]], ticks: int) -> list[Bar]:
    bars = []
    end, meter, is_free = 0, None, False
    for column in columns:
        stated = next((content.meter for content in column if content.meter), None)
        meter = stated or meter
        is_free = not stated and (is_free or any(content.is_unmeasured for content in column))
        full = to_ticks(meter.quarters, ticks) if meter and not is_free else None
        start, end = end, end + _bar_ticks(column, full)
        number = printed_number(column[0].label)
        bar = Bar(Fraction(start, ticks), Fraction(end, ticks), number, meter)
        bars.append(unmeasured(bar) if is_free else bar)
    return bars


def _bar_ticks(column: Sequence[_Content], full: int | None) -> int:
    """Return the length of the fullest part, or the meter's `full` one if no part has anything.

    A whole-measure rest fills a bar but never stretches one: some programs give it four quarters
    in any meter, or the full length in a pickup.
    """
    extent = max(content.extent_ticks for content in column)
    rest = max(content.whole_rest_ticks for content in column)
    is_implicit = column[0].is_implicit
    if extent and (is_implicit or not rest):
        return extent
    if full is None or is_implicit:
        return max(extent, rest)
    return max(extent, min(rest, full)) or full
