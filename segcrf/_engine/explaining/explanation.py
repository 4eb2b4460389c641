"""What an explanation consists of."""

import textwrap
from dataclasses import dataclass
from typing import NamedTuple

from segcrf._music.analysis import Segment
from segcrf._music.chords.chord import Chord


class Reason(NamedTuple):
    """What a family of the model's scores, or a note, gives the chord over its rival, and why."""

    family: str
    contribution: float
    text: str


@dataclass(frozen=True)
class Explanation:
    """A chord against a rival over the same notes, with the chords around them kept. It prints.

    Attributes
    ----------
    segment : Segment
    rival : Chord or None
        None where the model had no say: in long silence, or under a fixed chord that it lacks.
    margin : float
        The best path's score, less its score with the rival in the chord's place. Scores are
        natural logarithms of odds. Against another bass or extension of the same chord, it is
        the encoder's log odds, averaged over the segment.
    reasons : tuple of Reason
        The weightiest first. Their contributions add up to `margin`. The family ``note`` may
        come several times.
    in_full : Chord or None
        Where a lower detail has simplified the segment's chord, the one that the model weighed.
    """

    segment: Segment
    rival: Chord | None = None
    margin: float = 0.0
    reasons: tuple[Reason, ...] = ()
    in_full: Chord | None = None

    def __str__(self) -> str:
        segment = self.segment
        place = f"Measure {segment.measure}, beat {segment.beat:.3g}: {segment.chord}"
        lines = [f"{place} (confidence {segment.confidence:.0%})", self._verdict()]
        for family, contribution, text in self.reasons:
            label = f"{round(contribution, 2) + 0.0:+7.2f}  {family:<10}  "
            lines.append(
                textwrap.fill(text, 100, initial_indent=label, subsequent_indent=" " * len(label))
            )
        return "\n".join(lines)

    def _verdict(self) -> str:
        if self.rival is None:
            return "The model had no say here: nothing sounds, or the chord was fixed."
        it = f"As {self.in_full}, it" if self.in_full else "It"
        if self.margin < 0:
            return (
                f"{it} stands, although the model would prefer {self.rival} by {-self.margin:.2f}:"
            )
        return f"{it} beats {self.rival} by {self.margin:.2f}:"
