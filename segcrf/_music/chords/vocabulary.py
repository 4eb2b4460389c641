"""The labels that a model chooses among, as data.

A label is a quality on one of 12 roots, and its number is ``12 * quality + root``. Where a
vocabulary has a no-chord label, that one comes last.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from segcrf._music.chords.kinds import KINDS, NO_CHORD
from segcrf._music.chords.spelling import degree_fifths, pitch_class
from segcrf._support.errors import ArgumentError

FAMILIES = ("triad", "augmented-sixth", "suspended-power")
ROLES = ("root", "third", "fifth", "added")


@dataclass(frozen=True)
class Quality:
    """A label without its root.

    Parameters
    ----------
    name : str
        Names the quality's weights.
    roles : mapping of str to tuple of int
        For each of ``root``, ``third``, ``fifth`` and ``added`` that the quality has, the
        semitones above the root that fill the role. Any one of them is enough.
    family : str
        ``triad``, ``augmented-sixth`` or ``suspended-power``: which templates apply.
    kinds : tuple of str
        The values of `Chord.quality` that this label stands for. Among several, the notes
        decide. If it is left out, `name` is the one kind; if segcrf has no kind of that name
        either, chords are named by their tones, as in ``C:aug(b7)``.

    Examples
    --------
    >>> Quality("aug7", {"root": (0,), "third": (4,), "fifth": (8,), "added": (10,)}).intervals
    (0, 4, 8, 10)
    """

    name: str
    roles: Mapping[str, tuple[int, ...]]
    family: str = "triad"
    kinds: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "roles", {r: tuple(v) for r, v in dict(self.roles).items()})
        own_kind = (self.name,) if self.name in KINDS else ()
        object.__setattr__(self, "kinds", tuple(self.kinds) or own_kind)
        steps = [step for role in self.roles.values() for step in role]
        if not isinstance(self.name, str) or self.name in ("", NO_CHORD):
            raise ArgumentError(f"{self.name!r} cannot name a quality")
        if not set(self.roles) <= set(ROLES) or self.roles.get("root") != (0,):
            raise ArgumentError(f"quality {self.name!r}: roles are among {ROLES}, with root (0,)")
        if not all(self.roles.values()) or not all(type(s) is int and 0 <= s < 12 for s in steps):
            raise ArgumentError(f"quality {self.name!r}: each role takes semitones from 0 to 11")
        if self.family not in FAMILIES:
            raise ArgumentError(f"quality {self.name!r}: family must be one of {FAMILIES}")
        if not set(self.kinds) <= set(KINDS):
            raise ArgumentError(f"quality {self.name!r}: kinds are among {', '.join(KINDS)}")

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def intervals(self) -> tuple[int, ...]:
        """The semitones above the root of every chord tone."""
        return tuple(sorted({step for role in self.roles.values() for step in role}))


@dataclass(frozen=True)
class Vocabulary:
    """The qualities of a model, in the order of its labels."""

    qualities: tuple[Quality, ...]
    has_no_chord: bool = False

    @property
    def n_labels(self) -> int:
        return 12 * len(self.qualities) + self.has_no_chord

    @property
    def no_chord(self) -> int:
        """The number that stands for no chord, whether or not a model can choose it."""
        return 12 * len(self.qualities)

    @cached_property
    def chord_tones(self) -> NDArray[np.bool_]:
        """Whether a label (axis 0, no chord included) holds a pitch class (axis 1)."""
        tones = np.zeros((self.no_chord + 1, 12), dtype=bool)
        for index, quality in enumerate(self.qualities):
            for root in range(12):
                tones[12 * index + root, (root + np.array(quality.intervals)) % 12] = True
        return tones


def _quality(name: str, family: str, roles: str, *kinds: str) -> Quality:
    """Build a quality from kinds whose degrees fill `roles`, in that order."""
    kinds = kinds or (name,)
    columns = zip(*(KINDS[kind].degrees for kind in kinds), strict=True)
    steps = [tuple(sorted({pitch_class(degree_fifths(d)) for d in column})) for column in columns]
    return Quality(name, dict(zip(roles.split(), steps, strict=True)), family, kinds)


_THREE, _FOUR = "root third fifth", "root third fifth added"

# A suspension takes the third's role, and an augmented sixth that of the added tone.
QUALITIES = {
    quality.name: quality
    for quality in (
        *(_quality(name, "triad", _THREE) for name in ("maj", "min", "dim", "aug")),
        *(_quality(f"{m}add4", "triad", "root third added fifth") for m in ("maj", "min", "dim")),
        *(_quality(name, "triad", _FOUR) for name in ("maj6", "min6", "dim6")),
        *(_quality(n, "triad", _FOUR) for n in ("7", "maj7", "min7", "hdim7", "dim7", "minmaj7")),
        _quality("majadd7", "triad", _FOUR, "7", "maj7"),
        _quality("minadd7", "triad", _FOUR, "min7", "minmaj7"),
        _quality("dimadd7", "triad", _FOUR, "hdim7", "dim7"),
        _quality("it6", "augmented-sixth", "root third added"),
        _quality("fr6", "augmented-sixth", _FOUR),
        _quality("ger6", "augmented-sixth", _FOUR),
        _quality("sus2", "suspended-power", _THREE),
        _quality("sus4", "suspended-power", _THREE),
        _quality("7sus4", "suspended-power", _FOUR),
        _quality("5", "suspended-power", "root fifth"),
    )
}

GROUPS = {
    "triads": tuple(
        mode + added for mode in ("maj", "min", "dim") for added in ("", "add4", "6", "add7")
    ),
    "augmented-sixths": ("it6", "fr6", "ger6"),
    "suspended-power": ("sus2", "sus4", "7sus4", "5"),
    "sevenths": ("7", "maj7", "min7", "hdim7", "dim7", "minmaj7"),
}


def build_vocabulary(parts: str | Iterable[str | Quality]) -> Vocabulary:
    """Join groups, named qualities, `Quality` objects and ``N``; a string is split at commas.

    >>> build_vocabulary("triads,augmented-sixths,suspended-power").n_labels
    228
    """
    listed = [part.strip() for part in parts.split(",")] if isinstance(parts, str) else list(parts)
    chosen: dict[str, Quality] = {}
    for part in listed:
        for quality in _expand(part):
            if chosen.setdefault(quality.name, quality) != quality:
                raise ArgumentError(f"vocabulary: two different qualities are named {quality.name}")
    if not chosen:
        raise ArgumentError("vocabulary: needs at least one quality")
    return Vocabulary(tuple(chosen.values()), NO_CHORD in listed)


def _expand(part: str | Quality) -> list[Quality]:
    if isinstance(part, Quality):
        return [part]
    if part == NO_CHORD:
        return []
    if part not in GROUPS and part not in QUALITIES:
        known = ", ".join([*GROUPS, *QUALITIES, NO_CHORD])
        raise ArgumentError(f"vocabulary: {part!r} is not one of {known}")
    return [QUALITIES[name] for name in GROUPS.get(part, (part,))]
