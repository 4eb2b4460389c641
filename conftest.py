"""What the tests share with the examples in the manual."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    """Work in a new folder that holds a copy of ``examples/``."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _manual_in_scratch_folder(request):
    if request.path.suffix == ".md":
        request.getfixturevalue("scratch_folder")
