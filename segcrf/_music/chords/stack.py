"""A chord as Roman numerals see it: a stack of thirds in an inversion, with changes to it.

Notes and intervals are positions on the line of fifths.
"""

from typing import NamedTuple

from segcrf._music.chords.building import degree_number
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS, KINDS
from segcrf._music.chords.scales import SIXTH_BASSES, degree
from segcrf._music.chords.spelling import degree_fifths, note_fifths, pitch_class

MAJOR_THIRD, MINOR_THIRD = degree_fifths("3"), degree_fifths("b3")
PERFECT_FIFTH, DIMINISHED_FIFTH, AUGMENTED_FIFTH = map(degree_fifths, ("5", "b5", "#5"))
MAJOR_SEVENTH, MINOR_SEVENTH, DIMINISHED_SEVENTH = map(degree_fifths, ("7", "b7", "bb7"))

# The name of each number of semitones above a bass on which a stack is built anew.
_PLAIN_DEGREES = ("1", "b2", "2", "b3", "3", "4", "#4", "5", "b6", "6", "b7", "7")
_EXTENDED_DEGREES = ("1", "b9", "9", "b3", "3", "11", "#11", "5", "b13", "13", "b7", "7")


class Stack(NamedTuple):
    """A triad or a seventh chord, or else an augmented sixth.

    A tone that is `omitted` still has an interval: the third gives the numeral its case.
    """

    root: int
    third: int = MAJOR_THIRD
    fifth: int = PERFECT_FIFTH
    seventh: int | None = None
    inversion: int = 0
    omitted: tuple[int, ...] = ()  # of the numbers 1, 3 and 5
    added: tuple[tuple[int, int], ...] = ()  # numbers, each with its interval
    augmented_sixth: str = ""  # its kind. The root is then the lower note of that interval.

    @property
    def is_minor(self) -> bool:
        return self.third == MINOR_THIRD

    @property
    def is_diminished(self) -> bool:
        return self.is_minor and self.fifth == DIMINISHED_FIFTH

    @property
    def is_augmented(self) -> bool:
        return not self.is_minor and self.fifth == AUGMENTED_FIFTH

    @property
    def is_dominant_seventh(self) -> bool:
        return not self.is_minor and self.seventh == MINOR_SEVENTH

    @property
    def intervals(self) -> dict[int, int]:
        """The root, third, fifth and any seventh by their numbers, omitted or not."""
        triad = {1: 0, 3: self.third, 5: self.fifth}
        return triad if self.seventh is None else {**triad, 7: self.seventh}

    @property
    def degrees(self) -> tuple[str, ...]:
        """The tones that sound, as Harte writes them."""
        kept = (each for each in self.intervals.items() if each[0] not in self.omitted)
        return tuple(degree(*each) for each in (*kept, *self.added))

    @property
    def bass(self) -> int:
        if self.augmented_sixth:
            return self.root + degree_fifths(SIXTH_BASSES[self.augmented_sixth][self.inversion])
        return self.root + self.intervals[2 * self.inversion + 1]

    @property
    def figures(self) -> str:
        """The figures of the inversion, such as ``65``."""
        is_triad = self.seventh is None and self.augmented_sixth in ("", "it6")
        return (("", "6", "64") if is_triad else ("7", "65", "43", "42"))[self.inversion]


def degrees_of(chord: Chord) -> tuple[str, ...]:
    """Return the degrees of a chord's tones, as Harte writes them."""
    degrees = dict.fromkeys((*KINDS[chord.quality].degrees, *chord.degrees))
    return tuple(each for each in degrees if each[0] != "*" and f"*{each}" not in degrees)


def stack_of(chord: Chord) -> Stack | None:
    """Return a stack with the chord's tones and bass, or None for no chord.

    Figures can put only a root, third, fifth or seventh in the bass. Any other bass is taken for
    the root, so that F/G is an eleventh on G without its third and fifth.

    >>> stack_of(Chord("C", "maj", "Bb")).figures, stack_of(Chord("F", "maj", "G")).omitted
    ('42', (3, 5))
    """
    if chord.root is None or chord.bass is None:
        return None
    root, bass = note_fifths(chord.root), note_fifths(chord.bass)
    degrees = list(degrees_of(chord))
    if chord.quality in AUGMENTED_SIXTHS and not chord.degrees:
        stacks = [
            Stack(root, inversion=inversion, augmented_sixth=chord.quality)
            for inversion in range(len(degrees))
        ]
    else:
        under = {10: ["b7"], 11: ["7"]}.get(pitch_class(bass - root), [])
        has_seventh = any(degree_number(each) == 7 for each in degrees)
        stack = _stacked(root, degrees if has_seventh else degrees + under)
        stacks = [
            stack._replace(inversion=number // 2)
            for number in stack.intervals
            if number not in stack.omitted
        ]
    inverted = (stack for stack in stacks if pitch_class(stack.bass - bass) == 0)
    semitones = {0, *(pitch_class(root + degree_fifths(each) - bass) for each in degrees)}
    return next(inverted, None) or _stacked(bass, _degrees_of(semitones))


def _stacked(root: int, degrees: list[str]) -> Stack:
    """Give each place in the stack the first degree that can fill it. The others are added."""
    fits: dict[int, tuple[str, ...]] = {
        1: ("1",),
        3: ("3", "b3"),
        5: ("5", "b5", "#5"),
        7: ("7", "b7", "bb7"),
    }
    if {"b3", "b5"} <= set(degrees):
        fits[7] = ("b7", "bb7")  # no notation has a sign for the major one
    places: dict[int, int] = {}
    added = []
    for name in degrees:
        number = degree_number(name)
        if number not in places and name in fits.get(number, ()):
            places[number] = degree_fifths(name)
        else:
            added.append((number, degree_fifths(name)))
    return Stack(
        root,
        places.get(3, MAJOR_THIRD),
        places.get(5, DIMINISHED_FIFTH if places.get(7) == DIMINISHED_SEVENTH else PERFECT_FIFTH),
        places.get(7),
        omitted=tuple(number for number in (1, 3, 5) if number not in places),
        added=tuple(sorted(added)),
    )


def _degrees_of(semitones: set[int]) -> list[str]:
    """Name semitones above a root, so that as many as can be are in a stack of thirds."""
    names = list(_EXTENDED_DEGREES if semitones & {10, 11} else _PLAIN_DEGREES)
    if {3, 4} <= semitones:
        names[3] = "#9"
    if {10, 11} <= semitones:
        names[11] = "b8"
    if 7 not in semitones and 4 in semitones:
        names[8] = "#5"
    elif 7 not in semitones and 3 in semitones:
        names[6] = "b5"
    degrees: list[str] = []
    for name in (names[each] for each in sorted(semitones)):
        number = degree_number(name)
        if number in map(degree_number, degrees):  # a step in two forms is both a 2 and a 9
            number += 7 if number < 8 else -7
        degrees.append(degree(number, degree_fifths(name)))
    return degrees
