"""A key, and a key over a stretch of time."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from segcrf._music.chords.scales import Scale
from segcrf._music.chords.spelling import note_fifths, note_name, pitch_class
from segcrf._support.errors import ArgumentError


@dataclass(frozen=True)
class Key:
    """A spelled major or minor key.

    Parameters
    ----------
    tonic : str
        A note name such as ``"Eb"``.
    mode : {"major", "minor"}

    Examples
    --------
    >>> print(Key("Eb", "major"))
    Eb:major
    """

    tonic: str
    mode: Literal["major", "minor"]

    def __post_init__(self) -> None:
        note_fifths(self.tonic)
        if self.mode not in ("major", "minor"):
            raise ArgumentError(f"mode is {self.mode!r}; it must be 'major' or 'minor'")

    def __str__(self) -> str:
        return f"{self.tonic}:{self.mode}"


@dataclass(frozen=True)
class KeySpan:
    """A local key over a half-open stretch of time.

    Attributes
    ----------
    start_quarter, end_quarter, start_second, end_second : float
    key : Key
    confidence : float
        The probability of the key's tonic and mode, averaged over the span's time.
    """

    start_quarter: float
    end_quarter: float
    start_second: float
    end_second: float
    key: Key
    confidence: float


class KeyAnnotation(NamedTuple):
    """A key that somebody gave to the half-open interval from `start_quarter` to `end_quarter`."""

    start_quarter: float
    end_quarter: float
    key: Key


def scale_of(key: Key) -> Scale:
    """Return the key's scale, to calculate with."""
    return Scale(note_fifths(key.tonic), key.mode == "minor")


def key_of(scale: Scale) -> Key:
    """Return the key that has this scale."""
    return Key(note_name(scale.tonic), "minor" if scale.is_minor else "major")


def key_number(key: Key) -> int:
    """Return the tonic's pitch class, plus 12 in minor."""
    return pitch_class(note_fifths(key.tonic)) + 12 * (key.mode == "minor")
