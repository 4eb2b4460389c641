"""What the system refuses ends in one line: memory, a full disk, a read-only file."""

import errno
import os
import subprocess
import sys

import pytest
from support.files import write_cadence

import segcrf
from segcrf._support.progress import progress_bar


@pytest.fixture
def score(tmp_path):
    return write_cadence(tmp_path / "cadence.krn")


def _while_handling_no_memory():
    error = ValueError("a library's own complaint")
    error.__context__ = MemoryError()
    return error


@pytest.mark.parametrize("task", [["analyze"], ["explain", "--at", "1"]])
@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        OSError(errno.ENOMEM, "no"),
        ImportError("_fblas.so: failed to map segment from shared object"),
        _while_handling_no_memory(),
    ],
    ids=repr,
)
def test_running_out_of_memory_is_no_bug(task, error, score, command, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(segcrf.Model, "predict", fail)
    status, out, err = command(*task, score)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "not enough memory" in err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_behind_stdout_is_one_line(score):
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        call = [sys.executable, "-m", "segcrf", "analyze", score]
        done = subprocess.run(call, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert done.stderr.startswith("segcrf: stdout: cannot be written: ")


@pytest.mark.parametrize("name", ["cadence.lab", "other.json"])
def test_a_read_only_output_is_not_replaced(name, score, command):
    target = score.with_name(name)
    target.write_text("mine")
    target.chmod(0o444)
    status, _, err = command("analyze", score, "-o", target)
    assert (status, target.read_text(), "is read-only" in err) == (1, "mine", True)
    assert sorted(score.parent.iterdir()) == [score, target]


@pytest.mark.parametrize("is_terminal", [False, True])
def test_progress_is_drawn_on_a_terminal_only(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with progress_bar("reading", unit="files", shown=True, total=2) as bar:
        bar.update()
    assert ("reading" in capsys.readouterr().err) == is_terminal
