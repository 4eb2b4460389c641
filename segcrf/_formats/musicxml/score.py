"""Write a new MusicXML score, as yet without chord symbols."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from lxml import etree
from lxml.builder import E

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.walk import type_quarters
from segcrf._formats.notation.sheet import Part, Sheet
from segcrf._formats.notation.voices import Head, Measure, Stroke, strokes
from segcrf._formats.writing.fields import decimal, printable
from segcrf._formats.writing.note_spelling import letter_sharps_octave

_DOCTYPE = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">'
)
_TYPE_NAMES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
_TYPES = {type_quarters(name, 0): name for name in (*_TYPE_NAMES, "256th", "512th", "1024th")}
_ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
_BRACKETS = {"begin": "start", "end": "stop"}


def new_score(sheet: Sheet) -> bytes:
    """Return the document."""
    root = E("score-partwise", version="4.0")
    if sheet.title:
        root.append(E.work(E("work-title", printable(sheet.title))))
    root.append(E.identification(E.encoding(E.software("segcrf"))))
    names = [E("part-name", printable(part.name)) for part in sheet.parts]
    root.append(E("part-list", *(E("score-part", e, id=f"P{n}") for n, e in enumerate(names, 1))))
    divisions = _divisions(sheet)
    for number, part in enumerate(sheet.parts, 1):
        root.append(E.part(*_measures(sheet, part, divisions), id=f"P{number}"))
    return etree.tostring(
        root, encoding="UTF-8", xml_declaration=True, doctype=_DOCTYPE, pretty_print=True
    )


def _divisions(sheet: Sheet) -> int:
    voices = (voice for part in sheet.parts for staff in part.staves for voice in staff.voices)
    times = [
        *(stroke.value.length for voice in voices for bar in voice for stroke in bar),
        *(stroke.value.length for measure in sheet.measures for stroke in strokes([], measure)),
        *(change.quarter for change in sheet.changes),
    ]
    return math.lcm(*{time.denominator for time in times})


def _measures(sheet: Sheet, part: Part, divisions: int) -> Iterator[Element]:
    for index, measure in enumerate(sheet.measures):
        element = E.measure(number=str(measure.number))
        if measure.missing:
            element.set("implicit", "yes")
        if not index:
            element.append(_opening(sheet, part, divisions))
        elif changed := list(_changed_signatures(sheet, index)):
            element.append(E.attributes(*changed))
        if part is sheet.parts[0] and index in sheet.tempos:
            element.append(E.sound(tempo=decimal(sheet.tempos[index])))
        for number, staff in enumerate(part.staves, 1):
            voices = [voice[index] for voice in staff.voices]
            if number > 1:
                element.append(E.backup(_duration(measure.end - measure.start, divisions)))
            element.extend(_staff(voices, number, measure, sheet.signatures[index], divisions))
        if index == len(sheet.measures) - 1:
            element.append(E.barline(E("bar-style", "light-heavy"), location="right"))
        yield element


def _opening(sheet: Sheet, part: Part, divisions: int) -> Element:
    attributes: Element = E.attributes(
        E.divisions(str(divisions)),
        E.key(E.fifths(str(sheet.signatures[0]))),
        _time(sheet.measures[0]),
        E.staves(str(len(part.staves))),
    )
    for number, staff in enumerate(part.staves, 1):
        attributes.append(E.clef(E.sign(staff.clef[0]), E.line(staff.clef[1]), number=str(number)))
    return attributes


def _changed_signatures(sheet: Sheet, index: int) -> Iterator[Element]:
    if sheet.signatures[index] != sheet.signatures[index - 1]:
        yield E.key(E.fifths(str(sheet.signatures[index])))
    if sheet.measures[index].meter != sheet.measures[index - 1].meter:
        yield _time(sheet.measures[index])


def _time(measure: Measure) -> Element:
    numerator, denominator = measure.meter
    time: Element = E.time(E.beats(str(numerator)), E("beat-type", str(denominator)))
    return time


def _duration(quarters: Fraction, divisions: int) -> Element:
    duration: Element = E.duration(str(quarters * divisions))
    return duration


def _staff(
    voices: Sequence[Sequence[Stroke]], staff: int, measure: Measure, key: int, divisions: int
) -> Iterator[Element]:
    """Yield one staff's share of a measure. The rests of its second voice are not printed."""
    length, first_voice = measure.end - measure.start, 2 * staff - 1
    if not any(voices) and length == measure.meter.quarters:
        rest, voice = E.rest(measure="yes"), E.voice(str(first_voice))
        yield E.note(rest, _duration(length, divisions), voice, E.staff(str(staff)))
        return
    accidentals = _accidentals(voices, key)
    for index, written in enumerate([voices[0] or strokes([], measure), *voices[1:]]):
        if index and written:
            yield E.backup(_duration(length, divisions))
        for stroke in written:
            heads: Sequence[Head | None] = stroke.heads
            for head in heads or [None]:
                accidental = accidentals.get((stroke.value.start, head))
                note = _note(stroke, head, (first_voice + index, staff), accidental, divisions)
                if index and head is None:
                    note.set("print-object", "no")
                yield note


