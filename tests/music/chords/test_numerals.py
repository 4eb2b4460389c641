import pytest
from hypothesis import given
from hypothesis import strategies as st

from segcrf._music.chords.harm import parse_harm
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.roman import parse_roman
from segcrf._music.chords.scales import Scale
from segcrf._support.errors import ArgumentError

MAJOR, MINOR = Scale(0, is_minor=False), Scale(0, is_minor=True)


def cases(key, text):
    return [(key, *pair.split("=")) for pair in text.split()]


@pytest.mark.parametrize(
    ("key", "token", "symbol"),
    cases(
        MAJOR,
        """I=C iib=Dm/F V7d=G7/F Vd=G7/F IV7=Fmaj7 viio=Bdim viio7=Bm7b5 viioD7c=Bdim7/F
        iiom7b=Dm7b5/F -VI=Ab V+=Gaug I7+b=Caug(add7)/E V7m9=G7(b9) V7bM9=G9/B Nb=Db/F
        Cc=C/G Cc/vi=Am/E Cto7=D#dim7 V7/V/vi=B7 V7/IV=C7 IV/V[I]=C [ii/V]vi=Am (V)=G
        Lt=AbIt+6 Fr/V=EbFr+6 Gn=AbGer+6 Gna=AbGer+6/F#""",
    )
    + cases(MINOR, "i=Cm III=Eb VI=Ab viio=Bdim -VII=Bb iio7=Dm7b5 V9=G7(b9) Cc=Cm/G vi=Abm"),
)
def test_harm(key, token, symbol):
    assert parse_harm(token, key).symbol == symbol


def test_harm_by_case_differs_only_in_minor():
    tokens = ("-III", "-VI", "vi", "VII", "viio", "V/-III")
    assert " ".join(parse_harm(t, MINOR, by_case=True).symbol for t in tokens) == (
        "Eb Ab Am Bb Bdim Bb"
    )
    assert all(parse_harm(t, MAJOR, by_case=True) == parse_harm(t, MAJOR) for t in tokens)


@pytest.mark.parametrize(
    ("key", "token", "symbol"),
    cases(
        MAJOR,
        """I6=C/E I6/4=C/G V65=G7/B V43=G7/D V2=G7/F IV7=Fmaj7 IVd7=F7 Ib7=C7 viio7=Bdim7
        vii/o7=Bm7b5 viiø65/V=F#m7b5/A bVI=Ab N=Db/F V7/N=Ab7 Cad64/V=G/D V9=G9
        Vb9=G7(b9) V54=Gsus4 V7[no3][add4]=G7sus4 I[add6]=C6 V43[b5]=G7(b5)/Db I[no3]=C5
        It6=AbIt+6 Fr43=AbFr+6 Ger65=AbGer+6 Ger7=AbGer+6/F# Ger65/V=EbGer+6""",
    )
    + cases(
        MINOR,
        """VI=Ab bVI=Ab vio=Adim VII=Bb viio7=Bdim7 #viio7=Bdim7 #VII=B V9=G7(b9) Vb9=G7(b9)
        i[add#7]=Cm(maj7) V7/III=Bb7 III+6=Ebaug/G""",
    ),
)
def test_romantext(key, token, symbol):
    assert parse_roman(token, key).symbol == symbol


@pytest.mark.parametrize(
    ("rule", "roots"), [("quality", "A Ab A#"), ("flat", "Ab Ab A"), ("sharp", "A A A#")]
)
def test_rules_for_the_sixth_of_a_minor_key(rule, roots):
    chords = [parse_roman(token, MINOR, minor_rules=(rule, rule)) for token in ("vi", "VI", "#vi")]
    assert [chord.root for chord in chords] == roots.split()


def test_romantext_agrees_with_music21():
    roman = pytest.importorskip("music21.roman")
    figures = ("", "6", "64", "7", "65", "43", "42", "7/V")
    for name, key, numerals in (("C", MAJOR, "I ii IV V vi viio"), ("c", MINOR, "i iio III V VI")):
        for token in (numeral + figure for numeral in numerals.split() for figure in figures):
            theirs, ours = roman.RomanNumeral(token, name), parse_roman(token, key)
            assert {tone.replace("b", "-") for tone in ours.tones} == set(theirs.pitchNames), token
            assert ours.bass_pitch_class == theirs.bass().pitchClass, token


PIECES = "I V vii iv N Ger Gn o + ø b # - / 2 3 4 5 6 7 9 11 M D m d g [no3] [add4] [b5] [no1]"


@given(st.sampled_from(["V", "ii", "bVI"]), st.lists(st.sampled_from(PIECES.split()), max_size=4))
def test_any_text_gives_a_chord_or_one_error(numeral, pieces):
    for parse in (parse_harm, parse_roman):
        try:
            chord = parse(numeral + "".join(pieces), MINOR)
        except ArgumentError:
            continue
        assert parse_chord(chord.harte).root == chord.root


@pytest.mark.parametrize(
    ("key", "token", "tones"),
    [
        (MINOR, "bvi", "Ab Cb Eb"),
        (MAJOR, "bVId7[add9]", "Ab C Eb Gb B"),
        (MINOR, "bvii", "Bb Db F"),
        (MAJOR, "bVI[addb9]", "Ab C Eb Bb"),
        (MINOR, "viiø7[add#11]", "B D F A E"),
    ],
)
def test_accidentals_count_from_the_scale(key, token, tones):
    assert parse_roman(token, key).tones == tuple(tones.split())
