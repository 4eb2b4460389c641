"""Express a chord's tones as one of MusicXML's kinds, and the degrees that change it."""

import functools
from typing import NamedTuple

from segcrf._music.chords.building import degree_number
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kind_words import KIND_DEGREES
from segcrf._music.chords.stack import degrees_of

_UNUSED = ("dominant-seventh", "Neapolitan", "Tristan", "pedal", "other")
_SIXTHS = ("Italian", "French", "German")
_WITHOUT_THIRDS = ("suspended-second", "suspended-fourth", "power")
_EXACT = {frozenset(degrees): word for word, degrees in KIND_DEGREES.items() if word not in _UNUSED}


class ChangedKind(NamedTuple):
    """A value of ``<kind>``, with degrees as Harte writes them."""

    word: str
    subtracted: tuple[str, ...]
    added: tuple[str, ...]


def exact_kind(chord: Chord) -> str | None:
    """Return the word that says all of the chord's tones, if there is one."""
    return _EXACT.get(frozenset(degrees_of(chord)))


@functools.cache
def nearest_kind(degrees: tuple[str, ...], *, is_stacked: bool = False) -> ChangedKind:
    """Return the kind that needs the fewest changes; if `is_stacked`, one that is all thirds.

    Programs disagree on the root of an augmented sixth's kind, and on the size of an added
    seventh. So neither is used.

    >>> nearest_kind(("1", "4", "5", "b7"))
    ChangedKind(word='dominant', subtracted=('3',), added=('4',))
    """
    candidates = [
        ChangedKind(
            word,
            tuple(degree for degree in KIND_DEGREES[word] if degree not in degrees),
            tuple(degree for degree in degrees if degree not in KIND_DEGREES[word]),
        )
        for word in _EXACT.values()
        if word not in _SIXTHS and not (is_stacked and word in _WITHOUT_THIRDS)
    ]
    return min(candidates, key=_cost)


def _cost(kind: ChangedKind) -> tuple[bool, int]:
    adds_seventh = any(degree_number(degree) == 7 for degree in kind.added)
    return adds_seventh, 3 * len(kind.subtracted) + 2 * len(kind.added)
