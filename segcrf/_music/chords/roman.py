"""Read a Roman numeral as RomanText writes it, such as ``V65/V`` or ``I[no3][add4]``."""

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

# How the sixth or the seventh of a minor key is read: by the numeral's case, with an accidental
# as a reminder (cautionary) or as a further change (quality); or always lowered, or raised.
MINOR_RULES = ("cautionary", "quality", "flat", "sharp")

_ACCIDENTALS = r"(?:##?|bb?|--?)?"
_FIGURE = rf"({_ACCIDENTALS})(1[13]|[1-9])"
_ROOT = rf"(?P<accidentals>{_ACCIDENTALS})(?P<numeral>{NUMERAL}|N)(?P<sign>[oø+]?)"
_CHORD = re.compile(
    rf"{_ROOT}(?P<seventh>d|M|maj)?(?P<figures>(?:{_FIGURE})*)(?P<plus>\+?)"
    rf"(?P<changes>(?:\[(?:(?:no|add)?{_FIGURE})+\])*)"
)
_SIXTH = re.compile(r"(It|Fr|Ger)\+?(\d*)(?:\[[^\]]*\])*")
_SIXTHS = {"It": "it6", "Fr": "fr6", "Ger": "ger6"}

# Figures above the bass, the chord tone that is then in the bass, and whether there is a seventh.
# The first row whose figures are all written decides.
_POSITIONS: tuple[tuple[set[int], int, bool], ...] = (
    ({7}, 1, True),
    ({9}, 1, True),
    ({11}, 1, True),
    ({13}, 1, True),
    ({6, 5}, 3, True),
    ({4, 3}, 5, True),
    ({2}, 7, True),
    ({6, 4}, 5, False),
    ({6}, 3, False),
    (set(), 1, False),
)


def parse_roman(
    text: str, key: Scale, *, minor_rules: tuple[str, str] = ("cautionary", "cautionary")
) -> Chord:
    """Return the chord that `text` stands for in `key`.

    `minor_rules` holds one of `MINOR_RULES` for the sixth and one for the seventh.

    >>> parse_roman("viiø65/V", Scale(0, is_minor=False)).symbol
    'F#m7b5/A'
    """
    plain = re.sub(r"(?<=\d)/(?=[#b]?\d)", "", text).replace("/o", "ø").replace("°", "o")
    first, *targets = plain.split("/")
    for target in reversed(targets):
        match = _match(re.compile(rf"{_ROOT}\d*"), target, text)
        key = Scale(_root(match, key, minor_rules), match["numeral"].islower())
    if first in ("Cad", "Cad64"):
        return cadential_six_four(key)
    if sixth := _SIXTH.fullmatch(first):
        is_usual = sixth[2] in ("", "6")
        position = None if is_usual else _position(set(map(int, sixth[2])))[0] // 2
        return augmented_sixth(key, _SIXTHS[sixth[1]], position)
    match = _match(_CHORD, "N6" if first == "N" else first, text)
    root = _root(match, key, minor_rules)
    tones, bass = _figured(match, key, root)
    _apply_changes(tones, match["changes"], key, root)
    degrees = [degree(number, interval) for number, interval in tones.items()]
    return chord_from_degrees(note_name(root), degrees, note_name(root + tones.get(*bass)))


def _match(pattern: re.Pattern[str], part: str, text: str) -> re.Match[str]:
    match = pattern.fullmatch(part)
    if match is None:
        raise ArgumentError(f"{text!r:.40} is not a Roman numeral such as V65/V")
    return match


def _root(match: re.Match[str], key: Scale, minor_rules: tuple[str, str]) -> int:
    if match["numeral"] == "N":
        return key.tonic + degree_fifths("b2")
    step, sharps = step_of(match["numeral"]), sharps_in(match["accidentals"])
    if key.is_minor and step >= 6:
        rule, is_lower_case = minor_rules[step - 6], match["numeral"].islower()
        if rule == "cautionary":
            sharps += sharps < 0 or (is_lower_case and sharps == 0)
        else:
            sharps += rule == "sharp" or (rule == "quality" and is_lower_case)
    return key.note(step) + SHARP * sharps


def _position(figures: set[int]) -> tuple[int, bool]:
    return next((bass, seventh) for needed, bass, seventh in _POSITIONS if needed <= figures)


def _figured(match: re.Match[str], key: Scale, root: int) -> tuple[dict[int, int], tuple[int, int]]:
    """Return the chord's intervals by number, and the number and interval of its bass."""
    sign = match["sign"] or match["plus"]
    tones = triad(match["numeral"], sign.replace("ø", "o"))
    figures = {int(n): sharps_in(signs) for signs, n in re.findall(_FIGURE, match["figures"])}
    bass, has_seventh = _position(set(figures))
    if has_seventh:
        tones[7] = _seventh(match, key, root)
    for number in range(9, max(figures, default=0) + 1, 2):
        tones[number] = scale_interval(key, root, number)
    for figure, sharps in figures.items():
        number = figure if bass == 1 else (bass + figure - 2) % 7 + 1
        if sharps or number not in tones:
            tones[number] = _altered(key, root, number, sharps)
    if bass == 1 and 4 in figures and 3 not in figures:
        del tones[3]
    return tones, (bass, tones[bass])


def _seventh(match: re.Match[str], key: Scale, root: int) -> int:
    if match["seventh"]:
        return degree_fifths("b7" if match["seventh"] == "d" else "7")
    if match["sign"] == "o":
        return degree_fifths("bb7")
    return degree_fifths("b7") if match["numeral"].islower() else scale_interval(key, root, 7)


def _altered(key: Scale, root: int, number: int, sharps: int) -> int:
    """Return the scale's interval, changed. An accidental that the scale has already is idle."""
    interval = scale_interval(key, root, number)
    is_flat = interval < degree_fifths(str(number))
    is_idle = is_flat if sharps < 0 else not is_flat and number in (3, 7)
    return interval if is_idle else interval + SHARP * sharps


def _apply_changes(tones: dict[int, int], changes: str, key: Scale, root: int) -> None:
    for verb, accidentals, figure in re.findall(rf"(no|add)?{_FIGURE}", changes):
        number, sharps = int(figure), sharps_in(accidentals)
        if verb == "no":
            tones.pop(number, None)
        elif not verb and number in tones:
            tones[number] += SHARP * sharps
        elif verb and sharps and key.above(root, number) != scale_interval(key, root, number):
            tones[number] = _altered_on_chromatic_root(key, root, number, sharps)
        elif verb and 7 in tones and not sharps:
            tones[number] = key.above(root, number)  # also a sharp ninth on a chromatic root
        else:
            tones[number] = _altered(key, root, number, sharps)


def _altered_on_chromatic_root(key: Scale, root: int, number: int, sharps: int) -> int:
    """Apply an accidental to the scale's own note, if it leads back to an interval in use."""
    own, usual = key.above(root, number), scale_interval(key, root, number)
    return (
        own + SHARP * sharps if (usual - own) * sharps > 0 else _altered(key, root, number, sharps)
    )
