"""`segcrf.analyze_many`."""

import contextlib
import copy
import functools
import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from support.files import write_cadence
from support.music import random_progression

import segcrf

EXECUTORS = {
    "none": contextlib.nullcontext,
    "threads": functools.partial(ThreadPoolExecutor, 3),
    "processes": functools.partial(ProcessPoolExecutor, 1, multiprocessing.get_context("spawn")),
}


@pytest.mark.parametrize("kind", EXECUTORS)
def test_results_come_in_order_and_an_error_is_one_of_them(kind):
    sources = [random_progression(0).piece, "missing.mid", random_progression(1).piece]
    with EXECUTORS[kind]() as executor:
        first, failed, last = segcrf.analyze_many(sources, executor=executor, ahead=2)
    assert [result.source for result in (first, failed, last)] == sources
    assert isinstance(failed.error, segcrf.ReadError)
    assert failed.analysis is None
    assert list(last.analysis) == list(segcrf.analyze(sources[2]))
    assert segcrf.explain(first.analysis, 1).reasons


def test_sources_are_taken_only_as_needed():
    taken, piece = itertools.count(), random_progression(0).piece
    with ThreadPoolExecutor(2) as executor:
        results = segcrf.analyze_many((piece for _ in taken), executor=executor, ahead=3)
        assert all(result.analysis for result in itertools.islice(results, 2))
    assert next(taken) <= 5


def test_a_wrong_call_raises_at_once():
    with pytest.raises(segcrf.ArgumentError, match="one path"):
        segcrf.analyze_many("songs")
    with pytest.raises(segcrf.ModelError):
        segcrf.analyze_many([], "missing")


def test_open_files_are_loaded_before_they_travel(tmp_path):
    class Copying(ThreadPoolExecutor):
        def submit(self, function, source):
            return super().submit(function, copy.deepcopy(source))

    path = write_cadence(tmp_path / "a.krn", "D")
    with path.open("rb") as file, Copying(1) as pool:
        first, again = segcrf.analyze_many([file, file], executor=pool, parser="direct")
        with pytest.raises(segcrf.ArgumentError, match="one file"):
            segcrf.analyze_many(file)
    assert (first.source, first.analysis.piece.name) == (file, str(path))
    assert (first.analysis[0].chord.symbol, "is empty" in str(again.error)) == ("D", True)


def test_options_reach_every_source_and_are_checked_once(tmp_path):
    paths = [write_cadence(tmp_path / "a.krn")] * 2
    results = segcrf.analyze_many(paths, key=iter([(0, 16, "F")]), detail="triads", parser="direct")
    assert [result.analysis[0].numeral for result in results] == ["V", "V"]
    for option in ("key", "detail", "parser"):
        with pytest.raises(segcrf.ArgumentError, match=option):
            segcrf.analyze_many(paths, **{option: "other"})
