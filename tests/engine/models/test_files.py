"""Model files: what was saved opens whole, and what is damaged is refused."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support.files import EXAMPLE

import segcrf
from segcrf._engine.models import file
from segcrf._engine.models.loading import _KINDS, bundled_names
from segcrf._engine.models.model import recognizer_of

# Each fixture was saved by the release that introduced its format, with the chords that it gave.
# They are never made again.
FIXTURES = sorted((Path(__file__).parent / "fixtures").glob("*.npz"))


@pytest.fixture(scope="module")
def piece():
    return segcrf.read(EXAMPLE)


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_a_file_of_every_released_format_gives_what_it_gave(path, piece):
    expected, model = json.loads(path.with_suffix(".json").read_text()), segcrf.load_model(path)
    assert len(model.weights()) == expected["n_weights"]
    assert sum(model.weights().values()) == pytest.approx(expected["sum_of_weights"])
    assert model.card == expected["card"]
    analysis = model.predict(piece)
    assert [[s.start_quarter, s.chord.harte] for s in analysis] == expected["chords"]
    assert [s.confidence for s in analysis] == pytest.approx(expected["confidences"], abs=2e-3)
    if "keys" in expected:  # the file has a key finder of its own
        assert [[span.start_quarter, str(span.key), span.confidence] for span in analysis.keys] == [
            [start, key, pytest.approx(sure, abs=2e-3)] for start, key, sure in expected["keys"]
        ]


def test_there_is_a_fixture_of_each_kind_and_each_version():
    versions, _, kinds = zip(*(path.stem.partition("-") for path in FIXTURES), strict=True)
    assert set(_KINDS) <= set(kinds)
    assert set(versions) == {f"v{version + 1}" for version in range(file.VERSION)}


@pytest.mark.parametrize("name", bundled_names())
def test_saving_and_loading_changes_nothing(name, piece, tmp_path):
    model = segcrf.load_model(name)
    model.save(tmp_path / "copy.model")
    copy = segcrf.load_model(tmp_path / "copy.model")
    assert (copy.name, copy.weights(), copy.card) == (name, model.weights(), model.card)
    assert list(copy.predict(piece)) == list(model.predict(piece))


def rewritten(change_description=None, **members):
    with zipfile.ZipFile(
        io.BytesIO(file.pack(recognizer_of(segcrf.load_model("paper")).contents()))
    ) as old:
        contents = {name: old.read(name) for name in old.namelist()}
    description = json.loads(contents["description.json"])
    if change_description:
        change_description(description)
    contents["description.json"] = json.dumps(description)
    for name, array in members.items():
        np.save(buffer := io.BytesIO(), array)
        contents[f"{name}.npy"] = buffer.getvalue()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as new:
        for name, data in contents.items():
            new.writestr(name, data)
    return packed.getvalue()


def plain_npz():
    np.savez(buffer := io.BytesIO(), weights=np.zeros(3))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (bytes, "not a model file"),
        (lambda: rewritten()[:-200], "damaged"),
        (plain_npz, "not a segcrf model"),
        (lambda: rewritten(lambda d: d.update(version=file.VERSION + 1)), "newer model format"),
        (lambda: rewritten(lambda d: d.update(kind="oracle")), "unknown kind"),
        (lambda: rewritten(lambda d: d.update(max_length=10**9)), "max_length"),
        (lambda: rewritten(lambda d: d.update(vocabulary=3)), "damaged"),
        (lambda: rewritten(lambda d: d.pop("features")), "lacks 'features'"),
        (lambda: rewritten(lambda d: d["features"]["templates"].pop()), "weights for"),
        (lambda: rewritten(weights=np.array([np.nan])), "NaN"),
        (lambda: rewritten(weights=np.array([print])), "not numbers"),
    ],
)
def test_a_bad_file_gets_one_line_with_its_name_and_the_cause(make, cause, command, tmp_path):
    path = tmp_path / "bad.npz"
    path.write_bytes(make())
    with pytest.raises(segcrf.ModelError, match=cause):
        segcrf.load_model(path)
    status, out, err = command("analyze", EXAMPLE, "--model", path)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert str(path) in err


def test_any_changed_byte_is_refused_or_harmless(tmp_path):
    source = next(path for path in FIXTURES if path.stem == "v1-semi-crf")
    data, generator, path = source.read_bytes(), np.random.default_rng(0), tmp_path / "model.npz"
    weights, n_refused = segcrf.load_model(source).weights(), 0
    for place in generator.integers(len(data), size=150):
        path.write_bytes(data[:place] + bytes([data[place] ^ 0x55]) + data[place + 1 :])
        try:
            assert segcrf.load_model(path).weights() == weights
        except segcrf.ModelError:
            n_refused += 1
    assert n_refused > 100


def test_an_unknown_name_lists_the_bundled_models(tmp_path):
    with pytest.raises(segcrf.ModelError, match=r"baroque: no such model.*paper"):
        segcrf.load_model("baroque")
    with pytest.raises(segcrf.ModelError, match="cannot be opened"):
        segcrf.load_model(tmp_path)
