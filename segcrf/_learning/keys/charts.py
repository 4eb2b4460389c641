"""Chord charts in known keys, played as block chords.

The annotated corpora hold no blues and no jazz, and nothing as short as the four chords with which
people try a program. These stock progressions and lead sheets do.
"""

import numpy as np

from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.scales import Scale
from segcrf._music.chords.spelling import note_fifths, pitch_class
from segcrf._music.key import Key, KeyAnnotation, key_of
from segcrf._music.piece import MEASURE, NOTE, TEMPO, Piece

# All on C, since the finder treats every transposition alike. A bar each; commas share a bar.
_STOCK = {
    Key("C", "major"): """
        C | Cmaj7 | C6 | C5 | C Csus4 C Csus2 | C G | C F | G7 C | C G7 C | C F C | C F G | C F G C
        C F G7 C | C F C G | C G F C | C G F G | C G Am F | C Am F G | C F Am G | C Am Dm G7
        C Em F G | C Em Am F | F G C | F G Em Am Dm G C | F G Am C | C G/B Am G F C/E Dm G
        C G Am Em F C F G | C Dm Em F G Am Bdim C | C E7 Am F | C E F Fm | C C7 F Fm C | C F Fm C
        C Bb F C | C Bb C | C Eb F C | C Ab Bb C | C D F C | C D7 G7 C | C F Fm C Bb C
        C5 F5 G5 C5 | C5 G5 A5 F5 | C Dm/F C/G G7 C | C Caug C6 C7 F G7 C | C F/G C
        Dm G C | Dm7 G7 C | Dm7 G7 Cmaj7 | Dm7 G7 Cmaj7 Cmaj7 | Dm7 G7 C6 | Dm7 Db7 Cmaj7
        Cmaj7 Am7 Dm7 G7 | Cmaj7 A7 Dm7 G7 | Em7 A7 Dm7 G7 Cmaj7 | Cmaj7 Fmaj7 | Am7 Dm7 G7 Cmaj7
        Cmaj7 C#dim7 Dm7 G7 | E7 A7 D7 G7 C | Cmaj7 Gm7,C7 Fmaj7 Fm7,Bb7 Cmaj7 | Dm7 G7sus4 G7 C
        C7 C7 C7 C7 F7 F7 C7 C7 G7 F7 C7 C7 | C7 C7 C7 C7 F7 F7 C7 C7 G7 F7 C7 G7
        C7 F7 C7 C7 F7 F7 C7 C7 G7 F7 C7 G7 | C7 F7 C7 C7 F7 F7 C7 C7 G7 G7 C7,F7 C7
        C C C C7 F F C C G7 F C G7 | C C C C F7 F7 C C G7 G7 C C | C7 G7 F7 F7 C7 G7 C7,F7 C7,G7
        C7 F7 C7 Gm7,C7 F7 F#dim7 C7 Em7,A7 Dm7 G7 C7,A7 Dm7,G7 | C7 F7 C7 | C7 F7 G7 C7
        C5 C5 C5 C5 F5 F5 C5 C5 G5 F5 C5 C5 | C6 C6 C6 C7 F7 F7 C6 A7 D7 G7 C6 C6
    """,
    Key("C", "minor"): """
        Cm | Cm7 | Cm6 | Cm G | Cm Fm | G7 Cm | Cm G7 Cm | Cm Fm Cm | Cm Fm G | Cm Fm G Cm
        Cm Fm G7 Cm | Cm Fm Gm Cm | Cm Bb Ab G | Cm Bb Ab Bb | Cm Ab Bb Cm | Cm Ab Fm G
        Cm Ab Eb Bb | Cm Eb Bb Cm | Cm Bb Cm | Cm Eb F Ab Cm G Cm | Cm Gm Ab Bb Cm | Cm F Cm
        Cm G Cm Bb Eb Bb Cm,G Cm | Cm Db/F Cm/G G7 Cm | Cm Bdim7 Cm | Cm Ddim/F G7 Cm | Cm Fm G7 C
        Cm Fm Bb Eb Ab Ddim G Cm | Cm Cm(maj7) Cm7 Cm6 | Cm7 F7 Cm7 F7 Cm7 | Cm7 Fm7
        C5 Eb5 F5 C5 | C5 Ab5 Bb5 C5 | Dm7b5 G7 Cm | Dm7b5 G7 Cm7 | Dm7b5 G7 Cm6 Cm6
        Fm7 Bb7 Ebmaj7 Abmaj7 Dm7b5 G7 Cm Cm | Cm7 Abmaj7 Dm7b5 G7
        Cm Cm Cm Cm Fm Fm Cm Cm G7 Fm Cm Cm | Cm7 Cm7 Cm7 Cm7 Fm7 Fm7 Cm7 Cm7 Ab7 G7 Cm7 G7
    """,
}
_TICKS = 48  # a quarter
_RELATIVE = 3  # the fifths from a major tonic up to that of its relative minor


