import dataclasses
import json
import statistics

import pytest
from support.music import random_progression

import segcrf
from segcrf._cli import reproduce as reproduce_command
from segcrf._learning.corpora import pop909, tavern
from segcrf._learning.corpora.selection import name_of
from segcrf._learning.experiments import protocols, published
from segcrf._learning.experiments.reproduction import _run, reproduce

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


def test_a_misaligned_piece_is_tested_but_not_trained_on():
    piece = dataclasses.replace(PIECES[0].piece, name="shifted.mid")
    pieces = [segcrf.AnnotatedPiece(piece, PIECES[0].annotations), *PIECES[1:3]]
    protocol = dataclasses.replace(
        TINY, pieces=pieces, repeats=[[[0], [1]]], misaligned=("shifted",)
    )
    seen = []

    def trainer(training_pieces):
        seen.append(training_pieces)
        return segcrf.load_model("harman")

    (evaluation,) = _run("harman", trainer, protocol, False)
    assert (seen, evaluation.names[0]) == ([pieces[1:], pieces[2:]], "shifted.mid")


def test_json_has_the_model_s_scores_at_the_top(command, tiny_bach):
    status, out, _ = command("reproduce", "bach", "--json", *tiny_bach)
    report = json.loads(out)
    (system,) = report["systems"]
    assert (status, report["n_events"]) == (0, 48)
    for name in ("event_accuracy", "segment_f1", "root_event_accuracy", "root_segment_f1"):
        assert 80 < report[name] == system["scores"][name]
    assert system["paper"]["event_accuracy"] == 83.6


def test_the_table_marks_what_is_quoted(command, tiny_bach):
    lines = command("reproduce", "bach", "--baselines", "--ablations", *tiny_bach).out.splitlines()
    systems = [line.split("  ")[0] for line in lines[4:] if line[0] != " "]
    assert systems == ["semi-CRF", "without accent", "HMPerceptron", "HarmAn", "Melisma, not run"]
    assert " ".join(lines[-1].split()) == "quoted from the paper 84.3 73.2 76.3 74.7"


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


def test_bach_is_scored_on_the_events_and_segments_of_its_files(corpora):
    protocol = protocols.on_bach(corpora / "bach", repeats=2)
    perfect = segcrf.evaluate([each.annotations for each in protocol.pieces], protocol.pieces)
    assert (perfect.n_events, perfect.n_segments) == (5670, 3092)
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
