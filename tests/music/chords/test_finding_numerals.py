"""From chords and keys to Roman numerals."""

import random
import re
from pathlib import Path

import pytest
from music21 import roman
from support.vocabulary import random_chords, sound_of

from segcrf import Chord, parse_chord
from segcrf._music.chords.numeral_text import numeral_text
from segcrf._music.chords.numerals import find_numerals
from segcrf._music.chords.scales import Scale

C_MAJOR, C_MINOR = Scale(0, is_minor=False), Scale(0, is_minor=True)


def numerals(chords, key):
    return [numeral_text(each) for each in find_numerals(chords, [key] * len(chords))]


@pytest.mark.parametrize(
    ("chords", "expected"),
    [
        ("C C/E Dm7/F G7/F Bdim/D Cmaj7 Bm7b5", "I I6 ii65 V42 viio6 I7 viiø7"),
        ("F C/G G7 C", "IV Cad64 V7 I"),
        ("F C/G F/A", "IV I64 IV6"),
        ("D7/F# G C#dim7 Dm C7 F", "V65/V V viio7/ii ii V7/IV IV"),
        ("D/F# C/G G", "V6/V Cad64 V"),
        ("D N G", "V/V  V"),
        ("E Am E F", "V/vi vi V/vi IV"),
        ("C D F C", "I II IV I"),
        ("E7 A7 D7 G7", "V7/vi V7/ii V7/V V7"),
        ("Em7b5 A7 Dm Gm7 C7 Fmaj7", "iiø7/ii V7/ii ii ii7/IV V7/IV IV7"),
        ("C7 Fm Ab Bb Eb Cm Db/F", "V7/iv iv bVI bVII bIII i N6"),
        ("C7 F7 C7 G7 F7 C7", "Id7 IVd7 Id7 V7 IVd7 Id7"),
        ("Em7 Eb7 Dm7 Db7 C", "iii7 bIId7/ii ii7 bIId7 I"),
        ("D#dim7/C C Ebdim7 Dm7", "#iio42 I biiio7 ii7"),
        ("Ddim7 C Cdim7 G/B", "viio65 I viio43/V V6"),
        ("AbGer+6 AbIt+6 AbFr+6 AbGer+6/F# DbGer+6", "Ger65 It6 Fr43 Ger7 Ger65/IV"),
        ("Gsus4 A5 C6 G7sus4", "V[no3][add4] vi[no3] I[add6] V7[no3][add4]"),
        ("Cadd9 Dm9 G7b9 G7#5 Cmaj9", "I[add9] ii9 V7[addb9] V+7 I9"),
        ("C/B Am/G F/G C/Bb F/A", "I42 vi42 V11[no3][no5] V42/IV IV6"),
        ("G#7 G C# A# Dbdim7 Dm G#Ger+6", "bVId7 V bII bVII viio7/ii ii Ger65"),
    ],
)
def test_a_progression_in_major(chords, expected):
    assert numerals([*map(parse_chord, chords.split())], C_MAJOR) == expected.split(" ")


@pytest.mark.parametrize(
    ("chords", "expected"),
    [
        ("Cm Dm7b5/F Cm/G G7 Ab Bdim7 Gm C", "i iiø65 Cad64 V7 VI viio7 v I"),
        ("Bb Eb Bb7 Eb C Fm", "VII III V7/III III V/iv iv"),
        ("F/A G/B Am7b5 G F#dim7 G", "IV6 V6 viø7 V viio7/V V"),
        ("Abm Bbm Ebaug G5 G7b9", "bvi bvii III+ V[no3] V9"),
    ],
)
def test_a_progression_in_minor(chords, expected):
    assert numerals([*map(parse_chord, chords.split())], C_MINOR) == expected.split(" ")


def test_a_chord_looks_ahead_across_a_change_of_key():
    found = find_numerals([Chord("D", "maj"), Chord("G", "maj")], [C_MAJOR, Scale(1, False)])
    assert [numeral_text(each) for each in found] == ["V/V", "I"]


@pytest.mark.parametrize(("key", "name"), [(Scale(-3, False), "E-"), (Scale(2, True), "d")])
def test_music21_reads_any_chords_tones_and_bass_from_its_numeral(key, name):
    chords = random_chords(random.Random(key.tonic), 200)
    rule = roman.Minor67Default.CAUTIONARY  # as in its reader of RomanText
    for chord, text in zip(chords, numerals(chords, key), strict=True):
        read = roman.RomanNumeral(text, name, sixthMinor=rule, seventhMinor=rule)
        assert (set(read.pitchClasses), read.bass().pitchClass) == sound_of(chord), text


def test_the_manuals_examples_are_true():
    manual = (Path(__file__).parents[3] / "docs" / "outputs.md").read_text(encoding="utf-8")
    section = manual.partition("## Roman numerals")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| ([A-G].*?) \| `(.*?)` \|", section, re.MULTILINE)
    assert len(rows) > 10
    for chords, shown in rows:
        assert numerals([*map(parse_chord, chords.split())], C_MAJOR) == shown.split()
