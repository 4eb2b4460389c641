"""Analyses of chord charts, with the chords given, to test what is made of them afterwards."""

import dataclasses

import numpy as np
from support.music import piece_of

import segcrf
from segcrf._engine.keys.find_keys import find_keys
from segcrf._engine.keys.given import checked_keys
from segcrf._engine.models.key_finders import default_finder
from segcrf._music.analysis import ROW
from segcrf._music.chords.spelling import note_fifths, pitch_class
from segcrf._music.piece import KEY_SIGNATURE, UNSPELLED


def chart(text, *, spelled=False, signature=None):
    """Return a piece with a bar of each chord, and the rows and chords of its analysis."""
    chords = [segcrf.parse_chord(name) for name in text.split()]
    notes = [
        (4 * bar, 4, f"{tone}{octave}")
        for bar, chord in enumerate(chords)
        for tone, octave in [(chord.bass, 2), *((tone, 4) for tone in chord.tones)]
        if tone
    ]
    signatures = np.array([] if signature is None else [(0, signature, False)], KEY_SIGNATURE)
    piece = piece_of(notes or [(0, 1, "C4")], key_signatures=signatures, is_played=not spelled)
    if not spelled:
        piece.notes["fifths"] = UNSPELLED
    rows = np.zeros(len(chords), dtype=ROW)
    rows["chord"], rows["alternatives"] = np.arange(len(chords)), -1
    rows["start_quarter"], rows["end_quarter"] = 4 * rows["chord"], 4 * rows["chord"] + 4
    return piece, rows, chords


def keyed(text, *, key=None, fixed=(), evidence=None, **writing):
    """Return the chart's chords as its keys spell them, and those keys' spans."""
    given = checked_keys(key)
    rows, chords, spans = find_keys(
        default_finder(), *chart(text, **writing), given=given, fixed=fixed, evidence=evidence
    )
    return " ".join(chords[index].symbol for index in rows["chord"]), spans


def keys_of(text, **options):
    return [str(span.key) for span in keyed(text, **options)[1]]


def annotated(text, key, **writing):
    """Return a chart with its chords and one key as the reference."""
    piece, _, chords = chart(text, **writing)
    labels = tuple(segcrf.Annotation(4 * n, 4 * n + 4, chord) for n, chord in enumerate(chords))
    keys = checked_keys([(0, 4 * len(chords), key)])
    return segcrf.AnnotatedPiece(dataclasses.replace(piece, name=text), labels, keys)


def sound(note):
    return pitch_class(note_fifths(note))
