"""Express a chord as a token of ``**mxhm``, and a Roman numeral as one of ``**harm``."""

from segcrf._formats.musicxml.chord_kinds import exact_kind
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.numerals import Numeral
from segcrf._music.chords.scales import SHARP, Scale, roman_letters
from segcrf._music.chords.spelling import degree_fifths
from segcrf._music.chords.stack import PERFECT_FIFTH

_SIXTHS = {"it6": "Lt", "fr6": "Fr", "ger6": "Gn"}
_POSITIONS = "abcd"
# The letters of an interval's size, by its sharps above a major interval and above a perfect one.
_IMPERFECT_SIZES = {-3: "DD", -2: "D", -1: "m", 0: "M", 1: "A", 2: "AA"}
_PERFECT_SIZES = {-2: "DD", -1: "D", 0: "P", 1: "A", 2: "AA"}


def chord_token(chord: Chord) -> str:
    """Return a chord in the words of MusicXML, or as on a lead sheet if they have none for it.

    >>> chord_token(Chord("Bb", "min7", "Ab")), chord_token(Chord("G", "7sus4"))
    ('B- minor-seventh/A-', 'G7sus4')
    """
    if chord.root is None or chord.bass is None:
        return "N.C."
    if (word := exact_kind(chord)) is None:
        return chord.symbol
    root, bass = (name.replace("b", "-") for name in (chord.root, chord.bass))
    return f"{root} {word}" + (f"/{bass}" if bass != root else "")


def numeral_token(numeral: Numeral | None) -> str:
    """Return a numeral such as ``V7b/V``, or a rest for no chord.

    ``**harm`` cannot omit a tone, so a suspension is written as the chord with that tone added.
    """
    if numeral is None:
        return "r"
    stack, key, scale, _ = numeral
    target = f"/{_root(scale.tonic, key, is_minor=scale.is_minor)}" if numeral.is_applied else ""
    position = _POSITIONS[stack.inversion]
    if stack.augmented_sixth:
        return _SIXTHS[stack.augmented_sixth] + position + target
    sign = "o" if stack.is_diminished else "+" if stack.is_augmented else ""
    intervals = [
        *([] if sign or stack.fifth == PERFECT_FIFTH else [(5, stack.fifth)]),
        *([] if stack.seventh is None else [(7, stack.seventh)]),
        # A ninth would bring a seventh with it, and a thirteenth an eleventh.
        *((_figure(number, numeral), interval) for number, interval in stack.added),
    ]
    figures = "".join(_interval(*each, stack.root, scale) for each in intervals)
    root = _root(stack.root, scale, is_minor=stack.is_minor)
    return ("N" if root == "-II" else root) + sign + figures + position.strip("a") + target


def _root(root: int, scale: Scale, *, is_minor: bool) -> str:
    """Numerals in minor count in the harmonic scale."""
    step, sharps = scale.step(root)
    sharps -= scale.is_minor and step == 7
    return "#" * sharps + "-" * -sharps + roman_letters(step, is_minor=is_minor)


def _figure(number: int, numeral: Numeral) -> int:
    numbers = {*numeral.stack.intervals, *(each for each, _ in numeral.stack.added)}
    return number if number < 8 or numbers >= set(range(7, number, 2)) else number - 7


def _interval(number: int, interval: int, root: int, scale: Scale) -> str:
    """Return a figure, after its size unless every form of the scale gives that."""
    step, sharps = scale.step(root + interval)
    if not sharps and not (scale.is_minor and step == 7) and scale.holds(root):
        return str(number)
    plain = degree_fifths(str(number))
    sizes = _PERFECT_SIZES if abs(plain) < 2 else _IMPERFECT_SIZES
    return f"{sizes.get((interval - plain) // SHARP, '')}{number}"
