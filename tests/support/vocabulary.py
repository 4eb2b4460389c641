"""Every sort of chord that a model can name, for the tests of numerals and writers."""

import itertools

from segcrf import Chord
from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.spelling import note_fifths, note_name, pitch_class

_EXTENSIONS = {
    "maj": "9 #11",
    "min": "9 11",
    "7": "9 b9 #9 #11 13 b13 9,11 9,13 9,#11 b9,13 #9,b13 9,11,13",
    "maj7": "9 #11 9,13",
    "min7": "9 11 9,11",
    "maj6": "9",
    "min6": "9",
    "7sus4": "9 b9",
    "hdim7": "11",
}
SHAPES = [
    *((kind, ()) for kind in KINDS),
    *((k, tuple(each.split(","))) for k, text in _EXTENSIONS.items() for each in text.split()),
]


def random_chords(generator, count):
    """Return chords on any root. Half are inverted or stand on a foreign bass."""
    chords = []
    for _ in range(count):
        (kind, degrees), root = generator.choice(SHAPES), note_name(generator.randint(-5, 6))
        tone = generator.choice(Chord(root, kind, None, degrees).tones)
        bass = generator.choice([root, root, tone, note_name(generator.randint(-4, 6))])
        chords.append(Chord(root, kind, bass, degrees))
    return chords


def sound_of(chord):
    """Return a chord's pitch classes, with the bass among them, and that of its bass."""
    names = [name for name in (*chord.tones, chord.bass) if name]
    return {pitch_class(note_fifths(name)) for name in names}, chord.bass_pitch_class


def progression(generator, count, step=0.25):
    """Return a dict from start quarters to the names of random chords, no two in a row alike."""
    chords = [chord for chord, _ in itertools.groupby(random_chords(generator, count))]
    return {index * step: chord.harte for index, chord in enumerate(chords)}


def sounds_by_time(labels):
    """Return the sound of each segment or annotation that differs from the one before."""
    runs = itertools.groupby(labels, key=lambda label: sound_of(label.chord))
    return {round(next(run).start_quarter, 3): sound for sound, run in runs}
