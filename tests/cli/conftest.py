import shutil
from pathlib import Path

import pytest


@pytest.fixture
def cases(tmp_path, monkeypatch):
    """Work in a copy of the folder of label cases."""
    folder = shutil.copytree(Path(__file__).with_name("label_cases"), tmp_path / "cases")
    monkeypatch.chdir(folder)
    return folder
