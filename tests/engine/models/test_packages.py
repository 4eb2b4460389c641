"""Models that other distributions offer through an entry point."""

import importlib.metadata
import json
import sys

import pytest

import segcrf
from segcrf._engine.models.packages import GROUP, installed_names

MODULE = """
from pathlib import Path
FILE = Path(__file__).with_name("organ.npz")
MISSING = FILE.with_name("missing.npz")
def find():
    return str(FILE)
"""
ENTRIES = {"organ": "FILE", "called": "find", "lacking": "MISSING", "broken": "nothing"}


@pytest.fixture
def package(tmp_path, monkeypatch):
    (about := tmp_path / "organ_models-1.0.dist-info").mkdir()
    (about / "METADATA").write_text("Name: organ-models\nVersion: 1.0\n")
    entries = [f"{name} = organ_models:{value}" for name, value in ENTRIES.items()]
    (about / "entry_points.txt").write_text("\n".join([f"[{GROUP}]", *entries]))
    (tmp_path / "organ_models.py").write_text(MODULE)
    segcrf.load_model("harman").save(tmp_path / "organ.npz")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    sys.modules.pop("organ_models", None)


@pytest.mark.parametrize("name", ["organ", "called"])
def test_a_package_offers_a_path_or_a_function(name, package):
    assert segcrf.load_model(name).name == "harman"


def test_a_file_of_the_same_name_wins_and_a_folder_does_not(package):
    segcrf.load_model("paper").save(package / "organ")
    (package / "called").mkdir()
    assert [segcrf.load_model(name).name for name in ("organ", "called")] == ["paper", "harman"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("lacking", "lacks the file"), ("broken", "is broken at"), ("other", r"no such.*organ")],
)
def test_a_package_that_fails_is_named(name, cause, package):
    with pytest.raises(segcrf.ModelError, match=f"{name}: .*{cause}"):
        segcrf.load_model(name)


def test_the_list_of_models_has_the_installed_ones_that_work(package, command):
    status, out, err = command("models", "--json")
    assert status == 0 and {"general", "organ", "called"} <= set(json.loads(out))
    assert "broken" in err


def test_packages_are_not_searched_for_a_bundled_name_or_a_file(package, monkeypatch):
    monkeypatch.delattr(importlib.metadata, "entry_points")
    assert segcrf.load_model("harman").name == segcrf.load_model("organ.npz").name


@pytest.mark.skipif("dcml" in installed_names(), reason="dcml is installed")
def test_without_its_package_dcml_says_how_to_install_it():
    with pytest.raises(segcrf.ModelError, match=r"dcml: is not installed.*pip install"):
        segcrf.load_model("dcml")
