"""Where the test sets of the shipped models are looked for."""

import pytest
from support.files import EXAMPLE

import segcrf
from segcrf._learning.experiments.scoring import TEST_SETS, load_test


@pytest.mark.parametrize("name", [name for name in TEST_SETS if name != "plain-charts"])
def test_a_missing_test_set_is_named_with_its_place(name, tmp_path):
    with pytest.raises(segcrf.ReadError, match=f"{name}: no such folder"):
        load_test(name, tmp_path)


def test_a_set_that_cannot_be_fetched_is_read_from_the_folder_of_corpora(tmp_path):
    (tmp_path / "mma-jazz").mkdir()
    analysis = segcrf.analyze(EXAMPLE, parser="direct")
    for suffix in ("mid", "lab"):
        segcrf.write(analysis, tmp_path / "mma-jazz" / f"song.{suffix}")
    (song,) = load_test("mma-jazz", tmp_path)
    assert len(song.annotations) == len(analysis)
    with pytest.raises(segcrf.ReadError, match="cannot be fetched"):
        load_test("mma-jazz", None)
