"""Tell how long each thing in a MusicXML measure lasts, where the file's word may be inexact."""

import functools
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.values import decimal, type_quarters
from segcrf._formats.reading.decoding import quoted

Ratio = tuple[int, int]  # a numerator and a denominator, which hash faster than a Fraction
Notation = tuple[str | None, int, str | None, str | None]  # type, dots, actual and normal notes


class Length(NamedTuple):
    """Quarters as the file's rounded duration states them, and exactly. Negative for a backup."""

    stated: Ratio
    exact: Ratio


class Note(NamedTuple):
    """What a ``<note>`` says, gathered in one pass, since lxml makes each look at a child dear."""

    pitch: Element | None  # None for rests, cues and drum strokes
    in_chord: bool
    is_rest: bool
    staff: str
    voice: str | None
    head: str
    has_marks: bool  # whether it has ties or notations


class Step(NamedTuple):
    """A child of a measure, with the divisions in force. Grace notes have no `note`."""

    element: Element
    length: Length
    divisions: Fraction
    note: Note | None = None


NO_LENGTH = Length((0, 1), (0, 1))


def first_divisions(measures: Iterable[Element]) -> Fraction:
    """Return the divisions of notes that stand before their part's first ``<divisions>``.

    They are what most of their types show, or else the late divisions, or else 1.
    """
    shown: Counter[Fraction] = Counter()
    late = None
    for element in (each for measure in measures for each in measure.iter("note", "divisions")):
        if element.tag == "divisions":
            late = decimal(element.text)
            break
        stated, notated = decimal(element.findtext("duration")), _notated(_notation(element))
        if stated and notated and element.find("pitch") is not None:
            shown[stated / notated] += 1
    divisions = late if late in shown or not shown else shown.most_common(1)[0][0]
    return divisions if divisions and divisions > 0 else Fraction(1)


def measure_steps(measure: Element, divisions: Fraction) -> list[Step]:
    """Return the children of a measure. Raises ValueError for a number that makes no sense."""
    steps = []
    unit = divisions.as_integer_ratio()
    leader = None  # the first note of the chord
    for element in measure.iterchildren("*"):
        tag = element.tag
        step = Step(element, NO_LENGTH, divisions)
        if tag == "note":
            step = _note_step(step, unit)
            if step.note and not step.note.in_chord:
                leader = step
            elif step.note and leader and _looks_as_long(step, leader):
                step = step._replace(length=leader.length)
        elif tag in ("backup", "forward"):
            (count, parts), _ = _length(element.findtext("duration"), unit, None)
            move = (count if tag == "forward" else -count, parts)
            step, leader = Step(element, Length(move, move), divisions), None
        elif tag == "attributes" and (text := element.findtext("divisions")) is not None:
            divisions = decimal(text) or Fraction(0)
            if divisions <= 0:
                raise ValueError(f"{quoted(text)} is not a number of divisions")
            step, unit = step._replace(divisions=divisions), divisions.as_integer_ratio()
        steps.append(step)
    return steps


def _note_step(step: Step, divisions: Ratio) -> Step:
    element = step.element
    fields = {child.tag: child for child in element}
    if "grace" in fields:
        return step
    if "duration" in fields:
        tuplet = _notation(element) if "time-modification" in fields else None
        length = _length(fields["duration"].text, divisions, tuplet)
    elif notated := _notated(_notation(element)):
        length = Length(notated.as_integer_ratio(), notated.as_integer_ratio())
    elif "pitch" in fields:
        raise ValueError("a note has no duration")
    else:
        length = NO_LENGTH
    is_rest = "rest" in fields
    note = Note(
        None if is_rest or "cue" in fields else fields.get("pitch"),
        "chord" in fields,
        is_rest,
        _text(fields.get("staff")) or "1",
        _text(fields.get("voice")),
        _text(fields.get("notehead")) or "normal",
        "tie" in fields or "notations" in fields,
    )
    return Step(element, length, step.divisions, note)


def _text(element: Element | None) -> str | None:
    return None if element is None else (element.text or "").strip()


def _looks_as_long(step: Step, leader: Step) -> bool:
    """Return whether a chord note is printed like the first, though its duration differs.

    Some programs leave the dot or the tuplet out of such a note's duration.
    """
    if step.length == leader.length:
        return False
    own = _notation(step.element)
    return own[0] is not None and own == _notation(leader.element)


@functools.lru_cache(maxsize=1024)
def _length(text: str | None, divisions: Ratio, tuplet: Notation | None) -> Length:
    value, per_quarter = decimal(text), Fraction(*divisions)
    if value is None or value < 0:
        raise ValueError(f"{quoted(text)} is not a duration")
    stated = value / per_quarter
    if value.denominator > 64:  # a third of a division can only be written as 0.333...
        stated = stated.limit_denominator(256)
    exact = _unrounded(stated, _notated(tuplet) if tuplet else None, per_quarter)
    return Length(stated.as_integer_ratio(), exact.as_integer_ratio())


def _notation(note: Element) -> Notation:
    tags = ("type", "dot", "actual-notes", "normal-notes")
    texts: dict[str, str | None] = {}
    dots = 0
    for element in note.iter(*tags):
        texts.setdefault(element.tag, element.text)
        dots += element.tag == "dot"
    return texts.get("type"), dots, texts.get("actual-notes"), texts.get("normal-notes")


def _notated(notation: Notation) -> Fraction | None:
    kind, dots, actual, normal = notation
    quarters = type_quarters(kind, dots)
    share = (decimal(normal) or Fraction(1)) / (decimal(actual) or Fraction(1))
    return quarters * abs(share) if quarters else None


def _unrounded(stated: Fraction, notated: Fraction | None, divisions: Fraction) -> Fraction:
    """Return a tuplet's true length where the divisions cannot count it: 85/256 for a third."""
    if notated is None or (notated * divisions).denominator == 1:
        return stated
    return notated if abs(notated - stated) <= min(3 / divisions, notated / 8) else stated
