"""The kinds of chord that have a name: what an analysis reports and an annotation states."""

from typing import NamedTuple

from segcrf._music.chords.spelling import degree_fifths, pitch_class


class Kind(NamedTuple):
    """A chord without its root."""

    degrees: tuple[str, ...]  # above the root, as Harte writes them
    harte: str | None  # the shorthand that Harte's syntax builds on; None lists the degrees
    suffix: str  # what follows the root on a lead sheet


def _kind(degrees: str, harte: str | None, suffix: str) -> Kind:
    return Kind(tuple(degrees.split()), harte, suffix)


NO_CHORD = "N"

# An augmented sixth has no root. The lower note of its augmented sixth stands in for one.
AUGMENTED_SIXTHS = ("it6", "fr6", "ger6")

KINDS = {
    "maj": _kind("1 3 5", "maj", ""),
    "min": _kind("1 b3 5", "min", "m"),
    "dim": _kind("1 b3 b5", "dim", "dim"),
    "aug": _kind("1 3 #5", "aug", "aug"),
    "7": _kind("1 3 5 b7", "7", "7"),
    "maj7": _kind("1 3 5 7", "maj7", "maj7"),
    "min7": _kind("1 b3 5 b7", "min7", "m7"),
    "hdim7": _kind("1 b3 b5 b7", "hdim7", "m7b5"),
    "dim7": _kind("1 b3 b5 bb7", "dim7", "dim7"),
    "minmaj7": _kind("1 b3 5 7", "minmaj7", "m(maj7)"),
    "maj6": _kind("1 3 5 6", "maj6", "6"),
    "min6": _kind("1 b3 5 6", "min6", "m6"),
    "dim6": _kind("1 b3 b5 6", "dim", "dim(add6)"),
    "majadd4": _kind("1 3 4 5", "maj", "add4"),
    "minadd4": _kind("1 b3 4 5", "min", "m(add4)"),
    "dimadd4": _kind("1 b3 4 b5", "dim", "dim(add4)"),
    "sus2": _kind("1 2 5", "sus2", "sus2"),
    "sus4": _kind("1 4 5", "sus4", "sus4"),
    "7sus4": _kind("1 4 5 b7", "sus4", "7sus4"),
    "5": _kind("1 5", "5", "5"),
    "it6": _kind("1 3 #6", None, "It+6"),
    "fr6": _kind("1 3 #4 #6", None, "Fr+6"),
    "ger6": _kind("1 3 5 #6", None, "Ger+6"),
}


def _stacked(pattern: str) -> dict[tuple[str, ...], str]:
    heights = ("9", "11", "13")
    return {heights[:n]: pattern.format(heights[n - 1]) for n in (3, 2, 1)}


# The extensions that a kind's suffix can take in, the fullest first.
EXTENDED: dict[str, dict[tuple[str, ...], str]] = {
    "7": _stacked("{}"),
    "maj7": _stacked("maj{}"),
    "min7": _stacked("m{}"),
    "minmaj7": {("9",): "m(maj9)"},
    "7sus4": {("9",): "9sus4"},
    "maj6": {("9",): "6/9"},
    "min6": {("9",): "m6/9"},
    "maj": {("9",): "add9"},
}

# The tones that a model may add to each kind, by their semitones above the root.
_COLOURS = {
    "maj": "9 11",
    "min": "9 11",
    "aug": "b7 9",
    "maj6": "9",
    "min6": "9",
    "7": "b9 9 #9 11 #11 b13 13",
    "maj7": "9 #11 13",
    "min7": "9 11 13",
    "minmaj7": "9",
    "hdim7": "9 11",
    "7sus4": "b9 9 13",
    "sus4": "9",
}
COLOURS = {
    kind: {pitch_class(degree_fifths(degree)): degree for degree in degrees.split()}
    for kind, degrees in _COLOURS.items()
}
