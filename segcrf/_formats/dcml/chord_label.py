"""Express a Roman numeral in DCML's harmony standard, such as ``#viio2/iv`` or ``V(64)``.

There, numerals in minor count in the natural scale, and a seventh is minor unless a sign says
otherwise. A change in parentheses is a note of the scale, counted from the root.
"""

from collections.abc import Sequence
from typing import NamedTuple

from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.numeral_text import SIXTH_NAMES, accidentals
from segcrf._music.chords.numerals import Numeral
from segcrf._music.chords.scales import SHARP, Scale, roman_letters
from segcrf._music.chords.spelling import degree_fifths
from segcrf._music.chords.stack import (
    DIMINISHED_SEVENTH,
    MAJOR_SEVENTH,
    PERFECT_FIFTH,
    Stack,
)

# An augmented sixth counts as an altered chord of the dominant's key: its numeral, form and
# change, and its root above the lower note of the augmented sixth.
_SIXTHS = {
    "it6": ("vii", "o", "b3", "#6"),
    "fr6": ("V", "", "b5", "#4"),
    "ger6": ("vii", "o", "b3", "#6"),
}

# The figures that can stand in the third's place, and how each says so.
_SUSPENSIONS = {"4": "4", "b4": "b4", "#2": "#2", "2": "^2", "b2": "^b2"}


class ChordLabel(NamedTuple):
    """The columns that describe a chord. Notes are counted in fifths from the local tonic."""

    chord: str
    special: str = ""
    numeral: str = ""
    form: str = ""
    figbass: str = ""
    changes: str = ""
    relativeroot: str = ""
    chord_type: str = ""
    chord_tones: str = ""  # from the bass
    added_tones: str = ""
    root: str = ""
    bass_note: str = ""


def chord_label(numeral: Numeral | None) -> ChordLabel:
    """Return the label of a numeral, or that of no chord."""
    if numeral is None:
        return ChordLabel("@none", numeral="@none")
    stack, key, scale, is_cadential = numeral
    target = degree_label(scale.tonic, key, is_minor=scale.is_minor) if numeral.is_applied else ""
    if is_cadential:
        label = ChordLabel("V(64)", numeral="V", changes="64", chord_type="M")
        return _with_notes(
            label, key, stack.bass, [stack.bass, stack.root, stack.root + stack.third]
        )
    label = (
        _augmented_sixth(numeral, target) if stack.augmented_sixth else _tertian(numeral, target)
    )
    return label._replace(chord=f"{label.chord}/{target}") if target else label


def degree_label(root: int, scale: Scale, *, is_minor: bool) -> str:
    """Return the numeral of a root, or of a key's tonic.

    >>> degree_label(5, Scale(0, is_minor=True), is_minor=True)
    '#vii'
    """
    step, sharps = scale.step(root)
    return accidentals(sharps) + roman_letters(step, is_minor=is_minor)


def _augmented_sixth(numeral: Numeral, target: str) -> ChordLabel:
    stack, name = numeral.stack, SIXTH_NAMES[numeral.stack.augmented_sixth]
    letters, form, change, root = _SIXTHS[stack.augmented_sixth]
    figures, dominant = _figures(stack), f"V/{target}" if target else "V"
    notes = [stack.root + degree_fifths(each) for each in KINDS[stack.augmented_sixth].degrees]
    first = notes.index(stack.bass)
    if figures:
        label = ChordLabel(name + figures, name, letters, form, figures, change, dominant, name)
    else:  # "It" alone would be in first inversion
        label = ChordLabel("viio(b3)/V", "", letters, form, "", change, dominant, form)
    turned = notes[first:] + notes[:first]
    return _with_notes(label, numeral.key, stack.root + degree_fifths(root), turned)


def _tertian(numeral: Numeral, target: str) -> ChordLabel:
    stack = numeral.stack
    letters = degree_label(stack.root, numeral.scale, is_minor=stack.is_minor)
    (form, chord_type), figures = _form(stack), _figures(stack)
    changes, tones, added = _changes(stack, numeral.scale)
    chord = letters + form + figures + (f"({changes})" if changes else "")
    upwards = sorted(tones, key=lambda number: (number // 2 - stack.inversion) % 4)
    return _with_notes(
        ChordLabel(chord, "", letters, form, figures, changes, target, chord_type),
        numeral.key,
        stack.root,
        [stack.root + tones[number] for number in upwards],
        [stack.root + interval for interval in added],
    )


def _changes(stack: Stack, scale: Scale) -> tuple[str, dict[int, int], list[int]]:
    """Return what stands in parentheses, the interval in each place, and the added intervals."""

    def figure(number: int, interval: int) -> str:
        return f"{accidentals((interval - scale.above(stack.root, number)) // SHARP)}{number}"

    tones, added, changes = stack.intervals, list(reversed(stack.added)), []
    if not (stack.is_diminished or stack.is_augmented or stack.fifth == PERFECT_FIFTH):
        changes.append((5, figure(5, stack.fifth)))
    held = next((each for each in added if figure(*each) in _SUSPENSIONS), None)
    for number in stack.omitted:
        if number == 3 and held:
            changes.append((held[0], _SUSPENSIONS[figure(*held)]))
            tones[number] = held[1]
            added.remove(held)
        else:
            changes.append((number, f"-{number}"))
            del tones[number]
    changes += [(number, f"+{figure(number, interval)}") for number, interval in added]
    changes.sort(key=lambda change: -change[0])
    return "".join(text for _, text in changes), tones, [interval for _, interval in added]


def _form(stack: Stack) -> tuple[str, str]:
    """Return the sign of the quality, and the name of the chord's type."""
    triad = "o" if stack.is_diminished else "+" if stack.is_augmented else ""
    third = "m" if stack.is_minor else "M"
    if stack.seventh is None:
        return triad, triad or third
    if stack.is_diminished:
        form = "o" if stack.seventh == DIMINISHED_SEVENTH else "%"
        return form, f"{form}7"
    form = triad + "M" * (stack.seventh == MAJOR_SEVENTH)
    return form, f"{form}7" if triad else f"{third}{form or 'm'}7"


def _figures(stack: Stack) -> str:
    return "2" if stack.figures == "42" else stack.figures


def _with_notes(
    label: ChordLabel, key: Scale, root: int, tones: Sequence[int], added: Sequence[int] = ()
) -> ChordLabel:
    def counted(*notes: int) -> str:
        return ", ".join(str(note - key.tonic) for note in notes)

    return label._replace(
        chord_tones=counted(*tones),
        added_tones=counted(*added),
        root=counted(root),
        bass_note=counted(tones[0]),
    )
