import dataclasses
import functools
import json
import statistics

import pytest
from support.music import block_chords, piece_of, random_progression

import segcrf
from segcrf import AnnotatedPiece, Annotation, Chord
from segcrf._cli import reproduce as reproduce_command
from segcrf._engine.features.paper import choose_features
from segcrf._learning.corpora import pop909, tavern
from segcrf._learning.corpora.selection import name_of
from segcrf._learning.evaluation.comparison import Comparison
from segcrf._learning.experiments import protocols, published, systems
from segcrf._learning.experiments.onsets import at_onsets, quarters_of
from segcrf._learning.experiments.reproduction import _Unmerged, reproduce, size_of
from segcrf._learning.experiments.systems import Systems
from segcrf._learning.training.semi_crf import Settings
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events

PIECES = [random_progression(seed, n_chords=8) for seed in range(4)]
TINY = protocols.Protocol(
    description="Four progressions",
    pieces=PIECES,
    repeats=[[[0, 1]], [[2, 3]]],
    vocabulary="maj,min",
    published=published.BACH,
    max_length=4,
    ablations=("accent",),
)


@pytest.fixture
def tiny_bach(monkeypatch, tmp_path):
    """Let ``reproduce bach`` run the tiny protocol, and return the flags that it needs."""
    experiment = reproduce_command._Experiment("bach", lambda root, progress: TINY)
    monkeypatch.setitem(reproduce_command._EXPERIMENTS, ("bach", None), experiment)
    (tmp_path / "bach").mkdir()
    return "--corpora", tmp_path, "--jobs", 1


def test_repeats_are_averaged():
    harman = reproduce(TINY, baselines=True, jobs=1).rows[2]
    halves = [segcrf.evaluate("harman", h, vocabulary="maj,min") for h in (PIECES[:2], PIECES[2:])]
    accuracies = [half.scores()["event_accuracy"] for half in halves]
    assert harman.scores["event_accuracy"] == pytest.approx(statistics.mean(accuracies))
    assert harman.deviations["event_accuracy"] == pytest.approx(statistics.stdev(accuracies))


def test_no_model_that_serves_a_fold_has_seen_it(monkeypatch):
    protocol = dataclasses.replace(TINY, pieces=[*PIECES, random_progression(4, n_chords=8)])
    corpus, seen, train = Systems(protocol, 1, False), {}, systems.train_semi_crf

    def spy(pieces, start=None, **options):
        model = train(pieces, start=start, **options)
        inherited = set() if start is None else seen[start.tobytes()]
        seen[model.weights.tobytes()] = inherited | set(map(corpus.pieces.index, pieces))
        return model

    monkeypatch.setattr(systems, "train_semi_crf", spy)
    folds = [[0], [1, 2], [3], [4]]
    found = corpus.semi_crf(choose_features("purity"), Settings("auto"), folds)
    for fold, comparisons in zip(folds, found, strict=True):
        assert [corpus.pieces.index(each.reference) for each in comparisons] == fold
        assert list(seen.values())[-1] == set(range(5)) - set(fold)


def test_trained_systems_choose_among_the_labels_of_all_pieces():
    def labelled(*chords):
        symbols = [segcrf.parse_chord(symbol) for symbol, _ in chords]
        annotations = tuple(Annotation(4 * i, 4 * i + 4, c) for i, c in enumerate(symbols))
        return AnnotatedPiece(block_chords(*(notes for _, notes in chords)), annotations)

    training = labelled(*[("C", "C3 E4 G4"), ("G", "G2 B3 D4")] * 5)
    test = labelled(("F", "F3 A4 C5"), ("G", "D3 F#4 A4"))  # no piece has the label D
    corpus = Systems(dataclasses.replace(TINY, pieces=[test, training]), 1, False)
    semi_crf = functools.partial(corpus.semi_crf, choose_features(), Settings())
    for system in (semi_crf, corpus.perceptron):
        ((found,),) = system([[0]])
        assert found.estimate[0].chord.symbol == "F"
        assert {a.chord.root for a in found.estimate} <= {"C", "F", "G"}


