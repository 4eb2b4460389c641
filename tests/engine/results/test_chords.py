"""From notes to named, timed segments."""

import dataclasses
import itertools

import numpy as np
import pytest
from support.music import block_chords, piece_of, random_notes, random_progression

import segcrf
from segcrf import Annotation, Chord
from segcrf._engine.lattice import windows
from segcrf._engine.models.loading import bundled_names
from segcrf._engine.models.model import recognizer_of
from segcrf._engine.results.naming import Namer
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events


def symbols(piece, **options):
    return [segment.chord.symbol for segment in segcrf.analyze(piece, "paper", **options)]


def name(notes, quality, root):
    vocabulary, events = build_vocabulary(quality), cut_events(block_chords(notes))
    namer = Namer(events, np.array([0, 1]), vocabulary)
    indices, chords = namer.name(np.array([0]), np.array([root]), np.array([-1]))
    return chords[indices[0]].harte


@pytest.mark.parametrize(
    ("notes", "quality", "root", "expected"),
    [
        ("G2 B3 D4 F4", "majadd7", 7, "G:7"),
        ("E3 G3 B3 C4", "majadd7", 0, "C:maj7/3"),
        ("C3 D4 F4 A4", "minadd7", 2, "D:min7/b7"),
        ("B2 D4 F4 A4", "dimadd7", 11, "B:hdim7"),
        ("F3 B3 D4 Ab4", "dimadd7", 11, "B:dim7/b5"),
        ("Db3 F4 Ab4", "maj", 1, "Db:maj"),
        ("G#2 C#4 E#4", "maj", 1, "C#:maj/5"),
        ("Eb3 Gb4", "maj", 11, "Cb:maj/3"),
        ("Ab2 C4 Eb4 F#4", "ger6", 8, "Ab:(1,3,5,#6)"),
    ],
)
def test_kind_bass_and_spelling_follow_the_score(notes, quality, root, expected):
    assert name(notes, quality, root) == expected


@pytest.mark.parametrize(
    ("chords", "expected"),
    [
        (["Ab2 C4 Eb4", "Db3 F4 Ab4", "G2 Bb3 Eb4", "Ab2 C4 Eb4"], ["Ab", "Db", "Eb/G", "Ab"]),
        (["E3 G#4 B4", "C#3 E4 G#4", "D#3 F#4 B4", "E3 G#4 B4"], ["E", "C#m", "B/D#", "E"]),
        (["C3 E4 G4", "Ab2 C4 Eb4", "Bb2 D4 F4", "C3 E4 G4"], ["C", "Ab", "Bb", "C"]),
    ],
)
def test_notes_without_spelling_are_spelled_by_their_key(chords, expected):
    assert symbols(block_chords(*chords, spelled=False)) == expected


@pytest.mark.parametrize("model", sorted(set(bundled_names()) - {"harman"}))
@pytest.mark.parametrize("semitones", [1, 17, -2])
def test_transposing_a_piece_transposes_its_chords(model, semitones, vector_path):
    piece = random_progression(semitones + 2, n_chords=24).piece
    notes = piece.notes.copy()
    notes["pitch"] += semitones
    moved = segcrf.analyze(dataclasses.replace(piece, notes=notes), model)
    for one, other in zip(segcrf.analyze(piece, model), moved, strict=True):
        assert (one.end_quarter, one.chord.quality) == (other.end_quarter, other.chord.quality)
        assert (one.chord.root_pitch_class + semitones) % 12 == other.chord.root_pitch_class
        assert (one.chord.bass_pitch_class + semitones) % 12 == other.chord.bass_pitch_class
        assert one.confidence == pytest.approx(other.confidence, abs=1e-3)


