"""What a musician tries first: chords that are simply played."""

import json
from pathlib import Path

import pytest
from support.music import block_chords, piece_of

import segcrf
from segcrf._learning.experiments.plain_charts import unseen_plain_charts
from segcrf._learning.experiments.scoring import figures

CASES = Path(__file__).with_name("chord_cases")
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
MODELS = ("general", "classical", "pop")


def symbols(source, model="general", **options):
    return " ".join(segment.chord.symbol for segment in segcrf.analyze(source, model, **options))


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "chords" in case])
def test_a_case_has_its_chords(name):
    found = [(s.start_quarter, s.end_quarter, s.chord) for s in segcrf.analyze(CASES / name)]
    assert found == [
        (*span, segcrf.parse_chord(chord)) for *span, chord in EXPECTED[name]["chords"]
    ]


def test_a_triad_keeps_its_foreign_bass():
    segment = segcrf.analyze(CASES / "slash.mid").at(quarter=8)
    assert (segment.start_quarter, segment.end_quarter, segment.chord.symbol) == (8, 12, "F/G")


@pytest.mark.parametrize(
    ("chords", "names"),
    [
        (["B2 D4 G4"], "G/B"),
        (["A2 C#4 E4 G4", "D3 F#3 A3 C4", "A2 C#4 E4 G4"], "A7 D7 A7"),
        (["D3 F3 Ab3 C4", "G2 F3 Ab3 B3 D4", "C3 Eb3 G3 A3"], "Dm7b5 G7(b9) Cm6"),
        (["E2 E3 G#3 B3 D4 G4", "A2 A3 C#4 E4 G4"], "E7(#9) A7"),
    ],
)
def test_held_chords_are_named_in_full(chords, names):
    assert symbols(block_chords(*chords, spelled=False)) == names


@pytest.mark.parametrize("model", MODELS)
def test_a_german_sixth_is_no_dominant_seventh(model):
    chords = ("C3 Eb4 G4 C5", "B2 D4 G4 D5", "Ab2 Eb4 F#4 C5", "G2 D4 G4 B4", "C3 Eb4 G4 C5")
    analysis = segcrf.analyze(block_chords(*chords), model)
    assert [segment.numeral for segment in analysis] == ["i", "V6", "Ger65", "V", "i"]


@pytest.mark.parametrize("model", MODELS)
def test_four_plain_chords_are_certain_and_their_bare_tune_is_not(model):
    chords = block_chords("C3 C4 E4 G4", "G2 B3 D4 G4", "A2 C4 E4 A4", "F2 C4 F4 A4", spelled=False)
    analysis = segcrf.analyze(chords, model)
    assert [segment.chord.symbol for segment in analysis] == ["C", "G", "Am", "F"]
    assert min(segment.confidence for segment in analysis) > 0.9
    tune = [64, 62, 60, 62, 62, 64, 62, 59, 60, 62, 64, 69, 69, 67, 65, 64]
    with pytest.warns(segcrf.SegcrfWarning, match="bare melody"):
        guesses = segcrf.analyze(piece_of((n, 1, pitch) for n, pitch in enumerate(tune)), model)
    assert sum(segment.confidence for segment in guesses) / len(guesses) < 0.7


def test_a_lower_detail_joins_what_it_does_not_tell_apart():
    assert symbols(CASES / "ninth.mid", detail="sevenths") == "Dm7 G7 Cmaj7"
    (segment,) = segcrf.analyze(CASES / "block_sus.mid", detail="triads")
    assert segment.chord.symbol == "D" and segment.confidence > 0.9


def test_textures_that_were_not_trained_on_are_named_exactly():
    charts = unseen_plain_charts(40, seed=2)
    assert figures(segcrf.load_model(), "plain-charts", charts)["exact"] > 96
