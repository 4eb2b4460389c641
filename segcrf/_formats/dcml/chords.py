"""Read a chord in DCML's notation, such as ``V65(b5)/ii``.

A figure in parentheses that replaces a chord tone is a suspension, which belongs to the melody and
is left out. The exception is ``V(64)``, the tonic triad over its fifth. Added and altered tones
are part of the chord.
"""

import re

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
    scale_interval,
    sharps_in,
    triad,
)
from segcrf._music.chords.spelling import degree_fifths, note_name
from segcrf._support.errors import ArgumentError

_CHORD = re.compile(
    rf"(?:(?P<sixth>It|Fr|Ger)|(?P<step>[#b]{{0,4}}(?P<numeral>{NUMERAL})))"
    r"(?P<form>\+M|[%o+M])?(?P<figure>7|65|43|42|2|64|6)?"
    r"(?:\((?P<changes>[-+^v#b0-9]{0,40})\))?(?:/(?P<applied>[#bIViv/]{1,40}))?"
)
_CHANGE = re.compile(r"([-+^v]?)([#b]*)(1[0-4]|[1-9])")
_POSITIONS = {"": 0, "7": 0, "6": 1, "65": 1, "64": 2, "43": 2, "2": 3, "42": 3}
_TRIAD_FIGURES = ("", "6", "64")
_SEVENTHS = {"o": "bb7", "M": "7", "+M": "7"}


def parse_dcml_chord(label: str, key: Scale, *, plain: bool = False) -> Chord:
    """Return the chord of a label in a local `key`; if `plain`, without added or altered tones.

    >>> key = Scale(0, is_minor=False)
    >>> [parse_dcml_chord(text, key).harte for text in ("V65/ii", "V(4)", "V(64)", "V7(+b9)")]
    ['A:7/3', 'G:maj', 'C:maj/5', 'G:7(b9)']
    """
    match = _CHORD.fullmatch(label)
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
    for sign, sharps, number in () if plain else changes:
        if sign == "+" and number not in (1, 8, 10, 12, 14):
            tones.setdefault(number, scale_interval(key, root, number) + SHARP * sharps)
        elif not sign and number in (3, 5):
            tones[number] += SHARP * sharps
    bass = root + tones[2 * _POSITIONS[figure] + 1]
    degrees = [degree(number, interval) for number, interval in tones.items()]
    return chord_from_degrees(note_name(root), degrees, note_name(bass))


def _is_six_four(replacing: dict[int, int]) -> bool:
    """Return whether a perfect fourth and a sixth replace the third and fifth."""
    return replacing.keys() - {7, 8, 9} == {4, 6} and not replacing[4] and abs(replacing[6]) < 2
