"""Find what each chord of a progression does in its key.

A chromatic chord is named by where it goes, so a progression is read from its end. The notations
for the result are elsewhere: `numeral_text` has RomanText's.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from segcrf._music.chords.chord import Chord
from segcrf._music.chords.scales import Scale
from segcrf._music.chords.spelling import degree_fifths, nearest_spelling, pitch_class
from segcrf._music.chords.stack import (
    DIMINISHED_SEVENTH,
    MAJOR_SEVENTH,
    MAJOR_THIRD,
    MINOR_THIRD,
    PERFECT_FIFTH,
    Stack,
    stack_of,
)

_TONIC, _SUPERTONIC, _SUBDOMINANT, _DOMINANT, _LEADING_TONE = map(degree_fifths, "12457")
_NEAPOLITAN, _FLAT_SIXTH = map(degree_fifths, ("b2", "b6"))
_RAISED_SECOND, _MAJOR_SIXTH, _RAISED_SIXTH = map(degree_fifths, ("#2", "6", "#6"))
_ENHARMONIC = 12
_CACHED = 1 << 14


class Numeral(NamedTuple):
    """A chord in a key. `scale` is the key that an applied chord borrows, and else `key`."""

    stack: Stack
    key: Scale
    scale: Scale
    is_cadential: bool = False  # the six-four before a dominant

    @property
    def degree(self) -> int:
        """The root's interval above the tonic of `scale`."""
        return self.stack.root - self.scale.tonic

    @property
    def is_applied(self) -> bool:
        return self.scale != self.key


def find_numerals(chords: Sequence[Chord], keys: Sequence[Scale]) -> list[Numeral | None]:
    """Return the numeral of each chord in the key beside it, or None for no chord."""
    numerals: list[Numeral | None] = []
    following = goal = None
    for chord, key in zip(reversed(chords), reversed(keys), strict=True):
        stack = _respelled(chord, key)
        if stack is None:
            numerals.append(None)
            continue
        if following and not _is_same(following.stack.root, stack.root):
            goal = following
        following = _numeral(stack, key, following, goal)
        numerals.append(following)
    return numerals[::-1]


@functools.lru_cache(_CACHED)
def _respelled(chord: Chord, key: Scale) -> Stack | None:
    """Return the chord's stack, on an enharmonic root if no analyst would count from its own."""
    stack = stack_of(chord)
    if stack is None:
        return None
    if stack.augmented_sixth:
        flattest, sharpest = -9, 2
    elif stack.is_diminished:
        flattest, sharpest = -3, 10
    else:
        flattest, sharpest = (-5, 7) if stack.is_minor else (-6, 6)
    root = stack.root
    while root - key.tonic > sharpest - key.is_minor:
        root -= _ENHARMONIC
    while root - key.tonic < flattest - key.is_minor:
        root += _ENHARMONIC
    return stack._replace(root=root)


@functools.lru_cache(_CACHED)
def _numeral(stack: Stack, key: Scale, following: Numeral | None, goal: Numeral | None) -> Numeral:
    """Read a chord, given the one `following` it, and the next with another root: its `goal`."""
    if stack.augmented_sixth:
        return _applied(stack, key, _FLAT_SIXTH, stack.root - _FLAT_SIXTH, None)
    if 3 in stack.omitted:
        stack = stack._replace(third=_implied_third(stack, key, following))
    if following and _is_cadential(stack, key, following.stack):
        return Numeral(stack, key, key, is_cadential=True)
    if stack.is_diminished:
        numeral = _as_leading_tone_chord(stack, key, goal)
    else:
        numeral = None if stack.is_minor else _as_dominant(stack, key, goal)
    return numeral or _as_supertonic(stack, key, goal) or Numeral(stack, key, key)


def _implied_third(stack: Stack, key: Scale, following: Numeral | None) -> int:
    """Return the third to which a suspension resolves, or else the one that the key suggests."""
    if following and _is_same(following.stack.root, stack.root):
        return following.stack.third
    is_minor = key.above(stack.root, 3) <= MINOR_THIRD and stack.root - key.tonic != _DOMINANT
    return MINOR_THIRD if is_minor else MAJOR_THIRD


def _is_cadential(stack: Stack, key: Scale, following: Stack) -> bool:
    return (
        stack == Stack(key.tonic, MINOR_THIRD if key.is_minor else MAJOR_THIRD, inversion=2)
        and following.root - key.tonic == _DOMINANT
        and not following.is_minor
        and following.inversion in (0, 3)
    )


