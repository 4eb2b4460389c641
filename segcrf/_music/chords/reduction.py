"""Find the label of a vocabulary that stands for a chord.

The root never changes, and the bass plays no part. The chord is simplified step by step, and the
first form that the vocabulary has is taken:

1. the chord as it is;
2. with an omitted root or fifth put back;
3. without its extensions, from the highest down;
4. without its added seconds, fourths and sixths;
5. without its seventh;
6. steps 2 to 5 again with a perfect fifth, an augmented sixth being read as a seventh.

No step changes or supplies a third, so a suspended or power chord never becomes a triad.
"""

from collections.abc import Iterator
from functools import lru_cache

from segcrf._music.chords.building import degree_number
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS, KINDS
from segcrf._music.chords.spelling import degree_fifths, pitch_class
from segcrf._music.chords.vocabulary import Quality, Vocabulary

_KINDS_BY_SPELLING = {
    frozenset(map(degree_fifths, kind.degrees)): name for name, kind in KINDS.items()
}


def label_of(chord: Chord, vocabulary: Vocabulary) -> int | None:
    """Return the number of the label that stands for `chord`, or None if it stays unscored.

    >>> from segcrf._music.chords.vocabulary import build_vocabulary
    >>> vocabulary = build_vocabulary("maj,min")
    >>> label_of(Chord("D", "min7"), vocabulary), label_of(Chord("D", "sus4"), vocabulary)
    (14, None)
    """
    root = chord.root_pitch_class
    if root is None:
        return vocabulary.no_chord if vocabulary.has_no_chord else None
    for kind, semitones in _forms(chord.quality, chord.degrees):
        # Where two labels stand for a kind, the one that says more wins.
        matches = [
            (len(quality.kinds) or len(KINDS), index)
            for index, quality in enumerate(vocabulary.qualities)
            if (kind in quality.kinds if quality.kinds else _has_tones(quality, semitones))
        ]
        if matches:
            return 12 * min(matches)[1] + root
    return None


def _has_tones(quality: Quality, semitones: frozenset[int]) -> bool:
    fills_every_role = all(semitones.intersection(role) for role in quality.roles.values())
    return fills_every_role and semitones.issubset(quality.intervals)


@lru_cache(maxsize=1024)
def _forms(kind: str, changes: tuple[str, ...]) -> tuple[tuple[str | None, frozenset[int]], ...]:
    """Return the kind, if it has one, and the semitones of each simplification in turn."""
    spellings = (frozenset(map(degree_fifths, form)) for form in _simplify(kind, changes))
    return tuple(
        (_KINDS_BY_SPELLING.get(spelling), frozenset(map(pitch_class, spelling)))
        for spelling in dict.fromkeys(spellings)
    )


def _simplify(kind: str, changes: tuple[str, ...]) -> Iterator[set[str]]:
    own = set(KINDS[kind].degrees)
    omitted = {change[1:] for change in changes if change.startswith("*")}
    degrees = (own | {change for change in changes if not change.startswith("*")}) - omitted
    yield degrees
    degrees = degrees | {"1"}
    if not _numbered(degrees, 5):
        degrees |= _numbered(own, 5)
    if kind in AUGMENTED_SIXTHS:
        yield own
        yield from _thin({"1", "3", "5", "b7"})
    else:
        yield from _thin(degrees)
        yield from _thin(degrees - _numbered(degrees, 5) | {"5"})


def _thin(degrees: set[str]) -> Iterator[set[str]]:
    """Yield `degrees`, then drop one number after another until three tones at most are left."""
    yield degrees
    # Where there is no third, the fourth or else the second stands in for it.
    essential = _numbered(degrees, 3) or _numbered(degrees, 4) or _numbered(degrees, 2)
    for number in (13, 12, 11, 10, 9, 8, 2, 4, 6, 7):
        degrees = degrees - _numbered(degrees, number) | essential
        yield degrees


def _numbered(degrees: set[str], number: int) -> set[str]:
    return {degree for degree in degrees if degree_number(degree) == number}
