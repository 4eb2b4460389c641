"""Key finders in model files."""

import pickle

import numpy as np
import pytest
from support.charts import chart

import segcrf
from segcrf._engine.models import file
from segcrf._engine.models.key_finders import DEFAULT_FINDER, default_finder
from segcrf._engine.models.model import key_finder_of, own_key_finder, with_key_finder
from segcrf._learning.keys.fitting import untrained_finder

PIECE = chart("C F G7 C")[0]


@pytest.fixture
def model():
    finder = untrained_finder(3, (1, 2), np.random.default_rng(0))
    return with_key_finder(segcrf.load_model("harman"), finder)


def test_a_model_keeps_its_own_finder_in_a_file_and_between_processes(model, tmp_path):
    model.save(tmp_path / "own.npz")
    keys = model.predict(PIECE).keys
    assert keys != segcrf.load_model("harman").predict(PIECE).keys
    for copy in (segcrf.load_model(tmp_path / "own.npz"), pickle.loads(pickle.dumps(model))):
        assert copy.predict(PIECE).keys == keys


def test_a_file_without_a_finder_uses_the_bundled_one(model, tmp_path):
    with_key_finder(model, None).save(tmp_path / "plain.npz")
    plain = segcrf.load_model(tmp_path / "plain.npz")
    assert own_key_finder(plain) is None and key_finder_of(plain) is default_finder()


@pytest.mark.parametrize(
    "damage",
    [
        lambda description, arrays: arrays.pop("keys.head"),
        lambda description, arrays: arrays.update({"keys.mix0": np.zeros(3)}),
        lambda description, arrays: arrays.update({"keys.stem": np.zeros((0, 2))}),
        lambda description, arrays: description["keys"].update(dilations=[1, 10**9]),
        lambda description, arrays: description["keys"].update(card=3),
        lambda description, arrays: description.update(keys=None),
    ],
)
def test_a_damaged_finder_is_refused(damage, model, tmp_path):
    model.save(path := tmp_path / "bad.npz")
    contents = file.unpack(path, "")
    damage(*contents)
    path.write_bytes(file.pack(contents))
    with pytest.raises(segcrf.ModelError, match=r"bad\.npz: is damaged"):
        segcrf.load_model(path)


def test_a_finder_alone_is_no_model():
    with pytest.raises(segcrf.ModelError, match="holds a key finder alone"):
        segcrf.load_model(DEFAULT_FINDER)


def test_the_bundled_finder_credits_its_data(command):
    card = command("models", "--keys").out
    assert "When in Rome" in card and "CC BY-SA 4.0" in card and "DCML" not in card
