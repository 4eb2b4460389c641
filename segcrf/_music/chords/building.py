"""Name a chord that is given by its tones."""

from collections.abc import Iterable

from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import KINDS

# What a chord is built on when no kind has exactly its tones, the most telling first.
_BASES = (
    *(
        "7",
        "maj7",
        "min7",
        "hdim7",
        "dim7",
        "minmaj7",
        "maj6",
        "min6",
        "dim6",
        "fr6",
        "ger6",
        "it6",
    ),
    *("maj", "min", "dim", "aug", "7sus4", "sus4", "sus2", "5"),
)


def chord_from_degrees(root: str, degrees: Iterable[str], bass: str | None = None) -> Chord:
    """Return the chord with these degrees above `root`: a kind, and the changes to it.

    >>> chord_from_degrees("C", ["1", "b3", "b5", "b7"]).quality
    'hdim7'
    >>> chord_from_degrees("C", ["1", "3", "b7", "b9"]).harte
    'C:7(*5,b9)'
    """
    tones = set(degrees)
    for name, kind in KINDS.items():
        if tones == set(kind.degrees):
            return Chord(root, name, bass)
    base = min(_BASES, key=lambda name: _distance(set(KINDS[name].degrees), tones))
    own = set(KINDS[base].degrees)
    changes = [*(f"*{degree}" for degree in own - tones), *(tones - own)]
    return Chord(root, base, bass, tuple(sorted(changes, key=_position)))


def degree_number(degree: str) -> int:
    """Return 9 for ``b9``, ``9`` or ``*9``."""
    return int(degree.lstrip("*#b"))


def _distance(own: set[str], tones: set[str]) -> int:
    """Leaving out a root or a perfect fifth is cheap; leaving out any other tone is not."""
    return sum(1 if degree in ("1", "5") else 9 for degree in own - tones) + 2 * len(tones - own)


def _position(change: str) -> tuple[int, bool, int]:
    return degree_number(change), not change.startswith("*"), change.count("#") - change.count("b")
