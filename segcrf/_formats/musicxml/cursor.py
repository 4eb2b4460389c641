"""Follow MusicXML's cursor through one measure, in whole ticks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from segcrf._formats.musicxml.durations import Step
from segcrf._formats.musicxml.tree import Element

Placed = tuple[Step, int, int]  # with its offset in the measure, and its length if it is a note


def place_steps(steps: Iterable[Step], ticks_per_quarter: int) -> tuple[list[Placed], int, int]:
    """Return the steps with their times, how far they reach, and how long a whole rest is."""
    cursor = _Cursor(ticks_per_quarter)
    placed = []
    extent = whole_rest = 0
    chord_onset = None
    for step in steps:
        element, ((stated, stated_parts), (exact, exact_parts)), _, note = step
        stated *= ticks_per_quarter // stated_parts
        exact *= ticks_per_quarter // exact_parts
        offset = cursor.exact
        if note is None:
            placed.append((step, offset, 0))
            if element.tag in ("backup", "forward"):
                cursor.jump(stated)
                chord_onset = None
                extent = max(extent, cursor.exact) if element.tag == "forward" else extent
        elif note.in_chord and chord_onset is not None:
            placed.append((step, chord_onset, exact))
        else:
            placed.append((step, offset, exact))
            cursor.pass_note(stated, exact)
            chord_onset = offset
            if note.is_rest and not offset and _may_fill_measure(element):
                whole_rest = exact
            elif cursor.exact > extent:
                extent = cursor.exact
    return placed, extent, whole_rest


@dataclass
class _Cursor:
    """A place in a measure, both as the file's rounded durations state it and exactly."""

    ticks_per_quarter: int
    stated: int = 0
    exact: int = 0
    corrections: dict[int, int] = field(default_factory=dict)

    def pass_note(self, stated: int, exact: int) -> None:
        is_rounded = stated != exact or self.stated != self.exact
        self.stated += stated
        self.exact += exact
        if is_rounded:
            self.corrections[self.stated] = self.exact

    def jump(self, ticks: int) -> None:
        """Move by a backup or forward, which may count the tuplets before it either way.

        Of the two places, the one that is the simpler fraction of a quarter is meant.
        """
        stated, exact = max(self.stated + ticks, 0), max(self.exact + ticks, 0)
        self.stated, self.exact = stated, self.corrections.get(stated, stated)
        if math.gcd(exact, self.ticks_per_quarter) > math.gcd(self.exact, self.ticks_per_quarter):
            self.stated = self.exact = exact


def _may_fill_measure(rest: Element) -> bool:
    is_marked = rest.find("rest[@measure='yes']") is not None
    return is_marked or (rest.findtext("type", "whole") == "whole" and rest.find("dot") is None)
