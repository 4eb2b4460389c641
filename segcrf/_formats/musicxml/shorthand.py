"""Write out what MusicXML abbreviates, and read once what it prints twice."""

import bisect
import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from segcrf._formats.musicxml.heads import Head
from segcrf._formats.musicxml.staves import ALL_STAVES
from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.values import type_quarters, whole
from segcrf._formats.musicxml.walk import TimedMeasure, TimedPart
from segcrf._formats.reading import limits
from segcrf._formats.reading.written import to_ticks


class _Repeat(NamedTuple):
    """A stretch of a staff that is to sound like the one from `source_tick` on."""

    staff: str
    start_tick: int
    end_tick: int
    source_tick: int


def spread_tremolos(heads: list[Head]) -> None:
    """Let both sides of each two-note tremolo sound throughout it, since they alternate."""
    if not any(head.tremolo == "start" for head in heads):
        return
    opened: dict[tuple[str | None, int], list[Head]] = {}
    for _, group in groupby(heads, attrgetter("chord")):
        chord = list(group)
        first, kinds = chord[0], {head.tremolo for head in chord}
        if "stop" in kinds and (before := opened.pop((first.voice, first.onset_tick), None)):
            for head in before + chord:
                head.onset_tick, head.end_tick = before[0].onset_tick, first.end_tick
        elif "start" in kinds:
            opened[first.voice, first.end_tick] = chord


def without_tablature_copies(heads: list[Head]) -> list[Head]:
    """Leave out tablature where another staff of the part has the same note.

    Few programs mark such a staff as an alternate one.
    """
    if not any(head.is_tablature for head in heads):
        return heads

    def sound(head: Head) -> tuple[int, int]:
        return head.onset_tick, head.pitch + head.intervals[0].semitones

    on_staves = {sound(head) for head in heads if not head.is_tablature}
    return [head for head in heads if not head.is_tablature or sound(head) not in on_staves]


def with_repeats(heads: list[Head], part: TimedPart, name: str) -> list[Head]:
    """Fill the bars and beats that have a repeat sign and no notes with what they repeat."""
    repeats = list(_repeats(part, name))
    if not repeats:
        return heads
    onset = attrgetter("onset_tick")
    by_staff: defaultdict[str, list[Head]] = defaultdict(list)
    for head in sorted(heads, key=onset):
        by_staff[head.staff].append(head)
    count = len(heads)
    for staff, start, end, source in repeats:
        for own in by_staff.values() if staff == ALL_STAVES else [by_staff[staff]]:
            first, last, place, beyond = (
                bisect.bisect_left(own, tick, key=onset)
                for tick in (source, source + end - start, start, end)
            )
            if place == beyond:
                own[place:place] = [_moved(head, start - source, end) for head in own[first:last]]
                count += last - first
                limits.check_count(name, count, limits.MAX_NOTES, "notes")
    return [head for own in by_staff.values() for head in own]


def _moved(head: Head, ticks: int, latest_end: int) -> Head:
    end = min(head.end_tick + ticks, latest_end)
    return dataclasses.replace(head, onset_tick=head.onset_tick + ticks, end_tick=end)


def _repeats(part: TimedPart, name: str) -> Iterator[_Repeat]:
    """Yield each bar and beat from the start of a repeat sign to its stop, or the part's end."""
    if not any(_signs(measure.element) for measure in part.measures):
        return
    in_force: dict[str, Element] = {}
    count = 0
    for index, measure in enumerate(part.measures):
        done, end = _span(measure)
        start = done
        changes = [
            (start + offset, sign)
            for step, offset, _ in measure.placed
            for sign in _signs(step.element)
        ]
        for tick, sign in [*sorted(changes, key=lambda change: change[0]), (end, None)]:
            for staff, each in in_force.items():
                if each.tag == "beat-repeat" and (beat := _beat_ticks(each, measure)):
                    count += (tick - done) // beat
                    limits.check_count(name, count, limits.MAX_NOTES, "repeated beats")
                    for time in range(done, tick, beat):
                        yield _Repeat(staff, time, min(time + beat, tick), time - beat)
            if sign is not None:
                _follow(sign, in_force)
            done = tick
        for staff, each in in_force.items():
            period = whole(each.text) or 1
            if each.tag == "measure-repeat" and 0 < period <= index:
                yield _Repeat(staff, start, end, _span(part.measures[index - period])[0])


def _signs(element: Element) -> list[Element]:
    return list(element.iter("measure-repeat", "beat-repeat"))


def _follow(sign: Element, in_force: dict[str, Element]) -> None:
    style = sign.getparent()
    staff = ALL_STAVES if style is None else style.get("number", ALL_STAVES).strip()
    if sign.get("type") == "start":
        in_force[staff] = sign
        return
    for each, started in list(in_force.items()):
        if started.tag == sign.tag and (ALL_STAVES in (staff, each) or each == staff):
            del in_force[each]


def _span(measure: TimedMeasure) -> tuple[int, int]:
    bar, ticks = measure.bar, measure.ticks_per_quarter
    return to_ticks(bar.start_quarter, ticks), to_ticks(bar.end_quarter, ticks)


def _beat_ticks(sign: Element, measure: TimedMeasure) -> int:
    """Return the length of the beat that a sign names, or else of the meter's."""
    numerator, denominator = measure.bar.meter or (4, 4)
    quarters = type_quarters(sign.findtext("slash-type"), len(sign.findall("slash-dot")))
    if quarters:
        return int(quarters * measure.ticks_per_quarter)
    is_compound = numerator > 3 and numerator % 3 == 0
    return (12 if is_compound else 4) * measure.ticks_per_quarter // denominator