def stock_progressions(random: np.random.Generator, n_takes: int) -> list[AnnotatedPiece]:
    """Return each stock progression `n_takes` times, in new voicings, and at times repeated."""
    pieces = []
    for key, text in _STOCK.items():
        for chart in filter(str.strip, text.replace("\n", "|").split("|")):
            for _ in range(n_takes):
                bars = chart.split() * int(random.choice([1, 1, 1, 2, 4]))
                chords = _timed(bars, float(random.choice([1, 2, 4, 4])))
                keys = (KeyAnnotation(0.0, chords[-1].end_quarter, key),)
                pieces.append(AnnotatedPiece(_played(chart.strip(), chords, random), chords, keys))
    return pieces


def accompanied(sheet: AnnotatedPiece, random: np.random.Generator) -> AnnotatedPiece | None:
    """Return a lead sheet with its chords played, and with a key, if that is beyond doubt.

    It is so if there is one signature, and the last chord is its major or its minor tonic.
    """
    chords = tuple(each for each in sheet.annotations if each.chord.root)
    signatures = set(sheet.piece.key_signatures["fifths"].tolist())
    if len(signatures) != 1 or not chords:
        return None
    last = chords[-1].chord
    is_minor = "b3" in KINDS[last.quality].degrees
    key = key_of(Scale(signatures.pop() + _RELATIVE * is_minor, is_minor))
    if key.tonic != last.root:
        return None
    piece = _played(sheet.piece.name, chords, random, sheet.piece)
    return AnnotatedPiece(piece, chords, (KeyAnnotation(0.0, chords[-1].end_quarter, key),))


def _timed(bars: list[str], quarters: float) -> tuple[Annotation, ...]:
    chords: list[Annotation] = []
    for bar in bars:
        for name in (names := bar.split(",")):
            start, chord = chords[-1].end_quarter if chords else 0.0, parse_chord(name)
            end = start + quarters / len(names)
            if chords and chords[-1].chord == chord:
                start = chords.pop().start_quarter
            chords.append(Annotation(start, end, chord))
    return tuple(chords)


def _played(
    name: str,
    chords: tuple[Annotation, ...],
    random: np.random.Generator,
    tune: Piece | None = None,
) -> Piece:
    ticks = tune.ticks_per_quarter if tune else _TICKS
    floor, drift = random.integers(48, 64), random.integers(1, 8)
    played = [
        (round(start * ticks), round(end * ticks), pitch, fifths, 0)
        for start, end, chord in chords
        for pitch, fifths in _voicing(chord, int(floor + random.integers(drift)))
    ]
    notes = np.concatenate([np.array(played, dtype=NOTE), *([tune.notes] if tune else [])])
    return Piece(
        name=name,
        notes=np.sort(notes, order=["onset_tick", "pitch"]),
        ticks_per_quarter=ticks,
        measures=tune.measures if tune else np.array([(0, 1, 4, 4, 0)], dtype=MEASURE),
        tempos=np.array([(0, 120.0)], dtype=TEMPO),
    )


def _voicing(chord: Chord, floor: int) -> list[tuple[int, int]]:
    """Return the pitch and spelling of the tones in the octave from `floor`, and of the bass."""
    notes = [(note_fifths(tone), floor) for tone in chord.tones]
    notes.append((note_fifths(chord.bass or chord.tones[0]), floor - 14))
    return [(lowest + (pitch_class(fifths) - lowest) % 12, fifths) for fifths, lowest in notes]
