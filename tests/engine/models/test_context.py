import dataclasses
import json
import pickle

import numpy as np
import pytest
from support.context import small_model
from support.files import EXAMPLE
from support.music import piece_of, random_notes, random_progression

import segcrf
from segcrf import _core
from segcrf._engine.models.file import Contents, pack
from segcrf._engine.models.model import recognizer_of
from segcrf._music.events import cut_events


def scores_of(model, events, first, end):
    spec = recognizer_of(model).spec
    scores = _core.aligned_empty((end - first, spec.max_length, spec.vocabulary.n_labels))
    recognizer_of(model).scorer(events)(first, scores)
    return scores


def test_a_saved_or_pickled_model_gives_the_same_analysis(tmp_path):
    model, piece = small_model(), random_progression(20).piece
    model.save(tmp_path / "small.npz")
    for copy in (segcrf.load_model(tmp_path / "small.npz"), pickle.loads(pickle.dumps(model))):
        assert list(copy.predict(piece)) == list(model.predict(piece))


@pytest.mark.parametrize("name", ["general", "classical", "pop"])
def test_pruning_changes_no_chord_and_no_confidence_by_a_point(name):
    inner = recognizer_of(segcrf.load_model(name))
    twin = inner.replace(settings=dataclasses.replace(inner.settings, least_probability=0))
    sparse, dense = (segcrf.analyze(EXAMPLE, segcrf.Model(each)) for each in (inner, twin))
    assert [s.chord for s in sparse] == [s.chord for s in dense]
    assert [s.confidence for s in sparse] == pytest.approx([s.confidence for s in dense], abs=0.01)


def test_a_window_is_scored_as_in_the_whole_piece():
    model, events = small_model(), cut_events(piece_of(random_notes(0, quarters=200)))
    whole = scores_of(model, events, 0, len(events))
    np.testing.assert_allclose(scores_of(model, events, 100, 200)[:90], whole[100:190], atol=1e-3)


def test_the_families_of_an_explanation_add_up_to_the_score():
    model, events = small_model(), cut_events(piece_of(random_notes(1, quarters=200)))
    whole, families = (
        scores_of(model, events, 0, len(events)),
        recognizer_of(model).scorers_by_family(events),
    )
    for first, length in ((0, 1), (254, 5), (300, 6)):
        rest = whole[first, length - 1] - sum(f(first, first + length) for f in families.values())
        assert np.ptp(rest[:-1]) < 1e-3
        assert np.ptp(families["context"](first, first + length)) > 0.1


@pytest.mark.parametrize(
    ("description", "arrays"),
    [
        ({"dilations": [1, 0]}, {}),
        ({"dilations": [1, 10**9]}, {}),
        ({"dilations": [1, 2, 4]}, {}),
        ({"dilations": 3}, {}),
        ({"settings": {"least_probability": -1}}, {}),
        ({"settings": {"other": 1}}, {}),
        ({"settings": None}, {}),
        ({}, {"encoder.mix1": np.zeros((8, 12, 3, 7))}),
        ({}, {"encoder.head": np.zeros((12, 8)), "encoder.head_bias": np.zeros((12, 1))}),
        ({}, {"gains": np.zeros(9)}),
    ],
)
def test_a_damaged_encoder_is_refused(tmp_path, description, arrays):
    whole = recognizer_of(small_model()).contents()
    damaged = Contents({**whole.description, **description}, {**whole.arrays, **arrays})
    (tmp_path / "bad.npz").write_bytes(pack(damaged))
    with pytest.raises(segcrf.ModelError, match=r"bad\.npz: is damaged"):
        segcrf.load_model(tmp_path / "bad.npz")


def test_the_card_of_a_file_is_printed(command, tmp_path):
    small_model().save(path := tmp_path / "small.npz")
    assert "vocabulary  maj min N" in command("models", path).out
    assert json.loads(command("models", path, "--json").out) == {
        str(path): {"vocabulary": ["maj", "min", "N"]}
    }


@pytest.mark.parametrize(
    ("arguments", "status"), [(["nonesuch"], 1), (["--rebuild", "pop"], 2), (["-o", "a.npz"], 2)]
)
def test_a_wrong_call_for_cards_gets_one_line(command, arguments, status):
    outcome = command("models", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (status, "", 1)
