"""Give everything in a MusicXML score its exact time, with all parts on one timeline.

The tree is not changed, so that labels can be read from it and written into it.
"""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import one_line, quoted
from segcrf._formats.reading.measures import Bar, Meter, printed_number, summed_meter
from segcrf._support.errors import ReadError

_ZERO = Fraction(0)
_DECIMAL = re.compile(r"[+-]?([0-9]{1,12}(\.[0-9]{0,20})?|\.[0-9]{1,20})")
_TYPES = (
    *("maxima", "long", "breve", "whole", "half", "quarter", "eighth"),
    *("16th", "32nd", "64th", "128th", "256th", "512th", "1024th"),
)
_TYPE_QUARTERS = {kind: Fraction(32, 2**halvings) for halvings, kind in enumerate(_TYPES)}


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
    children: list[Child]


class TimedPart(NamedTuple):
    """A part and its measures."""

    id: str
    name: str
    measures: list[TimedMeasure]


class Timeline(NamedTuple):
    """The parts, and the bars that they share. A child is at its bar's start plus its offset."""

    parts: list[TimedPart]
    bars: list[Bar]


def walk_musicxml(root: Element, name: str) -> Timeline:
    """Return the timeline of a tree from `parse_musicxml`."""
    parts = _parts(root)
    limits.check_count(name, len(parts), limits.MAX_PARTS, "parts")
    contents = [_walk_part(measures, name) for _, measures in parts]
    longest = max(contents, key=len, default=[])
    places = [_places(measures, longest) for measures in contents]
    columns: list[list[_Content]] = [[] for _ in longest]
    for measures, indices in zip(contents, places, strict=True):
        for content, index in zip(measures, indices, strict=True):
            columns[index].append(content)
    bars = _bars(columns, name)
    names = {
        entry.get("id"): one_line(entry.findtext("part-name"))
        or one_line(entry.findtext("score-instrument/instrument-name"))
        for entry in root.iterfind("part-list/score-part")
    }
    timed = []
    for (part_id, _), measures, indices in zip(parts, contents, places, strict=True):
        shares = [
            TimedMeasure(content.element, bars[index], content.children)
            for content, index in zip(measures, indices, strict=True)
        ]
        timed.append(TimedPart(part_id, names.get(part_id, ""), shares))
    return Timeline(timed, bars)


@functools.lru_cache(maxsize=1024)
def decimal(text: str | None) -> Fraction | None:
    """Return the exact value of an ``xs:decimal``, or None if `text` is not one."""
    match = _DECIMAL.fullmatch((text or "").strip())
    return Fraction(match[0]) if match else None


def type_quarters(kind: str | None, dots: int) -> Fraction | None:
    """Return the length of a note type such as ``eighth``, or None if there is no such type."""
    quarters = _TYPE_QUARTERS.get((kind or "").strip())
    return None if quarters is None else quarters * (2 - Fraction(1, 2 ** min(dots, 8)))


@dataclass
class _Content:
    """What one part has in one measure. A whole-measure rest is not part of the `extent`."""

    element: Element
    label: str
    is_implicit: bool
    children: list[Child] = field(default_factory=list)
    meter: Meter | None = None
    extent: Fraction = _ZERO
    whole_rest: Fraction = _ZERO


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


def _walk_part(measures: list[_Content], name: str) -> list[_Content]:
    divisions = Fraction(1)
    for content in measures:
        try:
            divisions = _walk_measure(content, divisions, name)
        except ValueError as error:
            raise ReadError(f"{name}: measure {one_line(content.label)[:20]}: {error}") from None
    return measures


def _walk_measure(content: _Content, divisions: Fraction, name: str) -> Fraction:
    """Fill in `content`, and return the divisions in force at its end."""
    cursor = _Cursor()
    for element in content.element.iterchildren("*"):
        offset, length = cursor.exact, _ZERO
        if element.tag == "note":
            offset, length = _pass_note(element, content, cursor, divisions)
        elif element.tag == "backup":
            cursor.jump(-_stated_quarters(element.findtext("duration"), divisions))
        elif element.tag == "forward":
            cursor.jump(_stated_quarters(element.findtext("duration"), divisions))
            content.extent = max(content.extent, cursor.exact)
        elif element.tag == "attributes":
            divisions = _divisions(element, divisions)
            content.meter = content.meter or _meter(element)
        limits.check_resolution(name, max(cursor.exact.denominator, cursor.stated.denominator))
        content.children.append(Child(element, offset, length, divisions))
    return divisions