@pytest.mark.parametrize("model", bundled_names())
@pytest.mark.parametrize("seed", range(8))
def test_segments_tile_the_piece_and_differ_from_their_neighbours(model, seed):
    piece = piece_of(random_notes(seed, quarters=1 + 4 * seed, voices=1 + seed % 3))
    analysis = segcrf.analyze(piece, model)
    assert analysis[0].start_quarter == 0
    assert analysis[-1].end_quarter == piece.notes["end_tick"].max() / piece.ticks_per_quarter
    for one, following in itertools.pairwise(analysis):
        assert one.start_quarter < one.end_quarter == following.start_quarter
        assert one.chord != following.chord
    for segment in analysis:
        others = [probability for _, probability in segment.alternatives]
        assert others == sorted(others, reverse=True)
        assert 0 <= segment.confidence <= 1.001 - sum(others)


def test_confidence_is_the_mean_marginal_of_the_label():
    piece, model = piece_of(random_notes(3, quarters=12)), segcrf.load_model("paper")
    events = cut_events(piece)
    scores = np.empty((len(events), 20, 144), dtype=np.float32)
    recognizer_of(model).scorer(events)(0, scores)
    lattice = segcrf.lattice.Lattice(scores, recognizer_of(model).transition_scores())
    path = lattice.best_path()
    sure = lattice.event_marginals()[
        range(len(events)), np.repeat(path.labels, path.ends - path.starts)
    ]
    for segment in model.predict(piece):
        inside = (events.ticks[:-1] >= segment.start_quarter * 12 - 0.1) & (
            events.ticks[1:] <= segment.end_quarter * 12 + 0.1
        )
        assert segment.confidence == pytest.approx(
            np.average(sure[inside], weights=events.lengths[inside]), abs=2e-3
        )


def test_long_silence_is_no_chord_and_a_short_rest_is_not():
    assert symbols(block_chords("", "C3 E4 G4", "", "", "G2 B3 D4")) == ["N", "C", "N", "G"]
    assert symbols(block_chords("C3 E4 G4", "", "G2 B3 D4", quarters=1)) == ["C", "G"]
    unmetered = dataclasses.replace(
        block_chords("C3 E4 G4", "", "C3 E4 G4", quarters=5), has_meter=False
    )
    assert symbols(unmetered) == ["C", "N", "C"]


def test_a_chord_may_outlast_the_longest_segment():
    piece = piece_of([(step / 4, 1 / 4, (48, 55, 64, 55)[step % 4]) for step in range(96)])
    assert symbols(piece) == ["C"]


def test_segments_know_their_measure_beat_and_seconds():
    chords = [(0, 0.5, "G2 B3 D4"), (0.5, 1.5, "C3 E4 G4"), (2, 1.5, "F2 A3 C4")]
    notes = [(onset, length, pitch) for onset, length, chord in chords for pitch in chord.split()]
    analysis = segcrf.analyze(
        piece_of(notes, measures=[(0, 0, 6, 8, 30), (6, 1, 6, 8, 0)]), "paper"
    )
    assert [(s.measure, round(s.beat, 2), s.start_second, s.bass) for s in analysis] == [
        (0, 2.67, 0, "G"),
        (1, 1, 0.25, "C"),
        (1, 2, 1, "F"),
    ]


@pytest.mark.parametrize("model", bundled_names())
def test_windows_give_what_the_whole_piece_gives(model, monkeypatch):
    piece = piece_of(random_notes(0, quarters=450))
    whole = segcrf.analyze(piece, model).to_array()
    monkeypatch.setattr(windows, "WINDOW", 300)
    assert len(list(windows.windows_of(len(cut_events(piece)), 16))) > 2
    parts = segcrf.analyze(piece, model).to_array()
    np.testing.assert_array_equal(parts[["end_quarter", "harte"]], whole[["end_quarter", "harte"]])
    np.testing.assert_allclose(parts["confidence"], whole["confidence"], atol=1e-3)


CADENCE = block_chords("C3 E4 G4", "F3 A4 C5 D5", "G2 B3 D4 F4", "C3 E4 G4")


