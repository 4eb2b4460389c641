"""Spell the notes that have no spelling, as in MIDI, so that they agree with chord and key."""

import functools

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.writing.changes import chord_changes
from segcrf._music.analysis import Analysis
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.scales import Scale
from segcrf._music.chords.spelling import (
    degree_fifths,
    nearest_spelling,
    note_fifths,
    note_name,
    pitch_class,
)
from segcrf._music.piece import UNSPELLED


def spellings(analysis: Analysis) -> NDArray[np.int64]:
    """Return the place of each of ``piece.notes`` on the line of fifths."""
    piece, notes, changes = analysis.piece, analysis.piece.notes, chord_changes(analysis)
    # A played note may come a little before its chord.
    lead = np.minimum((notes["end_tick"] - notes["onset_tick"]) // 2, piece.ticks_per_quarter // 4)
    quarters = (notes["onset_tick"] + lead) / piece.ticks_per_quarter
    segments = np.searchsorted(
        [float(each.quarter) for each in changes[1:]], quarters, side="right"
    )
    by_segment = np.array([_twelve(change.chord, change.key) for change in changes])
    guesses = by_segment[segments, notes["pitch"] % 12]
    return np.where(notes["fifths"] == UNSPELLED, guesses, notes["fifths"])


@functools.lru_cache(1 << 12)
def _twelve(chord: Chord, key: Scale) -> list[int]:
    """Spell each pitch class as the chord does, else as the key does, else near to both."""
    tones = [note_fifths(name) for name in (*chord.tones, chord.bass) if name]
    centre = key.tonic + (0.5 if key.is_minor else 1.5)  # of the usual chromatic scale
    between = (centre + (float(np.mean(tones)) if tones else centre)) / 2
    scale = [*map(key.note, range(1, 8)), key.tonic + degree_fifths("7")]
    own = {pitch_class(note): note for note in (*scale, *tones)}
    return [own.get(each, nearest_spelling(each, between)) for each in range(12)]


def letter_sharps_octave(pitch: int, fifths: int) -> tuple[str, int, int]:
    """Return how a note is written. The octave is that of its letter.

    >>> letter_sharps_octave(59, -7)
    ('C', -1, 4)
    """
    sharps = (fifths + 1) // 7
    return note_name(fifths)[0], sharps, (pitch - sharps) // 12 - 1


def pitch_name(pitch: int, fifths: int) -> str:
    """Return a name such as ``Eb4``."""
    return f"{note_name(fifths)}{letter_sharps_octave(pitch, fifths)[2]}"
