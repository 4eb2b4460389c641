"""Analysis and training on a real scheduler, with worker processes on loopback."""

import contextlib
import os
import socket
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future
from pathlib import PurePath

import pytest
from support.files import write_cadence
from support.music import random_progression

import segcrf
from segcrf._batch import run
from segcrf._batch.collection import Member
from segcrf._batch.job import Job
from segcrf._learning.training import dask_workers, shard
from segcrf._support import cluster as _cluster

distributed = pytest.importorskip("distributed", reason="needs the dask extra")


@pytest.fixture
def cluster(tmp_path):
    """Give a client, and the two worker processes by their addresses."""
    with contextlib.ExitStack() as stack:
        options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        scheduler = stack.enter_context(distributed.LocalCluster(n_workers=0, **options))
        client = stack.enter_context(distributed.Client(scheduler, set_as_default=False))
        call = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        call += ["--no-nanny", "--no-dashboard", "--nthreads", "1", "--host", "127.0.0.1"]
        call += ["--dashboard-address", "127.0.0.1:0", "--local-directory", tmp_path / "dask"]
        processes = [
            stack.enter_context(subprocess.Popen(call, stderr=subprocess.DEVNULL)) for _ in range(2)
        ]
        for process in processes:
            stack.callback(process.kill)
        client.wait_for_workers(2, timeout=120)
        by_pid = {process.pid: process for process in processes}
        yield client, {address: by_pid[pid] for address, pid in client.run(os.getpid).items()}


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_analysis_survives_a_worker_and_gives_the_local_results(
    cluster, command, tmp_path, monkeypatch
):
    client, workers = cluster
    monkeypatch.chdir(tmp_path)
    for index, key in enumerate(["C", "D", "Eb"] * 2):
        write_cadence(tmp_path / "in" / f"{index}.krn", key)
    local = command("analyze", "in", "--format", "json", "--jobs", 1).out

    # One file is a pipe at first, which holds its worker in mid-run until that is killed.
    trap = tmp_path / "in" / "3.krn"
    trap.rename(tmp_path / "real.krn")
    os.mkfifo(trap)

    def kill_its_worker():
        with trap.open("wb"):
            (tmp_path / "real.krn").replace(trap)
            for address, source in client.run(_sources_under_way).items():
                if "3.krn" in source:
                    workers[address].kill()

    threading.Thread(target=kill_its_worker, daemon=True).start()
    remote = command("analyze", "in", "--format", "json", "--scheduler", client.scheduler.address)
    assert (remote.status, remote.out) == (0, local)
    assert len(client.nthreads()) == 1


_sources_under_way = lambda dask_worker: str(  # noqa: E731 - a lambda travels by value
    [task.run_spec.args for task in dask_worker.state.executing]
)


def test_training_survives_a_worker_and_gives_the_local_weights(cluster, monkeypatch):
    client, workers = cluster
    monkeypatch.setattr(shard, "_NOTES_PER_SHARD", 1)
    pieces, options = (
        [random_progression(seed) for seed in range(4)],
        {"vocabulary": "maj,min", "max_length": 4},
    )
    submit, calls = dask_workers._DaskWorkers._submit, []

    def spy(self, home, function, *arguments):
        calls.append(function)
        if calls.count(shard.Shard.expected) == 10 and function == shard.Shard.expected:
            workers[home].kill()
        return submit(self, home, function, *arguments)

    monkeypatch.setattr(dask_workers._DaskWorkers, "_submit", spy)
    remote = segcrf.train(pieces, scheduler=client.scheduler.address, **options)
    assert remote.weights() == segcrf.train(pieces, **options).weights()
    # Pieces travelled once each, and again only for the two shards of the dead worker.
    assert sum(getattr(function, "func", None) is shard.Shard for function in calls) == 4 + 2


@pytest.mark.parametrize("task", ["analyze", "train"])
def test_a_scheduler_without_workers_is_waited_for_aloud(task, command, tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "WORKER_SECONDS", 0.2)
    score = write_cadence(tmp_path / "a.krn")
    score.with_suffix(".rntxt").write_text("m1 C: I\nm2 IV\nm3 V\nm4 I\n")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, **options) as empty:
        address = empty.scheduler_address
        status, _, err = command(task, score, "--scheduler", address, "-o", tmp_path / "out")
    assert status == 1
    assert f"{address}: has no workers; waiting" in err
    assert err.endswith(f"{address}: has had no worker for 0.2 seconds\n")


def test_losing_every_worker_ends_the_wait(monkeypatch):
    class Deserted(Executor):
        def submit(self, *_):
            return Future()

    def count_threads():
        if not next(counts):
            raise segcrf.SegcrfError("no worker")
        return 1

    counts = iter([1, 0])
    monkeypatch.setattr(
        run, "_cluster", lambda _: contextlib.nullcontext((Deserted(), count_threads))
    )
    members, workers = [Member("a.mid", PurePath("a"))], run.Workers(1, "cluster", 600)
    with pytest.raises(segcrf.SegcrfError, match="no worker"):
        next(run.run_collection(Job("paper"), members, workers, ordered=True))


def test_a_scheduler_that_does_not_answer_is_named(command, tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, err = command(
            "analyze", write_cadence(tmp_path / "a.krn"), "--scheduler", address
        )
    assert status == 1
    assert f"{address}: no Dask scheduler answers" in err
