"""Find the title, the tempo marks and the instruments of a MusicXML score."""

import re
from fractions import Fraction

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.values import decimal, type_quarters, whole
from segcrf._formats.musicxml.walk import Timeline
from segcrf._formats.reading.arrays import is_tempo
from segcrf._formats.reading.decoding import one_line
from segcrf._music.piece import NO_PROGRAM

_NUMBER = re.compile(r"[0-9]{1,6}(\.[0-9]{1,9})?")


def score_title(root: Element) -> str:
    """Return the titles of the work and the movement, or else the title printed on the page."""
    titles = [one_line(root.findtext(path)) for path in ("work/work-title", "movement-title")]
    printed = one_line(root.findtext("credit[credit-type='title']/credit-words"))
    return ": ".join(dict.fromkeys(filter(None, titles))) or printed


def part_programs(root: Element, timeline: Timeline) -> list[int]:
    """Return the General MIDI program of each part's first instrument. MusicXML counts from 1."""
    numbers = {
        entry.get("id"): whole(entry.findtext("midi-instrument/midi-program")) or 0
        for entry in root.iterfind("part-list/score-part")
    }
    programs = (numbers.get(part.id, 0) - 1 for part in timeline.parts)
    return [program if 0 <= program <= 127 else NO_PROGRAM for program in programs]


def tempo_marks(timeline: Timeline) -> list[tuple[Fraction, float]]:
    """Return (quarter, quarters per minute) from all parts.

    A metronome mark counts where there is no ``<sound tempo>``.
    """
    played: dict[Fraction, float] = {}
    printed: dict[Fraction, float] = {}
    for part in timeline.parts:
        for measure in part.measures:
            for step, offset, _ in measure.placed:
                if step.note is None and step.element.tag in ("direction", "sound"):
                    for marks, tempo in (
                        (played, _played_tempo(step.element)),
                        (printed, _printed_tempo(step.element)),
                    ):
                        if is_tempo(tempo):
                            time = Fraction(offset, timeline.ticks_per_quarter)
                            time += _sounding_offset(step.element) / step.divisions
                            time = measure.bar.start_quarter + max(time, Fraction(0))
                            marks.setdefault(time, tempo)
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


def _sounding_offset(element: Element) -> Fraction:
    """Return by how many divisions a mark's effect is moved. Most offsets only move the print."""
    for offset in element.iter("offset"):
        parent = offset.getparent()
        if offset.get("sound") == "yes" or (parent is not None and parent.tag == "sound"):
            return decimal(offset.text) or Fraction(0)
    return Fraction(0)