def _accidentals(
    voices: Sequence[Sequence[Stroke]], key: int
) -> dict[tuple[Fraction, Head | None], str | None]:
    """Return the signs that the heads of a staff need in a measure, by their time and head."""
    in_force: dict[tuple[str, int], int] = {}
    signs: dict[tuple[Fraction, Head | None], str | None] = {}
    heads = ((s.value.start, head) for voice in voices for s in voice for head in s.heads)
    for start, head in sorted(heads):
        letter, sharps, octave = letter_sharps_octave(head.pitch, head.fifths)
        by_key = sharps - (head.fifths - key + 1) // 7
        if not head.ends_tie and in_force.get((letter, octave), by_key) != sharps:
            in_force[letter, octave] = sharps
            signs[start, head] = _ACCIDENTALS.get(sharps)
    return signs


def _note(
    stroke: Stroke, head: Head | None, place: tuple[int, int], sign: str | None, divisions: int
) -> Element:
    """Return a rest, or one head of a chord, in a voice and on a staff."""
    value, is_first = stroke.value, head is None or head is stroke.heads[0]
    ties = ["stop"] * head.ends_tie + ["start"] * head.starts_tie if head else []
    marks = [E.tied(type=tie) for tie in ties]
    if is_first and stroke.bracket in _BRACKETS:
        marks.append(E.tuplet(type=_BRACKETS[stroke.bracket]))
    actual, normal = value.tuplet.as_integer_ratio()
    children = [
        None if is_first else E.chord(),
        E.rest() if head is None else _pitch(head),
        _duration(value.length, divisions),
        *(E.tie(type=tie) for tie in ties),
        E.voice(str(place[0])),
        E.type(_TYPES[value.base]) if value.base in _TYPES else None,
        E.dot() if value.is_dotted else None,
        E.accidental(sign) if sign else None,
        E("time-modification", E("actual-notes", str(actual)), E("normal-notes", str(normal)))
        if actual > 1
        else None,
        E.staff(str(place[1])),
        E.beam(stroke.beam, number="1") if is_first and stroke.beam else None,
        E.notations(*marks) if marks else None,
    ]
    note: Element = E.note(*(child for child in children if child is not None))
    return note


def _pitch(head: Head) -> Element:
    """MusicXML has no octave below 0, so the lowest notes of MIDI are written an octave up."""
    letter, sharps, octave = letter_sharps_octave(head.pitch, head.fifths)
    alter = [E.alter(str(sharps))] if sharps else []
    pitch: Element = E.pitch(E.step(letter), *alter, E.octave(str(min(max(octave, 0), 9))))
    return pitch
