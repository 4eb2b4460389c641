"""Spell the notes that have no spelling, as in MIDI, so that they agree with their chords."""

import numpy as np
from numpy.typing import NDArray

from segcrf._music.analysis import Analysis
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import nearest_spelling, note_fifths, note_name, pitch_class
from segcrf._music.piece import UNSPELLED

_CENTRE_OF_C_MAJOR = 2


def spellings(analysis: Analysis) -> NDArray[np.int64]:
    """Return the place of each of ``piece.notes`` on the line of fifths."""
    piece, notes = analysis.piece, analysis.piece.notes
    chords = [segment.chord for segment in analysis]
    tones = [note_fifths(tone) for chord in chords for tone in chord.tones]
    centre = float(np.mean(tones or [_CENTRE_OF_C_MAJOR]))
    by_chord = {chord: _twelve(chord, centre) for chord in set(chords)}
    # A played note may come a little before its chord.
    lead = np.minimum((notes["end_tick"] - notes["onset_tick"]) // 2, piece.ticks_per_quarter // 4)
    quarters = (notes["onset_tick"] + lead) / piece.ticks_per_quarter
    segments = np.searchsorted(analysis.to_array()["start_quarter"], quarters, side="right") - 1
    guesses = np.array([by_chord[chord] for chord in chords])[segments, notes["pitch"] % 12]
    return np.where(notes["fifths"] == UNSPELLED, guesses, notes["fifths"])


def _twelve(chord: Chord, centre: float) -> list[int]:
    """Spell each pitch class: as the chord does, or else near to the chord and to `centre`."""
    tones = [note_fifths(name) for name in (*chord.tones, chord.bass) if name]
    between = (centre + (float(np.mean(tones)) if tones else centre)) / 2
    own = {pitch_class(tone): tone for tone in tones}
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
