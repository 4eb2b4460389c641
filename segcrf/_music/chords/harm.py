"""Read a Roman numeral of Humdrum's ``**harm``, such as ``viioD7b/V``."""

import re

from segcrf._music.chords.building import chord_from_degrees
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.scales import (
    NUMERAL,
    SHARP,
    Scale,
    augmented_sixth,
    cadential_six_four,
    degree,
    scale_interval,
    sharps_in,
    step_of,
    triad,
)
from segcrf._music.chords.spelling import degree_fifths, note_name
from segcrf._support.errors import ArgumentError

_ROOT = rf"(?P<accidentals>#{{0,2}}|-{{0,2}})(?P<numeral>{NUMERAL}|N)"
_INTERVAL = r"(AA|DD|[AMPmD]?)(1[0-3]|[2-9])"
_CHORD = re.compile(rf"{_ROOT}(?P<signs>(?:[o+a-g]|{_INTERVAL})*)")
_SIXTH = re.compile(r"(Lt|It|Fr|Gn)([a-d]?)")
_SIXTHS = {"Lt": "it6", "It": "it6", "Fr": "fr6", "Gn": "ger6"}
_POSITIONS = "abcdefg"
# Sharps from a major interval, and from a perfect one.
_SIZES = {
    "AA": (2, 2),
    "A": (1, 1),
    "M": (0, 0),
    "P": (0, 0),
    "m": (-1, -1),
    "D": (-2, -1),
    "DD": (-3, -2),
}


def harm_readings(token: str, key: Scale) -> list[Chord]:
    """Return the chords that `token` may mean, the one by the letter of the syntax first.

    Many analysts write ``viio7`` for a diminished seventh also where the scale has a minor one.
    """
    tokens = dict.fromkeys([token, re.sub(r"o([a-d]?)7", r"o\1D7", token)])
    chords = (parse_harm(t, key, by_case=by_case) for t in tokens for by_case in (False, True))
    return list(dict.fromkeys(chords))


def parse_harm(token: str, key: Scale, *, by_case: bool = False) -> Chord:
    """Return the chord that `token` stands for in `key`.

    Of alternatives, the one outside the square brackets is taken. In a minor key, numerals count
    in the harmonic scale. With `by_case` they are read as many analysts mean them instead: the
    flat of ``-III`` and ``-VI`` is a reminder, ``vi`` is raised, and ``VII`` is not.

    >>> parse_harm("V7b/V", Scale(0, is_minor=False)).symbol
    'D7/F#'
    """
    first, *targets = re.sub(r"\[[^\]]*\]|[()~;]", "", token).split("/")
    for target in reversed(targets):
        match = re.fullmatch(rf"{_ROOT}[o+]?", target)
        if match is None:
            raise ArgumentError(f"{token!r:.40} is not a **harm chord such as V7b/V")
        key = Scale(_root(match, key, by_case), match["numeral"].islower())
    if first == "Cc":
        return cadential_six_four(key)
    if first == "Cto7":
        # The diminished seventh that shares a tone with the tonic is on the raised second.
        return Chord(note_name(key.tonic + degree_fifths("#2")), "dim7")
    if sixth := _SIXTH.fullmatch(first):
        position = _POSITIONS.index(sixth[2]) if sixth[2] else None
        return augmented_sixth(key, _SIXTHS[sixth[1]], position)
    if match := _CHORD.fullmatch(first):
        return _tertian(match, key, by_case)
    raise ArgumentError(f"{token!r:.40} is not a **harm chord such as V7b/V")


def _root(match: re.Match[str], key: Scale, by_case: bool) -> int:
    if match["numeral"] == "N":
        return key.tonic + degree_fifths("b2")
    step, sharps = step_of(match["numeral"]), sharps_in(match["accidentals"])
    if by_case and key.is_minor and step in (3, 6, 7):
        is_raised = sharps > 0 or (not sharps and step > 3 and match["numeral"].islower())
        return key.note(step) + SHARP * is_raised
    return key.note(step) + SHARP * (sharps + (key.is_minor and step == 7))


def _tertian(match: re.Match[str], key: Scale, by_case: bool) -> Chord:
    root, signs = _root(match, key, by_case), match["signs"]
    tones = triad(match["numeral"], next((sign for sign in "o+" if sign in signs), ""))
    for size, figure in re.findall(_INTERVAL, signs):
        number = int(figure)
        plain = degree_fifths(figure)
        is_perfect = abs(plain) < 2
        tones[number] = (
            plain + SHARP * _SIZES[size][is_perfect] if size else _bare(key, root, number, signs)
        )
    position = next((_POSITIONS.index(sign) for sign in signs if sign in _POSITIONS), 0)
    bass = 2 * position + 1
    # A ninth, or an inversion above the third, implies the thirds below it.
    for number in range(7, max(bass + 1, *tones), 2):
        tones.setdefault(number, _bare(key, root, number, signs))
    degrees = [degree(number, interval) for number, interval in tones.items()]
    return chord_from_degrees(note_name(root), degrees, note_name(root + tones[bass]))


def _bare(key: Scale, root: int, number: int, signs: str) -> int:
    """Return an interval that has no size. On a diminished triad the seventh may be diminished."""
    if number == 7 and "o" in signs and key.above(root, 7) <= degree_fifths("bb7"):
        return degree_fifths("bb7")
    return scale_interval(key, root, number)
