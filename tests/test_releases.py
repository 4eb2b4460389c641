"""A program written against a release keeps working: additions pass, and any loss fails."""

import json
from pathlib import Path

import pytest
from support.surface import describe, losses

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.json"))


@pytest.fixture(scope="module")
def surface():
    return json.loads(json.dumps(describe()))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_that_was_released_is_lost(release, surface):
    assert list(losses(json.loads(release.read_text(encoding="utf-8")), surface)) == []


@pytest.mark.parametrize(
    ("current", "n_losses"),
    [
        ({"order": ["a", "b", "c"], "defaults": {"b": "1", "c": "2"}, "required": {}}, 0),
        ({"order": ["b", "a"], "defaults": {"b": "1"}, "required": {}}, 1),
        ({"order": ["a", "b"], "defaults": {"b": "2"}, "required": {}}, 1),
        ({"order": ["a", "b"], "defaults": {"b": "1"}, "required": {"c": True}}, 1),
        ({"order": ["a"], "required": {}}, 2),
    ],
)
def test_losses_are_told_from_additions(current, n_losses):
    released = {"order": ["a", "b"], "defaults": {"b": "1"}, "required": {}}
    assert len(list(losses(released, current))) == n_losses
