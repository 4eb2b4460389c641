"""Read the name of a chord, in Harte's syntax or as it stands on a lead sheet."""

import re
from functools import lru_cache

from segcrf._music.chords.building import chord_from_degrees, degree_number
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.kind_words import KIND_DEGREES
from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.spelling import degree_fifths, note_fifths, note_name
from segcrf._support.errors import ArgumentError

_LONGEST_NAME = 100
_NO_CHORD = ("n", "nc", "n.c.", "n.c", "nochord")
_PLAIN_SIGNS = str.maketrans(
    {"♭": "b", "♯": "#", "𝄫": "bb", "𝄪": "##", "−": "-", "–": "-", "°": "o", "º": "o", "Ø": "ø"}
    | dict.fromkeys("∆△^", "Δ")
    | dict(zip("⁰¹²³⁴⁵⁶⁷⁹", "o12345679", strict=True))
)
_NOTE = r"[A-G](?:#+|b+)?"
_NUMBER = r"(?:1[0-3]|[1-9])"
_DEGREE = rf"(?:[#]+|b+)?{_NUMBER}"
_NAME = re.compile(rf"({_NOTE})(.*?)(?:/({_NOTE}|{_DEGREE}))?")
_HARTE = re.compile(rf":(\w*)(?:\((\*?{_DEGREE}(?:,\*?{_DEGREE})*)\))?")
_DASHED_NOTE = r"[A-G](?:#+|b+|-+)?"
_IN_WORDS = re.compile(
    rf"(?P<root>{_DASHED_NOTE})(?P<word>none|{'|'.join(KIND_DEGREES)})(?:/(?P<bass>{_DASHED_NOTE}))?"
)
# A dash after a note is minor on a lead sheet, a flat in Humdrum, and a mere hyphen in prose.
_SHOWS_DASH_IS_FLAT = re.compile(r"^[A-G]-+:|/[A-G]-+$")
_HYPHENATED = re.compile(r"[A-G][#b]*-(major|minor|diminished|augmented|dominant)")
_DASH_AFTER_NOTE = re.compile(r"(?<=^[A-G])-+|(?<=/[A-G])-+$")

# Harte's shorthands that are a kind with changes.
_SHORTHANDS = {
    "9": ("7", "9"),
    "maj9": ("maj7", "9"),
    "min9": ("min7", "9"),
    "11": ("7", "9", "11"),
    "maj11": ("maj7", "9", "11"),
    "min11": ("min7", "9", "11"),
    "13": ("7", "9", "11", "13"),
    "maj13": ("maj7", "9", "11", "13"),
    "min13": ("min7", "9", "11", "13"),
    "aug7": ("aug", "b7"),
    "hdim": ("hdim7",),
    "6": ("maj6",),
    "1": ("5", "*5"),
}

_KINDS_BY_SUFFIX = (
    {kind.suffix: name for name, kind in KINDS.items()}
    | {"2": "sus2", "4": "sus4"}
    | {
        f"{nation}{sign}6": name
        for nation, name in (("It", "it6"), ("Fr", "fr6"), ("Ger", "ger6"), ("Gr", "ger6"))
        for sign in ("", "+")
    }
)
_TRIADS = {"major": "1 3 5", "minor": "1 b3 5", "dim": "1 b3 b5", "aug": "1 3 #5"}
_LEAD_SHEET = re.compile(
    r"""
    (?: (?P<half>ø|[hH]dim|h(?=\d|$))
      | (?P<dim>[dD]im|o(?!mit))
      | (?P<aug>[aA]ug|\+(?!5|11))
      | (?P<minor>[mM]in(?:or)?|[mM]i|m(?!a(?!dd|lt))|-(?!5))
      | dom
    )?
    /?(?P<major>[mM]aj(?:or)?|MAJ?|[mM]a(?!dd)|M|Δ|j)?
    (?P<height>69|6|7|9|11|13)?
    (?P<changes>.*)
    """,
    re.VERBOSE,
)
_CHANGE = re.compile(
    rf"""
    ,|(?P<sus>sus(?:24|2|4)?)
    | (?:no|omit)(?P<omit>{_DEGREE})(?:rd|th)?
    | add(?P<add>[-+]{_NUMBER}|{_DEGREE})
    | (?:[mM]aj|M|Δ)(?P<major>7|9|11|13)
    | (?P<alter>(?:[-+]|\#+|b+|(?<=,)){_NUMBER})
    | (?P<word>alt|aug|\+)
    """,
    re.VERBOSE,
)


def parse_chord(text: str) -> Chord:
    """Read a chord's name, in Harte's syntax or as it stands on a lead sheet.

    Parameters
    ----------
    text : str
        Such as ``"Bb:min7/b7"``, ``"Bbm7/Ab"``, ``"C7(b9)"`` or ``"F#ø"``. ``"N"`` and ``"N.C."``
        are no chord. Humdrum's ``"B- minor-seventh/A-"`` is read too.

    Returns
    -------
    Chord

    Raises
    ------
    SegcrfError
        If `text` names no chord. The error is also a `ValueError`.

    Examples
    --------
    >>> parse_chord("Bbm7/Ab").harte
    'Bb:min7/b7'
    >>> parse_chord("F#:hdim7/b3").symbol
    'F#m7b5/A'
    """
    chord = _parse(text) if isinstance(text, str) and len(text) <= _LONGEST_NAME else None
    if chord is None:
        raise ArgumentError(f"{text!r:.60} is not a chord name such as Bbm7/Ab or Bb:min7/b7")
    return chord