def _as_dominant(stack: Stack, key: Scale, goal: Numeral | None) -> Numeral | None:
    """Return a major chord as an applied dominant or its tritone substitute, if it is one."""
    degree, target = stack.root - key.tonic, stack.root - _DOMINANT
    if degree == _DOMINANT or stack.seventh == MAJOR_SEVENTH:
        return None
    is_seventh, resolves = stack.is_dominant_seventh, _arrives(goal, target)
    if _is_diatonic(stack, key) and not (is_seventh and resolves):
        return None
    if degree == _TONIC and is_seventh and not key.is_minor:
        is_applied = goal is not None and _leaves_for_subdominant(goal, key)
    elif is_seventh and key.holds(target) and degree != _SUBDOMINANT:
        is_applied = True
    else:
        is_deceptive = (
            not key.is_minor and degree == MAJOR_THIRD and _arrives(goal, key.tonic + _SUBDOMINANT)
        )
        is_prolonged = degree != _TONIC and goal is not None and goal.scale.tonic == target
        is_remote = not key.holds(target) and not is_seventh  # bVII, bIII, bVI are mixture
        is_applied = (resolves or is_deceptive or is_prolonged) and not is_remote
    below = stack.root - _NEAPOLITAN
    substitutes = is_seventh and not stack.inversion and not key.holds(stack.root)
    if substitutes and degree != _FLAT_SIXTH and _arrives(goal, below):
        return _applied(stack, key, _NEAPOLITAN, below, goal)
    return _applied(stack, key, _DOMINANT, target, goal) if is_applied else None


def _leaves_for_subdominant(goal: Numeral, key: Scale) -> bool:
    """Tell V7/IV from the tonic of a blues, which goes to a seventh on IV, to V, or nowhere."""
    degree = goal.stack.root - key.tonic
    if degree == _SUBDOMINANT:
        return goal.is_applied or goal.key != key or not goal.stack.is_dominant_seventh
    return not (degree == _DOMINANT and goal.stack.is_dominant_seventh and not goal.stack.inversion)


def _as_leading_tone_chord(stack: Stack, key: Scale, goal: Numeral | None) -> Numeral | None:
    """Return a diminished chord as that on the leading tone of some key, if it is one."""
    degree, target = stack.root - key.tonic, stack.root - _LEADING_TONE
    if _is_diatonic(stack, key):
        return None
    if _arrives(goal, target):
        return _applied(stack, key, _LEADING_TONE, target, goal)
    if _as_supertonic(stack, key, goal):
        return None
    is_usual = key.holds(target) and degree != _SUPERTONIC
    if key.is_minor and degree == _MAJOR_SIXTH and stack.seventh != DIMINISHED_SEVENTH:
        return None  # it belongs to the melodic scale
    if goal and stack.seventh == DIMINISHED_SEVENTH and not (stack.added or stack.omitted):
        # Each of its tones can be the root. Where the given one leads nowhere, the goal chooses.
        for steps, interval in enumerate(stack.intervals.values()):
            other = stack.root + interval - _LEADING_TONE
            if not is_usual and _arrives(goal, other):
                turned = stack._replace(inversion=(stack.inversion - steps) % 4)
                return _applied(turned, key, _LEADING_TONE, other, goal)
        if degree in (_RAISED_SECOND, _RAISED_SIXTH) and _arrives(
            goal, stack.root - _RAISED_SECOND
        ):
            return None  # a common-tone chord
    return _applied(stack, key, _LEADING_TONE, target, goal) if is_usual else None


def _as_supertonic(stack: Stack, key: Scale, goal: Numeral | None) -> Numeral | None:
    """Return a chromatic minor chord as the ii before an applied dominant, if it is one."""
    if goal is None or goal.key != key or not goal.is_applied or _is_diatonic(stack, key):
        return None
    root = goal.scale.tonic + _SUPERTONIC
    is_minor = stack.is_minor and stack.seventh != DIMINISHED_SEVENTH
    if is_minor and goal.degree == _DOMINANT and _is_same(stack.root, root):
        return Numeral(stack._replace(root=root), key, goal.scale)
    return None


def _applied(stack: Stack, key: Scale, degree: int, target: int, goal: Numeral | None) -> Numeral:
    """Return the chord on a `degree` of the key of `target`, which is spelled to suit `key`."""
    tonic = nearest_spelling(pitch_class(target), key.tonic + (-0.5 if key.is_minor else 0.5))
    stack = stack._replace(root=tonic + degree)
    if tonic == key.tonic:
        return Numeral(stack, key, key)
    is_minor = key.above(tonic, 3) <= MINOR_THIRD and tonic - key.tonic != _DOMINANT
    if goal and _is_same(goal.stack.root, tonic) and goal.stack.fifth == PERFECT_FIFTH:
        passes_on = goal.is_applied or goal.stack.is_dominant_seventh
        is_minor = goal.stack.is_minor or (is_minor and passes_on)
    return Numeral(stack, key, Scale(tonic, is_minor))


def _is_diatonic(stack: Stack, key: Scale) -> bool:
    """Return whether the key has the tones that count. In minor it has the leading tone too."""
    tones = (stack.root + each for n, each in stack.intervals.items() if n not in stack.omitted)
    return all(key.holds(tone) or tone - key.tonic == _LEADING_TONE for tone in tones)


def _arrives(goal: Numeral | None, root: int) -> bool:
    """Return whether `goal` is on `root`. A cadential six-four stands for its dominant."""
    if goal is None:
        return False
    return _is_same(goal.stack.bass if goal.is_cadential else goal.stack.root, root)


def _is_same(note: int, other: int) -> bool:
    return pitch_class(note - other) == 0
