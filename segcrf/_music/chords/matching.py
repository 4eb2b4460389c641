"""Name the chord that a set of pitch classes makes."""

from collections.abc import Iterable, Sequence

from segcrf._music.chords.chord import Chord
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.spelling import nearest_spelling, note_fifths, note_name, pitch_class


def _shapes(names: str) -> dict[frozenset[int], Chord]:
    chords = [parse_chord(name) for name in names.split()]
    return {frozenset(pitch_class(note_fifths(t)) for t in chord.tones): chord for chord in chords}


# Chords on C, by their semitones. A sixth chord has the tones of a seventh chord, and is read so.
COMMON_SHAPES = _shapes("C Cm Cdim Caug Csus2 Csus4 C7 Cmaj7 Cm7 Cm7b5 Cdim7 CmM7 C+7")
RARER_SHAPES = _shapes(
    "C5 C7sus4 Cadd4 Cmadd4 Cadd9 Cmadd9 C9 Cmaj9 Cm9 C7b9 C7#9 C7b5 C7no5 Cmaj7no5 Cm7no5"
)


def name_pitch_classes(
    pitch_classes: Iterable[int],
    bass: int,
    *,
    roots: Sequence[int],
    shapes: dict[frozenset[int], Chord],
    centre: float = 2,
) -> Chord | None:
    """Return the chord on the first of `roots` that gives one of the `shapes` exactly.

    The root is spelled as near to `centre` on the line of fifths as it can be.

    >>> name_pitch_classes({0, 5, 7}, 0, roots=[5, 0], shapes=COMMON_SHAPES).symbol
    'Fsus2/C'
    """
    classes = set(pitch_classes)
    for root in roots:
        shape = shapes.get(frozenset((each - root) % 12 for each in classes))
        if shape is not None:
            fifths = nearest_spelling(root, centre)
            tones = [fifths + note_fifths(tone) for tone in shape.tones]
            low = next((t for t in tones if pitch_class(t) == bass), nearest_spelling(bass, centre))
            return Chord(note_name(fifths), shape.quality, note_name(low), shape.degrees)
    return None
