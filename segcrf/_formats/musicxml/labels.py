"""Read the chord symbols of MusicXML: the ``<harmony>`` elements."""

from collections.abc import Iterator

from segcrf._formats.labels.timeline import Mark, Skipped, between_marks, end_of
from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.walk import TimedPart, decimal, walk_musicxml
from segcrf._formats.reading.written import transposition
from segcrf._music.annotated import Annotation
from segcrf._music.chords.building import chord_from_degrees, degree_number
from segcrf._music.chords.chord import SILENCE, Chord, transposed
from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.scales import SHARP, Scale, degree
from segcrf._music.chords.spelling import degree_fifths, note_fifths, note_name
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError

# The degrees of each value of <kind>. **mxhm uses the same words.
KIND_DEGREES = {
    **{
        word: KINDS[kind].degrees
        for word, kind in {
            "major": "maj",
            "minor": "min",
            "augmented": "aug",
            "diminished": "dim",
            "dominant": "7",
            "dominant-seventh": "7",
            "major-seventh": "maj7",
            "minor-seventh": "min7",
            "diminished-seventh": "dim7",
            "half-diminished": "hdim7",
            "major-minor": "minmaj7",
            "major-sixth": "maj6",
            "minor-sixth": "min6",
            "suspended-second": "sus2",
            "suspended-fourth": "sus4",
            "power": "5",
            "Neapolitan": "maj",
            "Italian": "it6",
            "French": "fr6",
            "German": "ger6",
        }.items()
    },
    **{
        f"{word}-{height}": (*KINDS[kind].degrees, *extensions.split())
        for word, kind in (("dominant", "7"), ("major", "maj7"), ("minor", "min7"))
        for height, extensions in (("ninth", "9"), ("11th", "9 11"), ("13th", "9 11 13"))
    },
    "augmented-seventh": ("1", "3", "#5", "b7"),
    "Tristan": ("1", "#4", "#6", "#9"),
    "pedal": ("1",),
    "other": ("1",),
}
_MOST_ACCIDENTALS = 3


def harmony_annotations(root: Element, piece: Piece, name: str) -> tuple[Annotation, ...]:
    """Return the chords of a score at sounding pitch. Each lasts until the next, in any part.

    Where parts have symbols at the same time, the uppermost counts.
    """
    skipped = Skipped(name)
    marks: dict[float, Chord | None] = {}
    for part in walk_musicxml(root, name).parts:
        for quarter, chord in _marks(part, skipped):
            if marks.get(quarter) is None:
                marks[quarter] = chord
    annotations = between_marks(map(Mark._make, marks.items()), end_of(piece))
    skipped.report(annotations)
    return annotations


def _marks(part: TimedPart, skipped: Skipped) -> Iterator[Mark]:
    fifths, key = 0, Scale(0, is_minor=False)
    for measure in part.measures:
        for element, offset, _, divisions in measure.children:
            if element.tag == "attributes":
                fifths = next(map(_transposition, element.iterfind("transpose")), fifths)
                key = next((_key(each, "fifths", "mode") for each in element.iterfind("key")), key)
            elif element.tag == "harmony" and element.get("type") != "alternate":
                shift = (decimal(element.findtext("offset")) or 0) / divisions
                chord = skipped.attempt(f"line {element.sourceline}", _chord, element, key)
                quarter = max(float(measure.bar.start_quarter + offset + shift), 0.0)
                yield Mark(quarter, chord and transposed(chord, fifths))


def _whole(element: Element, path: str, limit: int) -> int:
    """Return the number at `path`: 0 if there is none, and no further from 0 than `limit`."""
    return max(-limit, min(round(decimal(element.findtext(path)) or 0), limit))


def _transposition(transpose: Element) -> int:
    steps = None if transpose.find("diatonic") is None else _whole(transpose, "diatonic", 99)
    return transposition(_whole(transpose, "chromatic", 99), steps).fifths


def _key(element: Element, fifths_tag: str, mode_tag: str) -> Scale:
    is_minor = (element.findtext(mode_tag) or "").strip().endswith(("minor", "aeolian"))
    return Scale(_whole(element, fifths_tag, 12) + 3 * is_minor, is_minor)


def _chord(harmony: Element, key: Scale) -> Chord:
    kinds = harmony.findall("kind")
    word = (harmony.findtext("kind") or "").strip()
    if harmony.find("function") is not None or len(kinds) > 1:
        raise ArgumentError("a <harmony> with a <function> or with stacked chords is not read")
    if word == "none":
        return SILENCE
    root = _root(harmony, key)
    if word not in KIND_DEGREES and (word or not kinds):
        raise ArgumentError(f"{word!r:.40} is not a <kind> of MusicXML")
    bass = _note(harmony, "bass/bass") if harmony.find("bass") is not None else None
    if word in ("", "other") and harmony.find("degree") is None:
        return parse_chord(
            root + kinds[0].get("text", "" if not word else "?") + (f"/{bass}" if bass else "")
        )
    degrees = set(KIND_DEGREES[word or "major"])
    inversion = _whole(harmony, "inversion", 9)
    if bass is None and 0 < inversion < len(degrees):
        bass = note_name(
            note_fifths(root) + degree_fifths(KIND_DEGREES[word or "major"][inversion])
        )
    for change in harmony.iterfind("degree"):
        degrees = _changed(degrees, change)
    return chord_from_degrees(root, degrees, bass)


def _root(harmony: Element, key: Scale) -> str:
    numeral = harmony.find("numeral")
    if numeral is None:
        return _note(harmony, "root/root")
    step = _whole(numeral, "numeral-root", 7)
    for own_key in numeral.iterfind("numeral-key"):
        key = _key(own_key, "numeral-fifths", "numeral-mode")
    mode = (numeral.findtext("numeral-key/numeral-mode") or "").strip()
    is_raised = step in {"harmonic minor": (7,), "melodic minor": (6, 7)}.get(mode, ())
    return note_name(key.note(step) + SHARP * (is_raised + _whole(numeral, "numeral-alter", 2)))


def _note(harmony: Element, prefix: str) -> str:
    letter = (harmony.findtext(f"{prefix}-step") or "").strip().upper()
    sharps = _whole(harmony, f"{prefix}-alter", _MOST_ACCIDENTALS)
    return note_name(note_fifths(letter) + SHARP * sharps)


def _changed(degrees: set[str], change: Element) -> set[str]:
    """Apply a ``<degree>``. An added one counts from a dominant chord, others from this chord."""
    number = _whole(change, "degree-value", 99)
    verb = (change.findtext("degree-type") or "").strip()
    shift = SHARP * _whole(change, "degree-alter", _MOST_ACCIDENTALS)
    dominant = "b7" if number == 7 else str(number)
    if verb == "add":
        return degrees | {degree(number, degree_fifths(dominant) + shift)}
    own = {each for each in degrees if degree_number(each) == number}
    if verb == "subtract":
        return degrees - own
    return degrees - own | {degree(number, degree_fifths(min(own, default=dominant)) + shift)}
