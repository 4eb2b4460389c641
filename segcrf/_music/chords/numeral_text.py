"""Write a Roman numeral in RomanText's syntax, such as ``V65/V`` or ``I[no3][add4]``.

As in figured bass, a figure means the note of the scale, and an accidental changes that note.
"""

import functools

from segcrf._music.chords.numerals import Numeral
from segcrf._music.chords.scales import SHARP, Scale, roman_letters
from segcrf._music.chords.spelling import degree_fifths
from segcrf._music.chords.stack import (
    DIMINISHED_SEVENTH,
    MINOR_SEVENTH,
    PERFECT_FIFTH,
    Stack,
)

SIXTH_NAMES = {"it6": "It", "fr6": "Fr", "ger6": "Ger"}


@functools.lru_cache(1 << 12)
def numeral_text(numeral: Numeral | None) -> str:
    """Return the numeral, or nothing for no chord."""
    if numeral is None:
        return ""
    stack, key, scale, is_cadential = numeral
    target = f"/{_root(scale.tonic, key, is_minor=scale.is_minor)}" if numeral.is_applied else ""
    if is_cadential:
        return "Cad64"
    if stack.augmented_sixth:
        return f"{SIXTH_NAMES[stack.augmented_sixth]}{stack.figures or '53'}{target}"
    if stack == Stack(scale.tonic + degree_fifths("b2"), inversion=1):
        return f"N6{target}"
    root = _root(stack.root, scale, is_minor=stack.is_minor)
    is_minor_seventh = stack.is_minor and not stack.is_diminished and stack.seventh is not None
    if is_minor_seventh and scale.above(stack.root, 7) == DIMINISHED_SEVENTH:
        # Readers differ on this seventh, and no sign settles it. In its own key there is no doubt.
        return f"i{_figures(stack, Scale(stack.root, is_minor=True))}/{root}{target}"
    return root + _figures(stack, scale) + target


def accidentals(sharps: int) -> str:
    """Return ``#`` for each sharp, or ``b`` for each flat."""
    return "#" * sharps + "b" * -sharps


def _root(root: int, scale: Scale, *, is_minor: bool) -> str:
    """In minor, lower case raises the sixth and seventh steps, and a flat takes that back."""
    step, sharps = scale.step(root)
    if scale.is_minor and step >= 6 and (sharps < 0 or (is_minor and sharps < 2)):
        sharps -= 1
    return accidentals(sharps) + roman_letters(step, is_minor=is_minor)


def _figures(stack: Stack, scale: Scale) -> str:
    sign, fifth, seventh = _sign(stack, scale)
    figures, added = stack.figures, list(stack.added)
    if figures == "7" and sign != "d":
        for number in (9, 11, 13):
            if (tone := (number, scale.above(stack.root, number))) not in added:
                break
            figures = str(number)
            added.remove(tone)
    altered = {5: stack.fifth - fifth, 7: 0 if stack.seventh is None else stack.seventh - seventh}
    changes = [
        *(f"{accidentals(change // SHARP)}{n}" for n, change in altered.items() if change),
        *(f"no{number}" for number in stack.omitted),
        *(f"add{accidentals(scale.step(stack.root + each)[1])}{n}" for n, each in added),
    ]
    return sign + figures + "".join(f"[{change}]" for change in changes)


def _sign(stack: Stack, scale: Scale) -> tuple[str, int, int]:
    """Return the sign of the quality, and the fifth and seventh that a reader takes it to mean."""
    diatonic = scale.above(stack.root, 7)
    if stack.is_diminished:
        is_half = stack.seventh not in (None, DIMINISHED_SEVENTH)
        return (
            ("ø", stack.fifth, MINOR_SEVENTH) if is_half else ("o", stack.fifth, DIMINISHED_SEVENTH)
        )
    if stack.is_augmented:
        return "+", stack.fifth, diatonic
    if stack.is_minor:
        return "", PERFECT_FIFTH, MINOR_SEVENTH
    if stack.is_dominant_seventh and diatonic != MINOR_SEVENTH:
        return "d", PERFECT_FIFTH, MINOR_SEVENTH
    return "", PERFECT_FIFTH, diatonic
