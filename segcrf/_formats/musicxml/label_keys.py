"""The key that the numerals of MusicXML count from."""

import re
from typing import NamedTuple

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.walk import decimal
from segcrf._music.chords.scales import SHARP, Scale

# How many fifths each mode's tonic lies above that of the major key with the same signature.
TONICS = {
    "lydian": -1,
    "major": 0,
    "ionian": 0,
    "mixolydian": 1,
    "dorian": 2,
    "minor": 3,
    "aeolian": 3,
    "phrygian": 4,
    "locrian": 5,
}
_RAISED_STEPS = {"harmonic minor": (7,), "melodic minor": (6, 7)}


class Mode(NamedTuple):
    """A key signature, the place of the tonic in it, and the steps that are raised."""

    fifths: int
    tonic_above_major: int = 0
    raised: tuple[int, ...] = ()

    @property
    def scale(self) -> Scale:
        """The major or minor key that has this mode's tonic and third."""
        return Scale(self.fifths + self.tonic_above_major, is_minor=self.tonic_above_major >= 2)

    def note(self, step: int) -> int:
        """Return a step of the mode, on the line of fifths; the tonic is step 1."""
        above_major = (self.tonic_above_major + 2 * (step - 1) + 1) % 7 - 1
        return self.fifths + above_major + SHARP * (step in self.raised)


def mode_of(scale: Scale) -> Mode:
    """Return a major or natural minor key as a mode."""
    return Mode(scale.tonic - 3 * scale.is_minor, 3 * scale.is_minor)


def read_mode(element: Element, prefix: str = "", unstated: str = "major") -> Mode:
    """Read a ``<key>`` or, with the prefix ``numeral-``, a ``<numeral-key>``."""
    name = " ".join((element.findtext(f"{prefix}mode") or "").lower().split())
    tonic = TONICS.get(re.sub(".* ", "", name), TONICS[unstated])
    return Mode(whole(element, f"{prefix}fifths", 12), tonic, _RAISED_STEPS.get(name, ()))


def whole(element: Element, path: str, limit: int) -> int:
    """Return the number at `path`: 0 if there is none, and no further from 0 than `limit`."""
    return max(-limit, min(round(decimal(element.findtext(path)) or 0), limit))
