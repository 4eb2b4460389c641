"""Find the element before which something goes that belongs to a time and a staff."""

import bisect
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.values import decimal
from segcrf._formats.musicxml.walk import Child, TimedMeasure, Timeline
from segcrf._formats.reading.written import transposition


class Anchor(NamedTuple):
    """A place in a measure: before a note, or at the end if it has none."""

    measure: Element
    note: Element | None
    offset_divisions: Fraction
    staff: int
    fifths: int  # from written to sounding pitch


class _State(NamedTuple):
    """What is in force in a part."""

    divisions: Fraction = Fraction(1)
    staff: int = 1
    fifths: int = 0


class OuterStaff:
    """The top or the bottom staff of a score. Where its part lacks a bar, the next stands in."""

    def __init__(self, timeline: Timeline, *, is_top: bool) -> None:
        self._is_top = is_top
        self._bars: dict[Fraction, tuple[TimedMeasure, _State]] = {}
        for part in timeline.parts if is_top else reversed(timeline.parts):
            state = _State()
            for measure in part.measures:
                if measure.bar.end_quarter > measure.bar.start_quarter:
                    self._bars.setdefault(measure.bar.start_quarter, (measure, state))
                for child in measure.children:
                    state = self._after(child, state)
        self._starts = sorted(self._bars)

    def anchor(self, quarter: Fraction) -> Anchor:
        """Return the last note or rest to start by `quarter`, on this staff if there is one.

        Verovio takes the staff of a ``<harmony>`` from the note that follows it.
        """
        start = self._starts[bisect.bisect_right(self._starts, quarter) - 1]
        (measure, state), time = self._bars[start], quarter - start
        candidates: list[tuple[Child, _State]] = []
        for child in measure.children:
            state, element = self._after(child, state), child.element
            is_timed = element.tag in ("note", "forward") and element.find("chord") is None
            if is_timed and child.offset_quarter <= time:
                candidates.append((child, state))
        if not candidates:
            return Anchor(measure.element, None, time * state.divisions, state.staff, state.fifths)
        child, state = max(candidates, key=lambda each: _merit(*each))
        offset = (time - child.offset_quarter) * child.divisions
        return Anchor(measure.element, child.element, offset, state.staff, state.fifths)

    def _after(self, child: Child, state: _State) -> _State:
        _, staff, fifths = state
        if child.element.tag == "attributes":
            if not self._is_top:
                staff = max(round(decimal(child.element.findtext("staves")) or staff), 1)
            for transpose in child.element.iterfind("transpose"):
                if transpose.get("number", str(staff)) == str(staff):
                    fifths = _fifths(transpose)
        return _State(child.divisions, staff, fifths)


def _merit(child: Child, state: _State) -> tuple[bool, bool, Fraction]:
    is_on_staff = child.element.findtext("staff", "1").strip() == str(state.staff)
    return is_on_staff, child.element.tag == "note", child.offset_quarter


def _fifths(transpose: Element) -> int:
    semitones, steps = (decimal(transpose.findtext(tag)) for tag in ("chromatic", "diatonic"))
    return transposition(round(semitones or 0), None if steps is None else round(steps)).fifths
