"""Follow what ``<attributes>`` say of a part's staves: transposition, clef, role and key."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.values import whole
from segcrf._formats.musicxml.walk import TimedPart
from segcrf._formats.reading.signatures import Signature
from segcrf._formats.reading.written import SIDE_STAVES, Interval, transposition

ALL_STAVES = ""


@dataclass
class Staves:
    """What is in force on each staff of a part, by the staff's number."""

    intervals: dict[str, tuple[Interval, ...]] = field(
        default_factory=lambda: {ALL_STAVES: (Interval(),)}
    )
    clefs: dict[str, str] = field(default_factory=dict)
    asides: set[str] = field(default_factory=set)  # printed beside the music, and not played

    def update(self, attributes: Element) -> None:
        for element in attributes.iterchildren("transpose", "clef", "staff-details"):
            staff = element.get("number", "").strip()
            if element.tag == "transpose":
                if staff == ALL_STAVES:
                    self.intervals.clear()
                self.intervals[staff] = _intervals(element)
            elif element.tag == "clef":
                self.clefs[staff or "1"] = (element.findtext("sign") or "").strip()
            elif kind := element.findtext("staff-type"):
                is_aside = kind.strip() in SIDE_STAVES
                (self.asides.add if is_aside else self.asides.discard)(staff or "1")

    def sounding(self, staff: str) -> tuple[Interval, ...]:
        """Return the interval from a written note to its sound, then that to its doubling."""
        return self.intervals.get(staff) or self.intervals[ALL_STAVES]


def key_signatures(part: TimedPart, number: int) -> Iterator[Signature]:
    """Yield the signatures of a part's top staff. Drums and keyless music have none."""
    staves, key = Staves(), None
    for measure in part.measures:
        for step, offset, _ in measure.placed:
            if step.note is not None or step.element.tag != "attributes":
                continue
            staves.update(step.element)
            keys = (each for each in step.element.iterchildren("key") if _is_on_top(each))
            key = next(keys, key)
            if key is None or staves.clefs.get("1") == "percussion" or "1" in staves.asides:
                continue
            fifths, mode = whole(key.findtext("fifths")), (key.findtext("mode") or "").strip()
            if fifths is not None and (fifths or mode != "none"):
                quarter = measure.bar.start_quarter + Fraction(offset, measure.ticks_per_quarter)
                shift = staves.sounding("1")[0].fifths
                yield Signature(quarter, number, fifths, mode in ("minor", "aeolian"), shift)


def _is_on_top(key: Element) -> bool:
    return key.get("number", "1").strip() == "1"


def _intervals(transpose: Element) -> tuple[Interval, ...]:
    semitones, steps, octaves = (
        whole(transpose.findtext(tag)) for tag in ("chromatic", "diatonic", "octave-change")
    )
    semitones, fifths = transposition(semitones or 0, steps)
    semitones += 12 * (octaves or 0)
    doublings = [12 if each.get("above") == "yes" else -12 for each in transpose.iter("double")]
    return tuple(Interval(semitones + octave, fifths) for octave in (0, *doublings[:1]))