@pytest.mark.parametrize("label", ["Am", "F#7(b9)/A#", "Csus4", "N"])
def test_a_fixed_chord_is_reported_as_given_and_exactly_where_given(label):
    chord = segcrf.parse_chord(label)
    fixed = segcrf.analyze(CADENCE, "paper", fixed=[Annotation(1, 3, chord)]).at(quarter=2)
    assert (fixed.start_quarter, fixed.end_quarter, fixed.chord, fixed.confidence) == (
        1,
        3,
        chord,
        1,
    )


def test_the_rest_is_decoded_around_a_fixed_chord():
    piece = block_chords("C3 E4 G4", "C3 E4", "G2 B3 D4", quarters=1)
    free, fixed = (
        segcrf.analyze(piece, "paper", fixed=given).at(quarter=1.5)
        for given in ([], [Annotation(0, 1, Chord("E", "7"))])
    )
    assert (free.start_quarter, fixed.start_quarter) == (0, 1)
    assert symbols(CADENCE, fixed=[Annotation(1, 3, Chord("C", "maj"))]) == symbols(CADENCE)


def test_qualities_limit_chords_and_runners_up():
    assert "G7" in symbols(CADENCE)
    for segment in segcrf.analyze(CADENCE, "paper", qualities="maj,min"):
        chords = [segment.chord, *(chord for chord, _ in segment.alternatives)]
        assert {chord.quality for chord in chords} <= {"maj", "min"}
    assert symbols(block_chords("C3 E4 G4 B4"), qualities=["7"]) == ["C7"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"qualities": "maj,sus4"}, "this model has maj"),
        ({"fixed": [(0, 1, "C")]}, "takes Annotation"),
        ({"fixed": [Annotation(2, 1, Chord("C", "maj"))]}, "must end after"),
        (
            {"fixed": [Annotation(0, 2, Chord("C", "maj")), Annotation(1, 3, Chord("D", "maj"))]},
            "overlap",
        ),
    ],
)
def test_senseless_corrections_are_refused(options, message):
    with pytest.raises(segcrf.ArgumentError, match=message):
        symbols(CADENCE, **options)


def test_note_roles():
    harmony = [(0, 4, "C3"), (0, 4, "G3"), (4, 4, "G2"), (4, 4, "D4"), (6, 2, "F4"), (8, 4, "C3")]
    melody = {
        (0, 0.5, "E5"): "third",
        (0.5, 0.5, "F5"): "passing",
        (1, 0.5, "G5"): "fifth",
        (1.5, 0.25, "A5"): "neighbour",
        (1.75, 0.25, "G5"): "fifth",
        (2, 3, "C5"): "suspension",
        (5, 1, "B4"): "third",
        (6, 1, "Eb5"): "other",
        (7.5, 0.5, "C6"): "anticipation",
        (8, 4, "C6"): "root",
    }
    piece = piece_of([*harmony, *melody])
    chords = [(0, 4, "C"), (4, 8, "G7"), (8, 12, "C")]
    fixed = [Annotation(start, end, segcrf.parse_chord(label)) for start, end, label in chords]
    roles = segcrf.note_roles(segcrf.analyze(piece, fixed=fixed))
    assert [r for r, pitch in zip(roles, piece.notes["pitch"], strict=True) if pitch > 70] == list(
        melody.values()
    )
    assert roles[piece.notes["pitch"].tolist().index(65)] == "seventh"


@pytest.mark.parametrize(("goal", "role"), [("D4", "suspension"), ("F4", "seventh")])
def test_a_seventh_that_is_held_over_is_a_suspension_if_it_falls(goal, role):
    below = [(0, 1, "A2"), (0, 1, "F3"), (1, 3, "Bb2"), (1, 3, "F3")]
    piece = piece_of([*below, (0, 2, "Eb4"), (2, 2, goal)])
    fixed = [Annotation(0, 1, segcrf.parse_chord("F7")), Annotation(1, 4, segcrf.parse_chord("Bb"))]
    assert segcrf.note_roles(segcrf.analyze(piece, fixed=fixed))[2] == role
