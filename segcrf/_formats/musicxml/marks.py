"""Find the title and the tempo marks of a MusicXML score."""

import re
from fractions import Fraction

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.walk import Child, Timeline, decimal, type_quarters
from segcrf._formats.reading.arrays import is_tempo
from segcrf._formats.reading.decoding import one_line

_NUMBER = re.compile(r"[0-9]{1,6}(\.[0-9]{1,9})?")


def score_title(root: Element) -> str:
    """Return the titles of the work and the movement, or else the title printed on the page."""
    titles = [one_line(root.findtext(path)) for path in ("work/work-title", "movement-title")]
    printed = one_line(root.findtext("credit[credit-type='title']/credit-words"))
    return ": ".join(dict.fromkeys(filter(None, titles))) or printed


def tempo_marks(timeline: Timeline) -> list[tuple[Fraction, float]]:
    """Return (quarter, quarters per minute) from all parts.

    partitura knows only ``<sound tempo>``. A metronome mark counts where there is none.
    """
    played: dict[Fraction, float] = {}
    printed: dict[Fraction, float] = {}
    for part in timeline.parts:
        for measure in part.measures:
            for child in measure.children:
                if child.element.tag in ("direction", "sound"):
                    for marks, tempo in (
                        (played, _played_tempo(child.element)),
                        (printed, _printed_tempo(child.element)),
                    ):
                        if is_tempo(tempo):
                            marks.setdefault(measure.bar.start_quarter + _offset(child), tempo)
    return list((printed | played).items())


def _played_tempo(element: Element) -> float:
    tempos = (decimal(sound.get("tempo")) for sound in element.iter("sound"))
    return float(next(filter(None, tempos), 0))


def _printed_tempo(element: Element) -> float:
    for mark in element.iter("metronome"):
        unit = type_quarters(mark.findtext("beat-unit"), len(mark.findall("beat-unit-dot")))
        number = _NUMBER.search(mark.findtext("per-minute") or "")  # such as "c. 60-66"
        if unit and number:
            return float(number[0]) * float(unit)
    return 0.0


def _offset(child: Child) -> Fraction:
    """Return where in its bar a mark takes effect. Most offsets only move the print."""
    for offset in child.element.iter("offset"):
        parent = offset.getparent()
        if offset.get("sound") == "yes" or (parent is not None and parent.tag == "sound"):
            shift = (decimal(offset.text) or 0) / child.divisions
            return max(child.offset_quarter + shift, Fraction(0))
    return child.offset_quarter
