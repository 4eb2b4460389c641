"""``segcrf analyze`` on several files."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest
from support.files import labels_in, write_cadence

from segcrf._batch import worker

needs_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")


@pytest.fixture
def folder(tmp_path):
    write_cadence(tmp_path / "in" / "one" / "song.krn", "C")
    write_cadence(tmp_path / "in" / "two" / "song.krn", "D")
    return tmp_path / "in"


def test_a_bad_file_costs_only_itself_and_resume_skips_the_rest(folder, command, tmp_path):
    (folder / "bad.mid").write_bytes(b"MThd")
    out = tmp_path / "out"
    call = "analyze", folder, "-o", out, "--format", "lab", "--jobs", 2
    status, _, err = command(*call)
    assert status == 1
    summary, failure = err.splitlines()[-2:]
    assert summary.endswith("2 analysed, 1 failed")
    assert "bad.mid" in failure
    assert [labels_in((out / f / "song.lab").read_text())[0] for f in ("one", "two")] == [
        "C:maj",
        "D:maj",
    ]

    write_cadence(folder / "bad.mid", "Eb")
    (out / "one" / "song.lab").write_text("kept")
    status, _, err = command(*call, "--resume")
    assert (status, (out / "one" / "song.lab").read_text()) == (0, "kept")
    assert err.endswith("1 analysed, 2 done before, 0 failed\n")
    assert labels_in((out / "bad.lab").read_text())[0] == "Eb:maj"


def test_stdout_keeps_the_order_and_one_csv_header(folder, command):
    songs = [folder / "two" / "song.krn", folder / "one" / "song.krn"]
    lines = command("analyze", *songs, "--format", "json", "--jobs", 2).out.splitlines()
    assert [json.loads(line)["file"] for line in lines] == list(map(str, songs))
    assert command("analyze", folder, "--format", "csv", "--jobs", 1).out.count("confidence") == 1


def test_scores_among_the_inputs_are_not_overwritten(command, tmp_path):
    score = write_cadence(tmp_path / "song.kern")
    before = score.read_bytes()
    status, _, err = command("analyze", tmp_path, "-o", tmp_path, "--format", "kern", "--resume")
    assert (status, score.read_bytes()) == (1, before)
    assert "is an input" in err


@needs_pipes
def test_a_hang_costs_only_its_file(tmp_path):
    os.mkfifo(tmp_path / "stuck.mid")
    write_cadence(tmp_path / "song.krn")
    job = worker.Job("paper", format="lab")
    stuck = worker.run_in_child(job, str(tmp_path), 0.5, "stuck.mid")
    following = worker.run_in_child(job, str(tmp_path), 300, "song.krn")
    worker.end_children(busy_too=True)
    assert stuck.error == "stuck.mid: took more than 0.5 seconds (see --timeout)"
    assert labels_in(following.content.decode())[0] == "C:maj"


@needs_pipes
def test_a_dead_worker_costs_only_its_file(folder, command, tmp_path):
    os.mkfifo(folder / "fatal.mid")

    def kill_the_reader():
        with (folder / "fatal.mid").open("wb"):  # returns once the worker has opened it
            next(iter(worker._busy)).kill()

    threading.Thread(target=kill_the_reader, daemon=True).start()
    status, _, err = command("analyze", folder, "-o", tmp_path / "out", "--jobs", 1)
    assert status == 1
    assert "2 analysed, 1 failed" in err
    assert "fatal.mid: the process that analysed it died" in err


@needs_pipes
def test_ctrl_c_ends_the_workers_and_leaves_no_drafts(folder, tmp_path):
    os.mkfifo(folder / "stuck.mid")
    call = [
        sys.executable,
        "-m",
        "segcrf",
        "analyze",
        folder,
        "-o",
        tmp_path / "out",
        "--jobs",
        "1",
    ]
    with (
        subprocess.Popen(
            call, stderr=subprocess.PIPE, text=True, preexec_fn=_hear_ctrl_c
        ) as process,
        (folder / "stuck.mid").open("wb", buffering=0) as pipe,
    ):
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].endswith("segcrf: interrupted\n")
        assert process.returncode == 130
        with pytest.raises(BrokenPipeError):
            pipe.write(b"nobody reads this")
    assert not list((tmp_path / "out").rglob(".*"))


def _hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job starts with it ignored


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--format", "musicxml"], 2, "need a folder"),
        (["-o", "all.json"], 2, "names a folder"),
        (["--fix", "x.lab"], 2, "one piece"),
        (["--model", "missing.npz"], 1, "missing.npz"),
    ],
)
def test_what_would_fail_for_every_file_fails_once(flags, status, message, folder, command):
    outcome = command("analyze", folder, *flags)
    assert (outcome.status, outcome.err.count("\n")) == (status, 1)
    assert message in outcome.err


def test_a_folder_without_music_is_an_error(command, tmp_path):
    status, _, err = command("analyze", tmp_path)
    assert status == 1
    assert "no file ends in .musicxml" in err


def test_the_process_that_hands_out_the_work_imports_nothing_heavy(folder, tmp_path):
    code = "import sys; from segcrf._cli.main import main; main(); print(*sys.modules)"
    flags = ["--parser", "direct", "--jobs", "1", "-o", tmp_path / "out"]
    call = [sys.executable, "-c", code, "analyze", folder, *flags]
    done = subprocess.run(call, capture_output=True, text=True, check=True)
    assert "2 analysed" in done.stderr
    assert not {"numpy", "tqdm"} & set(done.stdout.split())
