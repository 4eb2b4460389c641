"""Choose the pitches with which a chord is played."""

from collections.abc import Iterable

from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_fifths, pitch_class

_LOWEST_BASS, _LOWEST_TONE = 36, 55
_EASY_HANDFUL = 4


def block_pitches(chord: Chord) -> list[int]:
    """Return every tone of the chord over its bass, for two hands that each span under an octave.

    The right hand plays in close position. In a chord of five tones or more it does not double the
    bass, leaves the root or the fifth to the left hand, and starts from the third or the seventh.

    >>> block_pitches(Chord("C", "7", "E"))
    [40, 55, 58, 60, 64]
    >>> block_pitches(Chord("G", "7", degrees=("9", "13")))
    [43, 50, 59, 64, 65, 69]
    """
    if chord.bass_pitch_class is None:
        return []
    bass = _LOWEST_BASS + chord.bass_pitch_class
    tones = list(dict.fromkeys(pitch_class(note_fifths(tone)) for tone in chord.tones))
    if len(tones) <= _EASY_HANDFUL:
        return [bass, *_upwards(tones, _LOWEST_TONE)]
    right = [tone for tone in tones if tone != chord.bass_pitch_class]
    spare = [tone for tone in (tones[0], tones[2]) if tone in right]
    left = spare[:1] if len(right) > _EASY_HANDFUL else []
    lowest = _upwards((tones[1], tones[3]), _LOWEST_TONE)[0]
    upper = _upwards((tone for tone in right if tone not in left), lowest)
    return sorted([bass, *_upwards(left, bass), *upper])


def _upwards(pitch_classes: Iterable[int], lowest: int) -> list[int]:
    return sorted(lowest + (each - lowest) % 12 for each in pitch_classes)
