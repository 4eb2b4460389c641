"""Choose the pitches with which a chord is played."""

from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_fifths, pitch_class

_LOWEST_BASS, _LOWEST_TONE = 36, 55


def block_pitches(chord: Chord) -> list[int]:
    """Return the bass, and above it every tone in close position.

    >>> block_pitches(Chord("C", "7", "E"))
    [40, 55, 58, 60, 64]
    """
    if chord.bass_pitch_class is None:
        return []
    classes = {pitch_class(note_fifths(tone)) for tone in chord.tones}
    tones = sorted(_LOWEST_TONE + (each - _LOWEST_TONE) % 12 for each in classes)
    return [_LOWEST_BASS + chord.bass_pitch_class, *tones]
