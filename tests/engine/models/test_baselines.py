import itertools
import pickle

import numpy as np
import pytest
from support.music import block_chords, piece_of, random_notes, random_progression

import segcrf
from segcrf._engine.models.model import recognizer_of
from segcrf._engine.models.perceptron import FEATURES, EventScorer, score_transitions
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events
from segcrf.lattice import Lattice

TEMPLATES = [(0, 4, 7), (0, 4, 7, 10), (0, 3, 7), (0, 3, 6, 9), (0, 3, 6, 10), (0, 3, 6)]


def harman_symbols(*chords):
    return [s.chord.symbol for s in segcrf.analyze(block_chords(*chords), "harman")]


@pytest.fixture(scope="module")
def perceptron():
    pieces = [random_progression(seed) for seed in range(4)]
    return segcrf.train(pieces, method="hmperceptron", vocabulary="maj,min,dim", max_length=6)


@pytest.mark.parametrize("seed", range(3))
def test_harman_scores_segments_by_its_definition(seed):
    events = cut_events(piece_of(random_notes(seed)))
    scores = np.empty((len(events) - 2, 4, 72), dtype=np.float32)
    recognizer_of(segcrf.load_model("harman")).scorer(events)(2, scores)
    for start, length, label in itertools.product(range(len(scores) - 3), range(1, 5), range(72)):
        entries = events.entry_notes[slice(*events.first_entries[[2 + start, 2 + start + length]])]
        heard = [(pitch - label) % 12 for pitch in events.pitches[entries].tolist()]
        template = TEMPLATES[label // 12]
        expected = sum(1 if n in template else -1 for n in heard) - len(set(template) - set(heard))
        assert round(float(scores[start, length - 1, label])) == expected


def test_harman_settles_ties_by_root_then_prior_then_resolution():
    assert harman_symbols("A3 A4 C5") == ["Am"]  # not F, whose root is silent
    assert harman_symbols("C3 G3") == ["C"]  # not Cm
    assert harman_symbols("B3 D4 F4 Ab4", "C3 E4 G4") == ["Bdim7", "C"]
    assert harman_symbols("G#3 B3 D4 F4", "Eb3 G4 Bb4")[0].startswith("Ddim7")
    assert harman_symbols("B3 D4 F4 F5 Ab4", "C3 E4 G4")[0].startswith("Fdim7")


def test_the_perceptron_counts_the_features_of_a_cadence():
    vocabulary = build_vocabulary("maj,majadd7")
    # G7 lacks its root at first, and the C has an F against it.
    piece = block_chords("B2 D4 F4", "G2 B3 D4 F4", "E3 C4 F4", quarters=1.5)
    counts = EventScorer(cut_events(piece), vocabulary).count(0, np.array([19, 19, 0]))
    assert len(FEATURES) == 43
    assert {name: n for name, n in zip(FEATURES, counts, strict=True) if n} == {
        "root sounds": 2,
        "added note agrees": 2,
        "notes equal chord": 1,
        "root sounds next": 1,
        "bass is root": 1,
        "bass is third": 2,
        "2 chord tones sound": 1,
        "3 chord tones sound": 1,
        "4 chord tones sound": 1,
        "change at weak [strong] weak": 1,
        "7 > maj +5": 1,
    }


@pytest.mark.parametrize("seed", range(4))
def test_the_lattice_finds_the_best_tagging_of_the_events(seed):
    vocabulary = build_vocabulary("maj,min")
    scorer = EventScorer(cut_events(piece_of(random_notes(seed))), vocabulary)
    weights = np.random.default_rng(seed).normal(size=len(FEATURES))
    scores = np.empty((3, 3, 24), dtype=np.float32)
    scorer.fill(weights, 1, scores)
    path = Lattice(scores, score_transitions(vocabulary, weights)).best_path()

    def score(first, *labels):
        return scorer.count(first, np.array(labels)) @ weights

    pairs = [np.array([[score(t, a, b) for b in range(24)] for a in range(24)]) for t in (1, 2)]
    middle = np.array([score(2, label) for label in range(24)])
    best = (pairs[0].max(axis=0) + pairs[1].max(axis=1) - middle).max()
    assert score(1, *np.repeat(path.labels, path.ends - path.starts)) == pytest.approx(best)


def test_the_perceptron_learns(perceptron):
    unseen = [random_progression(seed) for seed in (10, 11)]
    assert segcrf.evaluate(perceptron, unseen).scores()["event_accuracy"] > 85
    assert set(perceptron.weights()) <= set(FEATURES)


def test_baselines_survive_a_file_and_a_trip_to_another_process(perceptron, tmp_path):
    piece = random_progression(20).piece
    for model in (perceptron, segcrf.load_model("harman")):
        model.save(tmp_path / "model.npz")
        for copy in (segcrf.load_model(tmp_path / "model.npz"), pickle.loads(pickle.dumps(model))):
            assert list(copy.predict(piece)) == list(model.predict(piece))


def test_baselines_take_corrections(perceptron):
    for model in (perceptron, segcrf.load_model("harman")):
        analysis = model.predict(random_progression(20).piece, qualities="min")
        assert {segment.chord.quality for segment in analysis} == {"min"}


@pytest.mark.parametrize(
    "options",
    [{"method": "hmm"}, {"method": "hmperceptron", "l2": 1}],
)
def test_options_that_would_be_ignored_are_refused(options):
    with pytest.raises(segcrf.ArgumentError, match="hmperceptron"):
        segcrf.train([random_progression(0)], **options)