def test_events_begin_at_onsets_only():
    piece = piece_of([(0, 0.5, 60), (0, 3, 48), (1, 0.25, 64), (2, 2, 67), (5, 1, 72)])
    c, g = Chord("C", "maj"), Chord("G", "maj")
    chords = Annotation(0, 0.75, c), Annotation(0.75, 1.25, c), Annotation(2, 3, g)
    found = at_onsets(AnnotatedPiece(piece, chords), None)
    assert quarters_of(cut_events(found.piece)).tolist() == [0, 1, 2, 5, 6]
    assert found.annotations == (Annotation(0, 1, c), Annotation(1, 2, c), Annotation(2, 5, g))
    merged = at_onsets(AnnotatedPiece(piece, chords), build_vocabulary("maj"))
    assert merged.annotations == (Annotation(0, 2, c), Annotation(2, 5, g))


def test_equal_neighbours_are_scored_apart_but_their_roots_together():
    c = Chord("C", "maj")
    halves = Annotation(0, 4, c), Annotation(4, 8, c)
    reference = AnnotatedPiece(block_chords("C3 E4", "C3 G4"), halves)
    for estimate, f1 in ((halves, 100), ((Annotation(0, 8, c),), 0)):
        scores = _Unmerged([Comparison(reference, estimate)], build_vocabulary("maj")).scores()
        assert (scores["segment_f1"], scores["root_segment_f1"]) == (f1, 100)


def test_json_has_the_model_s_scores_at_the_top(command, tiny_bach):
    status, out, _ = command("reproduce", "bach", "--json", *tiny_bach)
    report = json.loads(out)
    (system,) = report["systems"]
    assert (status, report["n_events"]) == (0, 48)
    for name in ("event_accuracy", "segment_f1", "root_event_accuracy", "root_segment_f1"):
        assert 80 < report[name] == system["scores"][name]
    assert system["paper"]["event_accuracy"] == 83.6


def test_the_table_has_every_system_beside_the_paper(command, tiny_bach):
    flags = "--baselines", "--ablations", "--smoothing", 10
    lines = command("reproduce", "bach", *flags, *tiny_bach).out.splitlines()
    assert "test pieces included" in lines[2]
    assert [line.split("  ")[0] for line in lines[5:] if line[0] != " "] == [
        *("semi-CRF", "without accent", "HMPerceptron", "HarmAn", "Melisma", "with smoothing")
    ]
    melisma = next(index for index, line in enumerate(lines) if line.startswith("Melisma"))
    figures = [float(figure) for figure in lines[melisma].split()[1:]]
    assert len(figures) == 4  # of roots only
    assert " ".join(lines[melisma + 2].split()) == "in the paper 84.3 73.2 76.3 74.7"


@pytest.mark.parametrize(
    "words", ["tavern --repeats 2", "bach --repeats 0", "bach --protocol 36", "bach --songs 3"]
)
def test_flags_that_do_not_apply_are_refused(command, tmp_path, words):
    status, _, err = command("reproduce", *words.split(), "--corpora", tmp_path)
    assert status == 2
    assert words.split()[1] in err


def test_a_missing_corpus_is_named(command, tmp_path):
    status, _, err = command("reproduce", "pop", "--corpora", tmp_path)
    assert status == 1
    assert "pop909-cl" in err


@pytest.mark.parametrize(
    ("corpus", "prepare", "sizes"),
    [
        ("bach", protocols.on_bach, (5670, 3092, 90)),
        ("kostka-payne", protocols.on_kostka_payne, (3879, 912, 76)),
    ],
)
def test_events_segments_and_labels_are_nearly_the_paper_s(corpora, corpus, prepare, sizes):
    protocol = prepare(corpora / corpus, repeats=2)
    assert size_of(Systems(protocol, 1, False)) == sizes
    assert sizes[:2] == pytest.approx(protocol.published.size, rel=0.003)
    assert protocol.repeats[0] != protocol.repeats[1]


def test_fixed_splits_test_on_the_published_pieces(corpora, monkeypatch):
    load_tavern, load_pop = tavern.load, pop909.load
    monkeypatch.setattr(tavern, "load", lambda root, split, **_: load_tavern(root, split, limit=1))
    monkeypatch.setattr(pop909, "load", lambda root, split, **_: load_pop(root, split, limit=1))
    phrases = protocols.on_tavern(corpora / "tavern")
    songs = protocols.on_pop(corpora / "pop909-cl")
    assert phrases.repeats == songs.repeats == [[[0]]]
    assert [tavern.set_of(each) in tavern.TEST_SETS for each in phrases.pieces] == [True, False]
    assert [name_of(each) in pop909.TEST_SONGS for each in songs.pieces] == [True, False]
