"""List the pitched note heads of a MusicXML part, as they are written."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from segcrf._formats.musicxml.staves import Staves
from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.values import whole
from segcrf._formats.musicxml.walk import TimedPart
from segcrf._formats.reading.decoding import quoted
from segcrf._formats.reading.written import PITCHLESS_HEADS, Interval, to_ticks
from segcrf._support.errors import ReadError

Spelling = tuple[str, int, int]  # step, alter and octave


@dataclass(slots=True)
class Head:
    """A note head. The parser gives it its `pitch` and `fifths`, which are still as written."""

    spelling: Spelling
    onset_tick: int
    end_tick: int
    chord: int  # the same for the heads on one stem, and rising through the part
    staff: str
    voice: str | None
    shape: str
    intervals: tuple[Interval, ...]
    is_aside: bool
    is_tablature: bool
    starts_tie: bool = False
    ends_tie: bool = False
    tremolo: str | None = None
    harmonic: Element | None = None
    pitch: int = 0
    fifths: int = 0


def written_heads(part: TimedPart, name: str) -> Iterator[Head]:
    """Yield the notes but for grace notes, rests, cues, drum strokes, slashes and dead notes."""
    staves = Staves()
    chord = 0
    for measure in part.measures:
        start = to_ticks(measure.bar.start_quarter, measure.ticks_per_quarter)
        for (element, _, _, note), offset, length in measure.placed:
            if note is None:
                if element.tag == "attributes":
                    staves.update(element)
                continue
            chord += not note.in_chord
            clef = staves.clefs.get(note.staff)
            has_pitch = length and clef != "percussion" and note.head not in PITCHLESS_HEADS
            if note.pitch is None or not has_pitch:
                continue
            head = Head(
                _spelling(note.pitch, name),
                start + offset,
                start + offset + length,
                chord,
                note.staff,
                note.voice,
                note.head,
                staves.sounding(note.staff),
                note.staff in staves.asides,
                clef == "TAB",
            )
            if note.has_marks:
                _add_marks(head, element)
            yield head


def _add_marks(head: Head, note: Element) -> None:
    for mark in note.iter("tie", "tied", "tremolo", "harmonic"):
        kind = mark.get("type")
        if mark.tag == "tremolo":
            head.tremolo = kind
        elif mark.tag == "harmonic":
            head.harmonic = mark
        else:
            head.starts_tie |= kind in ("start", "continue")
            head.ends_tie |= kind in ("stop", "continue")


def _spelling(pitch: Element, name: str) -> Spelling:
    texts = {each.tag: each.text for each in pitch}
    spelling = _whole_spelling(texts.get("step"), texts.get("alter"), texts.get("octave"))
    if spelling is None:
        found = quoted(" ".join((text or "").strip() for text in texts.values()))
        raise ReadError(f"{name}: line {pitch.sourceline}: {found} is not a pitch")
    return spelling


@functools.lru_cache(maxsize=1024)
def _whole_spelling(step: str | None, alter: str | None, octave: str | None) -> Spelling | None:
    """Return the pitch in whole numbers, if it is one. A quarter tone is the unaltered note."""
    letter = (step or "").strip().upper()
    sharps, height = whole((alter or "").strip() or "0"), whole(octave)
    if len(letter) != 1 or letter not in "ABCDEFG" or sharps is None or height is None:
        return None
    return letter, sharps, height
