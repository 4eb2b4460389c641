"""Small pieces for tests, written out or drawn at random."""

import numpy as np

from segcrf import AnnotatedPiece, Annotation, Chord, Piece
from segcrf._music.chords.spelling import note_fifths, pitch_class
from segcrf._music.piece import MEASURE, NOTE, TEMPO, UNSPELLED

TICKS = 12


def piece_of(notes, *, meter=(4, 4), measures=None, **fields):
    """Make a piece of (onset, duration, pitch) in quarters. A pitch is a number or like "Db4"."""
    rows = [
        (round(onset * TICKS), round((onset + duration) * TICKS), *_pitch(pitch), 0)
        for onset, duration, pitch in notes
    ]
    return Piece(
        name="test",
        notes=np.sort(np.array(rows, dtype=NOTE), order=["onset_tick", "pitch"]),
        ticks_per_quarter=TICKS,
        measures=np.array(measures or [(0, 1, *meter, 0)], dtype=MEASURE),
        tempos=np.array([(0, 120.0)], dtype=TEMPO),
        **fields,
    )


def _pitch(pitch):
    if not isinstance(pitch, str):
        return pitch, UNSPELLED
    natural = 12 * (int(pitch[-1]) + 1) + pitch_class(note_fifths(pitch[0]))
    return natural + pitch.count("#") - pitch.count("b"), note_fifths(pitch[:-1])


def block_chords(*chords, quarters=4, spelled=True):
    """Make a piece of chords such as "C3 E4 G4", one after the other. An empty one is a rest."""
    return piece_of(
        (index * quarters, quarters, name if spelled else _pitch(name)[0])
        for index, chord in enumerate(chords)
        for name in chord.split()
    )


def random_notes(seed, *, quarters=6, voices=3):
    """Draw voices that mostly step and repeat, and sometimes rest, cross or play triplets."""
    generator = np.random.default_rng(seed)
    notes = []
    for voice in range(voices):
        tick, pitch = 0, 50 + 5 * voice
        while tick < quarters * TICKS:
            length = int(generator.choice([4, 6, 6, 12, 12, 18, 24]))
            pitch += int(generator.choice([-2, -2, -1, 0, 0, 1, 2, 2, 4, -5]))
            if generator.random() > 0.12 or not notes:
                notes.append((tick / TICKS, length / TICKS, int(np.clip(pitch, 20, 100))))
            tick += length
    return notes


def random_progression(seed, *, n_chords=12):
    """Draw broken major and minor triads under a melody with passing notes, and their labels."""
    generator = np.random.default_rng(seed)
    notes, annotations = [], []
    for index in range(n_chords):
        root, is_minor = int(generator.integers(12)), bool(generator.integers(2))
        third = root + 4 - is_minor
        start = 2 * index
        notes += [(start, 2, 36 + root), (start, 1, 48 + third), (start + 1, 1, 55 + root)]
        notes += [
            (start, 0.5, 72 + root),
            (start + 0.5, 0.5, 74 + root),
            (start + 1, 1, 72 + third),
        ]
        name = ("C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")[root]
        annotations.append(Annotation(start, start + 2, Chord(name, "min" if is_minor else "maj")))
    return AnnotatedPiece(piece_of(notes), tuple(annotations))
