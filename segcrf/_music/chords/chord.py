"""A spelled chord, and its Harte and lead-sheet names."""

from dataclasses import dataclass, replace

from segcrf._music.chords.kinds import EXTENDED, KINDS, NO_CHORD
from segcrf._music.chords.spelling import (
    degree_fifths,
    degree_name,
    note_fifths,
    note_name,
    pitch_class,
)
from segcrf._support.errors import ArgumentError


@dataclass(frozen=True)
class Chord:
    """A spelled chord, or no chord.

    Parameters
    ----------
    root : str or None
        A note name such as ``"Db"``; None for no chord. For an augmented sixth, the lower note
        of that interval.
    quality : str
        A name such as ``"maj"``, ``"min7"`` or ``"ger6"``; ``"N"`` for no chord.
    bass : str or None
        A note name. The root, if it is left out.
    degrees : tuple of str
        Changes to the quality, as Harte writes them: ``"b9"`` adds a tone, ``"*5"`` omits one.

    Examples
    --------
    >>> chord = Chord("Bb", "min7", "Ab")
    >>> chord.symbol, chord.harte, chord.tones
    ('Bbm7/Ab', 'Bb:min7/b7', ('Bb', 'Db', 'F', 'Ab'))
    >>> Chord("D", "min7", degrees=("9",)).symbol
    'Dm9'
    """

    root: str | None
    quality: str
    bass: str | None = None
    degrees: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.root is None:
            if self.quality != NO_CHORD or self.bass or self.degrees:
                raise ArgumentError("a chord without a root is written Chord(None, 'N')")
            return
        if self.quality not in KINDS:
            raise ArgumentError(f"quality {self.quality!r} is not one of {', '.join(KINDS)}")
        object.__setattr__(self, "bass", self.bass or self.root)
        object.__setattr__(self, "degrees", tuple(self.degrees))
        for name in (self.root, self.bass or self.root):
            note_fifths(name)
        for degree in self.degrees:
            degree_fifths(degree.removeprefix("*"))

    def __str__(self) -> str:
        return self.symbol

    @property
    def root_pitch_class(self) -> int | None:
        """The root, from 0 for C to 11 for B; None for no chord."""
        return None if self.root is None else pitch_class(note_fifths(self.root))

    @property
    def bass_pitch_class(self) -> int | None:
        """The bass, from 0 for C to 11 for B; None for no chord."""
        return None if self.bass is None else pitch_class(note_fifths(self.bass))

    @property
    def tones(self) -> tuple[str, ...]:
        """The names of the chord's tones, from the root up."""
        if self.root is None:
            return ()
        degrees = (*KINDS[self.quality].degrees, *self.degrees)
        kept = [d for d in degrees if d[0] != "*" and f"*{d}" not in degrees]
        return tuple(note_name(note_fifths(self.root) + degree_fifths(d)) for d in kept)

    @property
    def harte(self) -> str:
        """The label in Harte's syntax, as mir_eval reads it."""
        if self.root is None or self.bass is None:
            return NO_CHORD
        kind = KINDS[self.quality]
        implied = KINDS[kind.harte].degrees if kind.harte else ()
        listed = ",".join([*(d for d in kind.degrees if d not in implied), *self.degrees])
        bass = degree_name(note_fifths(self.bass) - note_fifths(self.root))
        return (
            f"{self.root}:{kind.harte or ''}"
            + (f"({listed})" if listed else "")
            + (f"/{bass}" if bass != "1" else "")
        )

    @property
    def symbol(self) -> str:
        """The name on a lead sheet."""
        if self.root is None:
            return NO_CHORD
        suffix, changes = _suffix(self.quality, self.degrees)
        listed = ",".join(f"add{d}" if d.isdigit() else d.replace("*", "no") for d in changes)
        return (
            f"{self.root}{suffix}"
            + (f"({listed})" if listed else "")
            + (f"/{self.bass}" if self.bass != self.root else "")
        )


def _suffix(quality: str, degrees: tuple[str, ...]) -> tuple[str, list[str]]:
    """Return what follows the root on a lead sheet, and the degrees that it leaves unsaid."""
    if {"b5", "#5"} & set(degrees):
        degrees = tuple(degree for degree in degrees if degree != "*5")
    for said, suffix in EXTENDED.get(quality, {}).items():
        if set(said) <= set(degrees) and not any(d[0] in "b#" and d[1:] in said for d in degrees):
            return suffix, [degree for degree in degrees if degree not in said]
    return KINDS[quality].suffix, list(degrees)


SILENCE = Chord(None, NO_CHORD)


def transposed(chord: Chord, fifths: int) -> Chord:
    """Return `chord` moved along the line of fifths."""
    if chord.root is None or chord.bass is None:
        return chord
    root, bass = (note_name(note_fifths(name) + fifths) for name in (chord.root, chord.bass))
    return replace(chord, root=root, bass=bass)