@dataclass
class _Cursor:
    """A place in a measure, both as the file's rounded durations state it and exactly."""

    stated: Fraction = _ZERO
    exact: Fraction = _ZERO
    chord_onset: Fraction | None = None
    corrections: dict[Fraction, Fraction] = field(default_factory=dict)

    def pass_note(self, stated: Fraction, exact: Fraction) -> None:
        self.chord_onset = self.exact
        if stated is exact and self.stated is self.exact:
            self.stated = self.exact = self.exact + exact
        else:
            self.stated, self.exact = self.stated + stated, self.exact + exact
            self.corrections[self.stated] = self.exact

    def jump(self, quarters: Fraction) -> None:
        """Move by a backup or forward, which may count the tuplets before it either way."""
        self.chord_onset = None
        stated, exact = max(self.stated + quarters, _ZERO), max(self.exact + quarters, _ZERO)
        self.stated = stated
        self.exact = self.corrections.get(stated, stated)
        if exact.denominator < self.exact.denominator:
            self.stated = self.exact = exact


def _pass_note(
    note: Element, content: _Content, cursor: _Cursor, divisions: Fraction
) -> tuple[Fraction, Fraction]:
    """Return a note's offset and length, and move the cursor past it."""
    fields = {child.tag: child for child in note}
    if "grace" in fields:
        return cursor.exact, _ZERO
    if "duration" in fields:
        stated = exact = _stated_quarters(fields["duration"].text, divisions)
        if "time-modification" in fields:
            exact = _unrounded(stated, _notated_quarters(note), divisions)
    elif notated := _notated_quarters(note):
        stated = exact = notated
    elif "pitch" in fields:
        raise ValueError("a note has no duration")
    else:
        stated = exact = _ZERO
    if "chord" in fields and cursor.chord_onset is not None:
        return cursor.chord_onset, exact
    offset = cursor.exact
    cursor.pass_note(stated, exact)
    if "rest" in fields and not offset and _may_fill_measure(note):
        content.whole_rest = exact
    elif cursor.exact > content.extent:
        content.extent = cursor.exact
    return offset, exact


def _may_fill_measure(rest: Element) -> bool:
    is_marked = rest.find("rest[@measure='yes']") is not None
    return is_marked or (rest.findtext("type", "whole") == "whole" and rest.find("dot") is None)


@functools.lru_cache(maxsize=1024)
def _stated_quarters(text: str | None, divisions: Fraction) -> Fraction:
    value = decimal(text)
    if value is None or value < 0:
        raise ValueError(f"{quoted(text)} is not a duration")
    quarters = value / divisions
    # A third of a division can only be written as 0.333...
    return quarters if value.denominator <= 64 else quarters.limit_denominator(256)


def _notated_quarters(note: Element) -> Fraction | None:
    quarters = type_quarters(note.findtext("type"), len(note.findall("dot")))
    actual = decimal(note.findtext("time-modification/actual-notes")) or Fraction(1)
    normal = decimal(note.findtext("time-modification/normal-notes")) or Fraction(1)
    return quarters * abs(normal) / abs(actual) if quarters else None


def _unrounded(stated: Fraction, notated: Fraction | None, divisions: Fraction) -> Fraction:
    """Return a tuplet's true length where the divisions cannot count it: 85/256 for a third."""
    if notated is None or (notated * divisions).denominator == 1:
        return stated
    return notated if abs(notated - stated) <= min(3 / divisions, notated / 8) else stated


def _divisions(attributes: Element, current: Fraction) -> Fraction:
    text = attributes.findtext("divisions")
    divisions = current if text is None else decimal(text)
    if divisions is None or divisions <= 0:
        raise ValueError(f"{quoted(text)} is not a number of divisions")
    return divisions


def _meter(attributes: Element) -> Meter | None:
    time = attributes.find("time")
    if time is None:
        return None
    pairs = zip(time.iterfind("beats"), time.iterfind("beat-type"), strict=False)
    return summed_meter((beats.text or "", unit.text or "") for beats, unit in pairs)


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


def _bars(columns: Sequence[Sequence[_Content]], name: str) -> list[Bar]:
    bars = []
    start, meter = _ZERO, None
    for column in columns:
        meter = next((content.meter for content in column if content.meter), meter)
        end = start + _bar_length(column, meter)
        limits.check_resolution(name, end.denominator)
        bars.append(Bar(start, end, printed_number(column[0].label), meter))
        start = end
    return bars


def _bar_length(column: Sequence[_Content], meter: Meter | None) -> Fraction:
    """Return the length of the fullest part, or the meter's if no part has anything.

    A whole-measure rest fills a bar but never stretches one: some programs give it four quarters
    in any meter, or the full length in a pickup.
    """
    extent = max(content.extent for content in column)
    rest = max(content.whole_rest for content in column)
    is_implicit = column[0].is_implicit
    if extent and (is_implicit or not rest):
        return extent
    if meter is None or is_implicit:
        return max(extent, rest)
    return max(extent, min(rest, meter.quarters)) or meter.quarters
