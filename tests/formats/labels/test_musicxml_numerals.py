"""Numerals in MusicXML, and labels that are only a text."""

from pathlib import Path

import pytest
from support.annotated import write
from support.scores import attributes, musicxml, note

import segcrf
from segcrf import SegcrfWarning

pytestmark = pytest.mark.filterwarnings("error")


def numeral(step, kind, key=""):
    return f"<numeral><numeral-root>{step}</numeral-root>{key}</numeral><kind>{kind}</kind>"


def numeral_key(fifths, mode):
    return (
        f"<numeral-key><numeral-fifths>{fifths}</numeral-fifths>"
        f"<numeral-mode>{mode}</numeral-mode></numeral-key>"
    )


def text(label):
    return f'<root><root-step text="">C</root-step></root><kind text="{label}">none</kind>'


@pytest.fixture
def read(tmp_path):
    """Read harmonies, a quarter or a tuple of them each, over one pitch and without accidentals."""

    def run(*harmonies, mode="major", pitch="C4"):
        measure = attributes(more=f"<key><fifths>0</fifths><mode>{mode}</mode></key>")
        for each in harmonies:
            together = each if isinstance(each, tuple) else (each,)
            measure += "".join(f"<harmony>{one}</harmony>" for one in together) + note(pitch, 1)
        found = segcrf.read_annotated(write(tmp_path / "a", musicxml([measure])), parser="direct")
        return [a.chord.symbol for a in found.annotations], [str(a.key) for a in found.keys]

    return run


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("kind_none_with_text.musicxml", ["C:maj", "G:7"]),
        ("numeral_dorian.musicxml", ["D:min"]),
        ("harm_viio7_minor.krn", ["B:dim7"]),
    ],
)
def test_cases(name, labels):
    annotated = segcrf.read_annotated(Path(__file__).with_name("cases") / name)
    assert [annotation.chord.harte for annotation in annotated.annotations] == labels


@pytest.mark.parametrize(
    ("mode", "roots", "key"),
    [
        ("dorian", "D E B C", "D:minor"),
        ("phrygian", "E F C D", "E:minor"),
        ("lydian", "F G D E", "F:major"),
        ("mixolydian", "G A E F", "G:major"),
        ("minor", "A B F G", "A:minor"),
        ("locrian", "B C G A", "B:minor"),
    ],
)
def test_numerals_count_in_their_mode(read, mode, roots, key):
    found = read(*(numeral(step, "major") for step in (1, 2, 6, 7)), mode=mode)
    assert found == (roots.split(), [key])


def test_the_notes_choose_a_mode_that_is_not_stated(read):
    assert read(text("i"), mode="", pitch="A3") == (["Am"], ["A:minor"])
    assert read(text("i"), mode="", pitch="G3") == (["Cm"], ["C:major"])


@pytest.mark.parametrize(
    ("harmony", "symbol", "keys"),
    [
        (text("V65/V"), "D7/F#", ["C:major"]),
        (text("e♭: vii°7"), "Ddim7", ["Eb:minor"]),
        (text("Bb7sus"), "Bb7sus4", []),
        (text("N.C."), "N", []),
        ('<root><root-step>D</root-step></root><kind text="m7">none</kind>', "Dm7", []),
        ('<function>ii6</function><kind text="">none</kind>', "Dm/F", ["C:major"]),
        ("<function>V</function><kind>dominant</kind>", "G7", ["C:major"]),
        (numeral(5, "dominant") + numeral(2, "minor"), "A7", ["C:major"]),
        (numeral(7, "diminished", numeral_key(-3, "harmonic minor")), "Bdim", ["C:minor"]),
        (
            (numeral(1, "major"), "<root><root-step>C</root-step></root><kind>power</kind>"),
            "C5",
            ["C:major"],
        ),
    ],
)
def test_labels(read, harmony, symbol, keys):
    assert read(harmony) == ([symbol], keys)


def test_a_stated_key_holds_and_an_unreadable_text_is_no_silence(read):
    with pytest.warns(SegcrfWarning, match="3 labels are left out, the first at .*'solo'"):
        found = read(*map(text, ["G: I", "V", "solo", "vi.i", "V"]))
    assert found == (["G", "D"], ["G:major"])
