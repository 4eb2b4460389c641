"""Read a chord in DCML's notation, such as ``V65(b5)/ii``.

Of the changes in parentheses, added, altered and omitted tones are harmonic: part of the chord. A
figure that replaces a tone is a suspension, which analysts count as melody, so only a reading of
all changes makes a suspended chord of it. ``V(64)`` is always the tonic triad over its fifth.
"""

import re
from typing import Literal

from segcrf._formats.dcml.relative_keys import relative_key
from segcrf._music.chords.building import chord_from_degrees
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.scales import (
    NUMERAL,
    SHARP,
    Scale,
    augmented_sixth,
    cadential_six_four,
    degree,
    sharps_in,
    triad,
)
from segcrf._music.chords.spelling import degree_fifths, note_name
from segcrf._support.errors import ArgumentError

Changes = Literal["none", "harmonic", "all"]

_CHORD = re.compile(
    rf"(?:(?P<sixth>It|Fr|Ger)|(?P<step>[#b]{{0,4}}(?P<numeral>{NUMERAL})))"
    r"(?P<form>\+M|[%o+M])?(?P<figure>7|65|43|42|2|64|6)?"
    r"(?:\((?P<changes>[-+^v#b0-9]{0,40})\))?(?:/(?P<applied>[#bIViv/]{1,40}))?"
)
_CHANGE = re.compile(r"([-+^v]?)([#b]*)(1[0-4]|[1-9])")
_POSITIONS = {"": 0, "7": 0, "6": 1, "65": 1, "64": 2, "43": 2, "2": 3, "42": 3}
_TRIAD_FIGURES = ("", "6", "64")
_FOR_THE_THIRD = (("", 0, 4), ("", -1, 4), ("", 1, 2), ("^", 0, 2), ("^", -1, 2))
_ITALIAN_ON_ITS_ROOT = re.compile(r"^viio\(b3\)/V(?=/|$)")
_SEVENTHS = {"o": "bb7", "M": "7", "+M": "7"}


def parse_dcml_chord(label: str, key: Scale, changes_read: Changes = "harmonic") -> Chord:
    """Return the chord of a label in a local `key`, with none, some or all of its changes.

    >>> key = Scale(0, is_minor=False)
    >>> [parse_dcml_chord(text, key).harte for text in ("V65/ii", "V(4)", "V(64)", "V7(+b9)")]
    ['A:7/3', 'G:maj', 'C:maj/5', 'G:7(b9)']
    """
    match = _CHORD.fullmatch(_ITALIAN_ON_ITS_ROOT.sub("It7", label))
    if match is None:
        raise ArgumentError(f"{label!r:.40} is not a chord in DCML's notation")
    key = relative_key(match["applied"] or "", key)
    form, figure = match["form"] or "", match["figure"] or ""
    if match["sixth"]:
        position = None if figure in ("", "6") else _POSITIONS[figure]
        return augmented_sixth(key, f"{match['sixth'].lower()}6", position)

    # Analysts write the leading tone as #vii even in major, where it needs no sharp.
    is_leading_tone = match["step"] == "#vii" and not key.is_minor
    root = relative_key("vii" if is_leading_tone else match["step"], key).tonic
    changes = [(m[1], sharps_in(m[2]), int(m[3])) for m in _CHANGE.finditer(match["changes"] or "")]
    replacing = {number: sharps for sign, sharps, number in changes if sign not in ("+", "-")}
    if match["step"] + form + figure == "V" and _is_six_four(replacing):
        has_minor_third = key.is_minor - replacing[6] > 0
        return cadential_six_four(Scale(key.tonic, has_minor_third))

    tones = triad(match["numeral"], form.replace("%", "o").removesuffix("M"))
    if figure not in _TRIAD_FIGURES:
        tones[7] = degree_fifths(_SEVENTHS.get(form, "b7"))
    bass = root + tones[2 * _POSITIONS[figure] + 1]
    for sign, sharps, number in () if changes_read == "none" else changes:
        interval = key.above(root, number) + SHARP * sharps
        is_alteration = not sign and number in (3, 5) and (sharps or changes_read == "all")
        if sign == "-":
            tones.pop(number, None)
        elif sign == "+" and interval not in tones.values():
            tones.setdefault(min(number, number % 7 + 7), interval)
        elif is_alteration or (changes_read == "all" and (sign, sharps, number) in _FOR_THE_THIRD):
            replaced = number if is_alteration else 3
            bass = root + interval if tones.pop(replaced, None) == bass - root else bass
            tones[number] = interval
    degrees = [degree(number, interval) for number, interval in tones.items()]
    return chord_from_degrees(note_name(root), degrees, note_name(bass))


def _is_six_four(replacing: dict[int, int]) -> bool:
    """Return whether a perfect fourth and a sixth replace the third and fifth."""
    return replacing.keys() - {7, 8, 9} == {4, 6} and not replacing[4] and abs(replacing[6]) < 2
