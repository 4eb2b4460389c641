"""Read one ``<harmony>``: a chord symbol, a numeral, or a text that stands for either."""

import contextlib
import re

from segcrf._formats.musicxml.label_keys import Mode, mode_of, read_mode, whole
from segcrf._formats.musicxml.tree import Element
from segcrf._music.chords.building import chord_from_degrees, degree_number
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.kind_words import KIND_DEGREES
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.roman import parse_roman
from segcrf._music.chords.scales import SHARP, Scale, degree
from segcrf._music.chords.spelling import degree_fifths, note_fifths, note_name
from segcrf._music.key import scale_of
from segcrf._music.key_names import parse_key
from segcrf._support.errors import ArgumentError

_MOST_ACCIDENTALS = 3
_SILENT_TEXT = re.compile(r"[\s(]*(n\.? ?c\.?|no chord|tacet)?[\s)]*", re.IGNORECASE)
_KEYED_TEXT = re.compile(r"\.?(?P<key>[^:.]+)[:.] *(?P<numeral>.*)")
_PLAIN_SIGNS = str.maketrans({"♭": "b", "♯": "#", "%": "ø", "^": "M"})


class HarmonyReader:
    """Reads the harmonies of one part in order. `mode` is that of its key signature.

    A text such as ``a: V7`` states a key, which holds until the next such text or signature.
    """

    def __init__(self, mode: Mode) -> None:
        self.mode: Mode | None = mode
        self.key: Scale | None = None  # that of the last harmony, if it was a numeral

    def chord(self, harmony: Element) -> Chord:
        """Return the chord at written pitch."""
        self.key = None
        kinds = harmony.findall("kind")
        word = (harmony.findtext("kind") or "").strip()
        function = (harmony.findtext("function") or "").strip()
        if len(kinds) > 1 and len(kinds) != len(harmony.findall("numeral")):
            raise ArgumentError("a <harmony> with stacked chords is not read")
        if word == "none" or (function and not word):
            text = kinds[0].get("text", "").strip() if kinds else ""
            return self._from_text(function or _shown(harmony, text))
        root = self._from_text(function).root or "" if function else self._root(harmony)
        if word not in KIND_DEGREES and (word or not kinds):
            raise ArgumentError(f"{word!r:.40} is not a <kind> of MusicXML")
        if word in ("", "other") and harmony.find("degree") is None:
            bass = _bass(harmony)
            suffix = kinds[0].get("text", "?" if word else "")
            return parse_chord(root + suffix + (f"/{bass}" if bass else ""))
        return _from_kind(harmony, root, KIND_DEGREES[word or "major"])

    def _from_text(self, text: str) -> Chord:
        if _SILENT_TEXT.fullmatch(text):
            return SILENCE
        if keyed := _KEYED_TEXT.fullmatch(text):
            with contextlib.suppress(ArgumentError):
                return parse_chord(text)
            self.mode = None  # what follows a key that cannot be read is in doubt too
            self.mode, text = mode_of(scale_of(parse_key(keyed["key"]))), keyed["numeral"]
        elif text != "N":  # among numerals, that is the Neapolitan
            with contextlib.suppress(ArgumentError):
                return parse_chord(text)
        chord = parse_roman(text.translate(_PLAIN_SIGNS), self._known_mode().scale)
        self.key = self._known_mode().scale
        return chord

    def _root(self, harmony: Element) -> str:
        """Return the root. Of stacked numerals, each counts from the one after it: V of ii."""
        numerals = harmony.findall("numeral")
        if not numerals:
            return _note(harmony, "root/root")
        stated = [each for numeral in numerals for each in numeral.iterfind("numeral-key")]
        mode = read_mode(stated[-1], "numeral-") if stated else self._known_mode()
        self.key, root = mode.scale, 0
        words = [(kind.text or "").strip() for kind in harmony.iterfind("kind")] or [""]
        for numeral, word in zip(reversed(numerals), reversed(words), strict=False):
            root = mode.note(whole(numeral, "numeral-root", 7))
            root += SHARP * whole(numeral, "numeral-alter", 2)
            mode = mode_of(Scale(root, is_minor="b3" in KIND_DEGREES.get(word, ())))
        return note_name(root)

    def _known_mode(self) -> Mode:
        if self.mode is None:
            raise ArgumentError("a numeral follows a change of key that cannot be read")
        return self.mode


def _shown(harmony: Element, text: str) -> str:
    """Return what a harmony of the kind ``none`` shows: its text, after its root if that shows."""
    step = harmony.find("root/root-step")
    if _SILENT_TEXT.fullmatch(text) or step is None or step.get("text") is not None:
        return text
    with contextlib.suppress(ArgumentError):
        return parse_chord(_note(harmony, "root/root") + text).symbol
    return text


def _from_kind(harmony: Element, root: str, own: tuple[str, ...]) -> Chord:
    degrees, bass, inversion = set(own), _bass(harmony), whole(harmony, "inversion", 9)
    if bass is None and 0 < inversion < len(own):
        bass = note_name(note_fifths(root) + degree_fifths(own[inversion]))
    for change in harmony.iterfind("degree"):
        degrees = _changed(degrees, change)
    return chord_from_degrees(root, degrees, bass)


def _bass(harmony: Element) -> str | None:
    return _note(harmony, "bass/bass") if harmony.find("bass") is not None else None


def _note(harmony: Element, prefix: str) -> str:
    letter = (harmony.findtext(f"{prefix}-step") or "").strip().upper()
    sharps = whole(harmony, f"{prefix}-alter", _MOST_ACCIDENTALS)
    return note_name(note_fifths(letter) + SHARP * sharps)


def _changed(degrees: set[str], change: Element) -> set[str]:
    """Apply a ``<degree>``. An added one counts from a dominant chord, others from this chord."""
    number = whole(change, "degree-value", 99)
    verb = (change.findtext("degree-type") or "").strip()
    shift = SHARP * whole(change, "degree-alter", _MOST_ACCIDENTALS)
    dominant = "b7" if number == 7 else str(number)
    if verb == "add":
        return degrees | {degree(number, degree_fifths(dominant) + shift)}
    own = {each for each in degrees if degree_number(each) == number}
    if verb == "subtract":
        return degrees - own
    return degrees - own | {degree(number, degree_fifths(min(own, default=dominant)) + shift)}