@lru_cache(maxsize=4096)
def _parse(text: str) -> Chord | None:
    name = "".join(text.split()).translate(_PLAIN_SIGNS)
    if name.lower() in _NO_CHORD:
        return SILENCE
    if _HYPHENATED.match(text.strip()):
        return None
    if spelt := _IN_WORDS.fullmatch(name):
        root, bass = (note and note.replace("-", "b") for note in spelt.group("root", "bass"))
        word = spelt["word"]
        return SILENCE if word == "none" else chord_from_degrees(root, KIND_DEGREES[word], bass)
    if _SHOWS_DASH_IS_FLAT.search(name):
        name = _DASH_AFTER_NOTE.sub(lambda dashes: "b" * len(dashes[0]), name)
    return _from_name(name)


def _from_name(name: str) -> Chord | None:
    if ":" not in name:
        name = name.replace("6/9", "69")
    match = _NAME.fullmatch(name)
    if match is None:
        return None
    root, body, bass = match.groups()
    if bass and bass[-1].isdigit():
        bass = note_name(note_fifths(root) + degree_fifths(bass))
    if body.startswith(":"):
        return _from_harte(root, body, bass)
    if body in _KINDS_BY_SUFFIX:
        return Chord(root, _KINDS_BY_SUFFIX[body], bass)
    degrees = _lead_sheet_degrees(body)
    return chord_from_degrees(root, degrees, bass) if degrees else None


def _from_harte(root: str, body: str, bass: str | None) -> Chord | None:
    match = _HARTE.fullmatch(body)
    if match is None or not any(match.groups()):
        return None
    kind, *changes = _SHORTHANDS.get(match[1], (match[1],))
    if kind and kind not in KINDS:
        return None
    changes += match[2].split(",") if match[2] else []
    listed = {*(KINDS[kind].degrees if kind else ("1",)), *changes}
    degrees = {degree for degree in listed if degree[0] != "*" and f"*{degree}" not in listed}
    return chord_from_degrees(root, degrees, bass) if degrees else None


def _lead_sheet_degrees(body: str) -> set[str] | None:
    """Return the degrees that what follows the root stands for, or None if it makes no sense."""
    suffix = body.partition("(")[0]
    if suffix in _KINDS_BY_SUFFIX:
        degrees, changes = set(KINDS[_KINDS_BY_SUFFIX[suffix]].degrees), body[len(suffix) :]
    else:
        match = _LEAD_SHEET.fullmatch(body)
        assert match is not None
        degrees, changes = _stacked(match), match["changes"]
    if body.count("(") != body.count(")"):
        return None
    changes = re.sub(r"[()/]", ",", changes)
    position, added = 0, set()
    while position < len(changes):
        change = _CHANGE.match(changes, position)
        if change is None:
            return None
        degrees, position = _changed(degrees, change), change.end()
        if change["add"] and change["add"].isdigit():
            added.add(change["add"])  # a later b9 alters a ninth that is implied, not this one
    return degrees | added


def _stacked(match: re.Match[str]) -> set[str]:
    """Return the triad and the thirds stacked on it."""
    triad = "dim" if match["half"] else next((n for n in ("dim", "aug", "minor") if match[n]), None)
    degrees = set(_TRIADS[triad or "major"].split())
    implies_seventh = match["half"] or match["major"] == "Δ" or (triad and match["major"])
    height = match["height"] or ("7" if implies_seventh else "")
    if height in ("6", "69"):
        return degrees | set(height)
    if height:
        seventh = "7" if match["major"] else "bb7" if match["dim"] else "b7"
        degrees |= {seventh, *_extensions(height)}
    return degrees


def _extensions(height: str) -> set[str]:
    return {str(number) for number in range(9, int(height) + 1, 2)}


def _changed(degrees: set[str], change: re.Match[str]) -> set[str]:
    if change["sus"]:
        return _without(degrees, 3) | set(change["sus"][3:] or "4")
    if change["omit"]:
        return _without(degrees, degree_number(change["omit"]))
    if change["major"]:
        return _without(degrees, 7) | {"7", *_extensions(change["major"])}
    if change["word"] == "alt":
        return _without(degrees, 5) | {"b7", "b9", "#9", "#11", "b13"}
    degree = "#5" if change["word"] else change["add"] or change["alter"]
    if not degree:
        return degrees
    degree = degree.replace("-", "b").replace("+", "#")
    if degree == "7" and change["alter"]:
        degree = "b7"
    if change["add"]:
        return degrees | {degree}
    return degrees - {str(degree_number(degree))} | {degree}


def _without(degrees: set[str], number: int) -> set[str]:
    return {degree for degree in degrees if degree_number(degree) != number}
