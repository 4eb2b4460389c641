"""The scale of a key, and what the notations for Roman numerals have in common."""

from typing import NamedTuple

from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import degree_fifths, degree_name, note_name

NUMERAL = "VII|VI|V|IV|III|II|I|vii|vi|v|iv|iii|ii|i"
SHARP = 7  # what a sharp adds on the line of fifths

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
# The bass of each position, above the lower note of the augmented sixth. Root position has the
# raised fourth of the key in the bass, or for the French sixth its second.
SIXTH_BASSES = {
    "it6": ("#6", "1", "3"),
    "fr6": ("#4", "#6", "1", "3"),
    "ger6": ("#6", "1", "3", "5"),
}


class Scale(NamedTuple):
    """A tonic, on the line of fifths, and a mode."""

    tonic: int
    is_minor: bool

    def note(self, step: int) -> int:
        """Return a step of the major or natural minor scale; the tonic is step 1."""
        interval = degree_fifths(str((step - 1) % 7 + 1))
        return self.tonic + interval - SHARP * (self.is_minor and interval > 2)

    def above(self, root: int, number: int) -> int:
        """Return the interval from `root` to the note of the scale that is its `number`."""
        return self.note(self.step(root)[0] + number - 1) - root

    def step(self, note: int) -> tuple[int, int]:
        """Return the step that has the letter of `note`, and by how many sharps they differ."""
        step = int(degree_name(note - self.tonic).lstrip("#b"))
        return step, (note - self.note(step)) // SHARP

    def holds(self, note: int) -> bool:
        """Return whether `note` is one of the seven."""
        return -1 <= note - self.signature <= 5

    @property
    def signature(self) -> int:
        """The sharps of the key signature, or minus its flats."""
        return self.tonic - 3 * self.is_minor


def step_of(numeral: str) -> int:
    """Return 4 for ``IV`` or ``iv``."""
    return _NUMERALS.index(numeral.upper()) + 1


def roman_letters(step: int, *, is_minor: bool) -> str:
    """Return ``IV`` for 4, or ``iv``."""
    return _NUMERALS[step - 1].lower() if is_minor else _NUMERALS[step - 1]


def sharps_in(accidentals: str) -> int:
    """Count sharps as 1, and flats, written ``b`` or ``-``, as -1."""
    return 2 * accidentals.count("#") - len(accidentals)


def degree(number: int, interval: int) -> str:
    """Return Harte's name for an interval with a given number, which may be above 7."""
    return degree_name(interval)[:-1] + str(number)


def triad(numeral: str, sign: str) -> dict[int, int]:
    """Return the intervals, by number, of a triad whose `sign` is ``o``, ``+`` or nothing."""
    third = "b3" if sign == "o" or (numeral.islower() and sign != "+") else "3"
    fifth = {"o": "b5", "+": "#5"}.get(sign, "5")
    return {1: 0, 3: degree_fifths(third), 5: degree_fifths(fifth)}


def scale_interval(key: Scale, root: int, number: int) -> int:
    """Return the interval above `root` that a bare figure means: that of the scale.

    Over a chromatic root that may be no interval in use, and then the nearest one is taken.
    """
    interval, plain = key.above(root, number), degree_fifths(str((number - 1) % 7 + 1))
    if (number - 1) % 7 + 1 == 4:
        return min(max(interval, plain), plain + SHARP)
    return min(max(interval, plain - SHARP), plain)


def augmented_sixth(key: Scale, kind: str, position: int | None = None) -> Chord:
    """Return an augmented sixth of `key`. Its usual bass is the lowered sixth of the scale."""
    root, basses = key.tonic + degree_fifths("b6"), SIXTH_BASSES[kind]
    bass = "1" if position is None else basses[position % len(basses)]
    return Chord(note_name(root), kind, note_name(root + degree_fifths(bass)))


def cadential_six_four(key: Scale) -> Chord:
    """Return the tonic triad over its fifth."""
    return Chord(note_name(key.tonic), "min" if key.is_minor else "maj", note_name(key.note(5)))
