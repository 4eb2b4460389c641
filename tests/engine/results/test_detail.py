import warnings

import numpy as np
import pytest
from support.music import block_chords, piece_of

import segcrf
from segcrf._engine.encoder.voicing import Voicings
from segcrf._engine.lattice.windows import LIKELY, Decoding
from segcrf._engine.models.corrections import FixedChords
from segcrf._engine.results.assembly import assemble
from segcrf._engine.results.detail import simplified
from segcrf._learning.experiments.recipes import VOCABULARY
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events

LABELS = build_vocabulary(VOCABULARY)


def named(bars, detail):
    """Assemble bars of notes and of chords with their probabilities, the first on the path."""
    events = cut_events(block_chords(*(notes for notes, _ in bars)))
    rivals = [{segcrf.parse_chord(n): p for n, p in chords.items()} for _, chords in bars]
    likely = [(t, label_of(c, LABELS), p) for t, each in enumerate(rivals) for c, p in each.items()]
    path = [next(iter(each)) for each in rivals]
    labels = np.array([label_of(chord, LABELS) for chord in path])
    decoding = Decoding(labels, np.ones(len(bars), dtype=bool), np.array(likely, dtype=LIKELY))
    extras = (events.pitch_class_counts() > 0) & ~LABELS.chord_tones[labels]
    basses = np.array([chord.bass_pitch_class for chord in path])
    parts = decoding, Voicings(basses, extras @ (1 << np.arange(12)) & ~(1 << basses)), LABELS
    if detail != "full":
        parts = simplified(events, *parts, detail)
    free = FixedChords(np.full(len(bars), -1), [])
    rows, chords = assemble(events, parts[0], parts[2], parts[1], free)
    return [(chords[row["chord"]].symbol, round(row["confidence"], 2)) for row in rows]


def test_a_passing_suspension_is_one_confident_triad():
    bars = [("C3 E3 G3", {"C": 0.6, "C6": 0.4}), ("C3 F3 G3", {"Csus4": 0.7, "C": 0.3})]
    assert named(bars, "full") == [("C", 0.6), ("Csus4", 0.7)]
    assert named(bars, "triads") == [("C", 1.0)]


def test_the_likeliest_triad_may_not_be_that_of_the_path():
    bars = [("C3 E3 G3 A3", {"Am7/C": 0.4, "C6": 0.35, "C": 0.25})]
    assert named(bars, "triads") == [("C", 0.6)]


@pytest.mark.parametrize(
    ("notes", "chord", "full", "sevenths", "triads"),
    [
        ("D3 F3 A3 C4 E4", "Dm7", "Dm9", "Dm7", "Dm"),
        ("G3 B3 D4 F4 Ab4 E5", "G7", "G7(b9,add13)", "G7", "G"),
        ("G3 B3 Db4 F4", "G7", "G7(b5)", "G7", "G"),
        ("G3 B3 D#4 F4", "Gaug", "Gaug(b7)", "Gaug", "Gaug"),
        ("C3 E3 G3 A3 D4", "C6", "C6/9", "C", "C"),
        ("G2 F3 A3 C4", "F/G", "F/G", "F", "F"),
        ("F2 G3 B3 D4", "G7/F", "G7/F", "G7/F", "G"),
        ("B2 D3 F3 A3", "Bm7b5", "Bm7b5", "Bm7b5", "Bdim"),
    ],
)
def test_each_detail_names_what_it_can(notes, chord, full, sevenths, triads):
    found = [named([(notes, {chord: 1})], d)[0][0] for d in ("full", "sevenths", "triads")]
    assert found == [full, sevenths, triads]


def test_a_missing_third_comes_from_the_chords_around():
    bars = [("E2 B2", {"E5": 1}), ("G2 D3", {"G5": 1}), ("D3 G3 A3 C4", {"D7sus4": 1})]
    bars.append(("D3 F#3 A3", {"D": 1}))
    assert [symbol for symbol, _ in named(bars, "sevenths")] == ["Em", "G", "D7", "D"]


@pytest.mark.parametrize(
    ("pitches", "is_melody"),
    [
        ((60, 62, 64, 65, 67, 67, 69, 67, 65, 64), True),
        ((48, 55, 64, 55, 53, 57, 60, 57) * 2, False),
    ],
)
def test_a_bare_melody_gets_a_warning_and_broken_chords_do_not(pitches, is_melody):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        segcrf.analyze(piece_of((n, 1, pitch) for n, pitch in enumerate(pitches)))
    assert any("bare melody" in str(each.message) for each in caught) == is_melody


def test_a_model_takes_a_detail_and_refuses_an_unknown_one():
    model, piece = segcrf.load_model("paper"), block_chords("G2 B3 D4 F4", "C3 E3 G3")
    for detail, expected in (("sevenths", ["G7", "C"]), ("triads", ["G", "C"])):
        assert [s.chord.symbol for s in model.predict(piece, detail=detail)] == expected
    with pytest.raises(segcrf.ArgumentError, match="triads, sevenths, full"):
        model.predict(piece, detail="ninths")


def test_a_group_limits_the_qualities():
    piece = block_chords("C3 E3 G3 B3", "D3 F3 A3 C4 E4", "G2 B3 D4 F4")
    chords = [segment.chord for segment in segcrf.analyze(piece, qualities="triads")]
    assert {(c.quality in ("maj", "min", "dim", "aug"), c.degrees) for c in chords} == {(True, ())}
