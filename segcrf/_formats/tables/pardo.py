"""Read the labels of the Kostka-Payne corpus, such as ``Bb_dom7_1``: root, quality, inversion."""

import re
from dataclasses import replace

from segcrf._formats.labels.evidence import sounding_quarters, tone_classes, with_heard_bass
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_name
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError

_LABEL = re.compile(r"(X|[A-G][#b]?)_([A-Za-z]\w*?)(?:_(\d*))?")
_QUALITIES = {
    **{name: (name,) for name in ("maj", "min", "dim", "maj7", "min7", "it6", "fr6", "ger6")},
    "dom7": ("7",),
    "hdim": ("hdim7",),
    "fdim": ("dim7",),
    "d7b9": ("7", "b9"),
    "d7b6": ("7", "b13"),
}
_SIXTH_ROOTS = [note_name(fifths) for fifths in range(-6, 6)]


def is_pardo_label(text: str) -> bool:
    """Return whether `text` has the form of these labels."""
    return _LABEL.fullmatch(text) is not None


def parse_pardo_label(text: str, piece: Piece, start_quarter: float, end_quarter: float) -> Chord:
    """Return the chord. The notes supply a root given as ``X``, and a missing or odd inversion."""
    match = _LABEL.fullmatch(text)
    if match is None or match[2].lower() not in _QUALITIES:
        raise ArgumentError(f"{text!r:.40} is not a label such as Bb_dom7_1")
    root, quality, inversion = match.groups()
    kind, *degrees = _QUALITIES[quality.lower()]
    roots = _SIXTH_ROOTS if root == "X" else [root]
    chords = [Chord(name, kind, degrees=tuple(degrees)) for name in roots]
    if root != "X" and inversion in map(str, range(len(chords[0].tones))):
        return replace(chords[0], bass=chords[0].tones[int(inversion)])
    heard = sounding_quarters(piece, start_quarter, end_quarter)

    def evidence(chord: Chord) -> tuple[int, float, bool]:
        # A French sixth has the same tones as the one a tritone away; then the bass decides.
        tones = heard[tone_classes(chord)]
        return int((tones > 1e-6).sum()), round(float(tones.sum()), 6), chord.bass == chord.root

    return max(
        (with_heard_bass(c, piece, start_quarter, end_quarter) for c in chords), key=evidence
    )
