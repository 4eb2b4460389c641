from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import segcrf
from segcrf._music.chords.building import chord_from_degrees
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.kinds import COLOURS, KINDS
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.spelling import note_name

NOTES = st.integers(-8, 12).map(note_name)


@pytest.mark.parametrize(
    ("names", "harte"),
    [
        ("C Cmaj CM C:maj C:(1,3,5) C:(3,5)", "C:maj"),
        ("Cm Cmin C- Cmi Cminor C:min", "C:min"),
        ("Bbm7/Ab B♭-7/A♭ Bb:min7/b7 Bb:min7/Ab", "Bb:min7/b7"),
        ("C7(b9) C7b9 C7-9 C7♭9", "C:7(b9)"),
        ("F#ø F#ø7 F#m7b5 F#m7(b5) F#-7-5 F#Ø", "F#:hdim7"),
        ("Co7 C°7 Cdim7", "C:dim7"),
        ("Co Cdim Cm(b5)", "C:dim"),
        ("C+ Caug C(#5) C+5", "C:aug"),
        ("C+7 C7#5 C7+ Caug7 C7(+5) C:aug7", "C:aug(b7)"),
        ("CΔ CΔ7 CM7 Cma7 CMaj7 C^7 C:maj(7)", "C:maj7"),
        ("CmM7 Cm(maj7) Cmmaj7 C-Δ Cm/maj7 Cmin(M7)", "C:minmaj7"),
        ("C9 C:9 C7(9) C7add9", "C:7(9)"),
        ("Cadd9 C(add9) C(9)", "C:maj(9)"),
        ("Cmadd9 Cm(add9)", "C:min(9)"),
        ("C6/9 C69 C6add9", "C:maj6(9)"),
        ("C13#11", "C:7(9,#11,13)"),
        ("Csus Csus4 C4", "C:sus4"),
        ("C7sus C7sus4 C:sus4(b7)", "C:sus4(b7)"),
        ("C5 C(no3) C:maj(*3) Comit3", "C:5"),
        ("C7b5", "C:7(*5,b5)"),
        ("C/E C/3", "C:maj/3"),
        ("AbGer+6 AbGer6 Ab:ger6", "Ab:(1,3,5,#6)"),
        ("Cb5", "Cb:5"),
        ("N N.C. NC", "N"),
    ],
)
def test_names(names, harte):
    assert {name: parse_chord(name).harte for name in names.split()} == dict.fromkeys(
        names.split(), harte
    )


@pytest.mark.parametrize(
    "name",
    [
        "",
        "X",
        "H7",
        "C:",
        "C:major7",
        "Cx",
        "C7(b9",
        "C77",
        "C/H",
        "Chorus",
        "C-major",
        "C" * 200,
        7,
    ],
)
def test_other_text_is_refused(name):
    with pytest.raises(segcrf.SegcrfError, match="is not a chord name"):
        parse_chord(name)


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("B- major", "Bb"),
        ("E-- minor-seventh/B--", "Ebbm7/Bbb"),
        ("G dominant-ninth/B", "G9/B"),
        ("B-:maj", "Bb"),
        ("E-7/B-", "Eb7/Bb"),
        ("B-7", "Bm7"),
        ("C none", "N"),
    ],
)
def test_a_dash_is_a_flat_where_the_name_shows_it(name, symbol):
    assert parse_chord(name).symbol == symbol


@pytest.mark.parametrize("kind", COLOURS)
def test_every_colour_that_a_model_names_round_trips(kind):
    colours = COLOURS[kind].values()
    for degrees in (each for n in range(len(colours)) for each in combinations(colours, n + 1)):
        for root, bass in (("C", "C"), ("Bb", "Ab"), ("F#", "G")):
            chord = chord_from_degrees(root, (*KINDS[kind].degrees, *degrees), bass)
            assert parse_chord(chord.symbol) == parse_chord(chord.harte) == chord


def test_an_added_tone_stays_beside_its_alteration():
    assert set(parse_chord("C7(add9,#9)").degrees) == {"9", "#9"}
    assert set(parse_chord("C13(#9)").degrees) == {"#9", "11", "13"}


@given(NOTES, NOTES)
def test_every_kind_round_trips(root, bass):
    for chord in (SILENCE, *(Chord(root, kind, bass) for kind in KINDS)):
        assert parse_chord(chord.harte) == parse_chord(chord.symbol) == chord


@pytest.mark.parametrize("degrees", [("*5",), ("*5", "b9"), ("*5", "b5"), ("9", "#11", "13")])
def test_a_changed_seventh_round_trips(degrees):
    chord = Chord("Eb", "7", "G", degrees)
    assert parse_chord(chord.harte) == parse_chord(chord.symbol) == chord


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("degrees", ["9", "b9", "#9 b13", "*1", "7", "11"])
def test_changed_chords_keep_their_tones(kind, degrees):
    chord = Chord("Eb", kind, "G", tuple(degrees.split()))
    for name in (chord.harte, chord.symbol):
        parsed = parse_chord(name)
        assert (parsed.root, parsed.bass, set(parsed.tones)) == ("Eb", "G", set(chord.tones)), name


@given(st.text("CFb#:/()*,+-1345679majinsudoøΔ", max_size=12))
def test_any_text_gives_a_chord_or_one_error(text):
    try:
        chord = parse_chord("C" + text)
    except segcrf.SegcrfError:
        return
    assert parse_chord(chord.harte) == chord
