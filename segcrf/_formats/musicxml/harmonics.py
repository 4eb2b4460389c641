"""Turn the finger positions of string harmonics into the notes that sound."""

from itertools import groupby
from operator import attrgetter

from segcrf._formats.musicxml.heads import Head
from segcrf._formats.musicxml.values import whole
from segcrf._formats.reading.written import Interval

# From the string's pitch to the harmonic's, by the semitones up to where the string is touched.
_PARTIALS = {
    3: Interval(31, 1),
    4: Interval(28, 4),
    5: Interval(24, 0),
    7: Interval(19, 1),
    9: Interval(28, 4),
    12: Interval(12, 0),
    16: Interval(28, 4),
    19: Interval(19, 1),
    24: Interval(24, 0),
}
_ROLES = ("base-pitch", "touching-pitch", "sounding-pitch")
_MOST_HEADS = 24  # three on each of eight strings; a larger chord is no harmonic


def with_harmonics(heads: list[Head]) -> list[Head]:
    """Return the heads with each harmonic as one note, at its sounding pitch."""
    if all(head.harmonic is None and head.shape != "diamond" for head in heads):
        return heads
    chords = (list(chord) for _, chord in groupby(heads, attrgetter("chord")))
    return [
        head for chord in chords for head in (chord if chord[_MOST_HEADS:] else _sounding(chord))
    ]


def _sounding(chord: list[Head]) -> list[Head]:
    roles = [(head, _role(head)) for head in sorted(chord, key=attrgetter("pitch"))]
    if any(role == "sounding-pitch" for _, role in roles):
        return [head for head, role in roles if role in ("sounding-pitch", None)]
    bases = [head for head, role in roles if role == "base-pitch"]
    bases = bases or [head for head, role in roles if role is None and head.shape == "normal"]
    sounds: dict[int, tuple[Head, Interval]] = {}  # by the id of the stopped note
    kept = []
    for head, role in roles:
        if role in ("touching-pitch", "diamond") and (base := _base_under(head, bases)):
            bases = [other for other in bases if other is not base]
            sounds[id(base)] = base, _PARTIALS[head.pitch - base.pitch]
        elif role != "touching-pitch" or _sound_from_fret(head):
            kept.append(head)
    for head, role in roles:
        if role == "base-pitch" and id(head) not in sounds and (fret := _fret(head)) in _PARTIALS:
            sounds[id(head)] = head, _PARTIALS[fret]
    for base, interval in sounds.values():
        _shift(base, interval)
    # The sounding note may be printed as well, without a mark.
    return list({head.pitch: head for head in kept}.values()) if sounds else kept


def _role(head: Head) -> str | None:
    """Return what a head stands for. Many programs give no more than the diamond."""
    marks = () if head.harmonic is None else head.harmonic.iterchildren(*_ROLES)
    return next((mark.tag for mark in marks), "diamond" if head.shape == "diamond" else None)


def _base_under(touch: Head, bases: list[Head]) -> Head | None:
    """Return the stopped note that belongs to a touched one, at a fourth if there is a choice."""
    fitting = [base for base in bases if touch.pitch - base.pitch in _PARTIALS]
    return min(fitting, key=lambda base: abs(touch.pitch - base.pitch - 5), default=None)


def _sound_from_fret(touch: Head) -> bool:
    """Move a touch on an open string to its sound, and return whether its fret tells that."""
    fret = _fret(touch)
    if fret in _PARTIALS:
        semitones = _PARTIALS[fret].semitones - fret
        _shift(touch, Interval(semitones, (7 * semitones + 6) % 12 - 6))
    return fret in _PARTIALS


def _fret(head: Head) -> int:
    technical = None if head.harmonic is None else head.harmonic.getparent()
    is_natural = technical is not None and technical.find("harmonic/artificial") is None
    return (whole(technical.findtext("fret")) or 0) if technical is not None and is_natural else 0


def _shift(head: Head, interval: Interval) -> None:
    head.pitch += interval.semitones
    head.fifths += interval.fifths
