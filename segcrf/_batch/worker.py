"""Run jobs in child processes that can be killed one at a time.

A process pool will not do: it cannot end a call that hangs, and one death fails all its calls.
Here each calling thread borrows an idle child, or starts one, and talks to it in lines of JSON.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

from segcrf._batch.job import Job, Outcome, job_digest, run_job
from segcrf._support.errors import SegcrfError

_START = "import sys; sys.path[:] = sys.argv[1:]; from segcrf._batch.worker import serve; serve()"
# The processes are the parallelism. Threads of the linear algebra would only compete with them.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Otherwise glibc hands each file's arrays back to the system, and a tenth of the time goes on
# faulting them in again for the next.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}
_SIGKILL = 9  # Windows has no name for it

_Child = subprocess.Popen[bytes]
_lock = threading.Lock()
_idle: list[_Child] = []
_busy: set[_Child] = set()


def run_in_child(job: Job, folder: str, timeout: float, source: str | None) -> Outcome:
    """Run a job with `folder` as the working directory, giving up after `timeout` seconds.

    Without a `source`, the content of the outcome is the job's digest.
    """
    child, expired = _borrow(), threading.Event()

    def expire() -> None:
        expired.set()
        child.kill()

    timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), expire)
    timer.start()
    outcome = _ask(child, json.dumps([job, folder, source]))
    timer.cancel()
    timer.join()
    is_sound = outcome is not None and not expired.is_set()
    with _lock:
        _busy.discard(child)
        if is_sound:
            _idle.append(child)
    if not is_sound:
        _end(child)
    if outcome is not None:
        return outcome
    if expired.is_set():
        return Outcome(error=f"{source}: took more than {timeout:g} seconds (see --timeout)")
    was_killed = child.returncode == -_SIGKILL
    cause = "killed, as when memory runs out" if was_killed else f"status {child.returncode}"
    return Outcome(error=f"{source}: the process that analysed it died ({cause})")


def end_children(*, busy_too: bool) -> None:
    """End this process's idle children, and perhaps those that are at work."""
    with _lock:
        idle, _idle[:] = _idle[:], []
        for child in _busy if busy_too else ():
            child.kill()
    for child in idle:
        _end(child)


def serve() -> None:
    """Answer requests until the parent closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library's stray print must not garble the answers
    with contextlib.suppress(BrokenPipeError):
        for line in sys.stdin.buffer:
            job, folder, source = json.loads(line)
            try:
                os.chdir(folder)
            except OSError as error:
                outcome = Outcome(
                    error=f"{source}: the worker cannot enter {folder}: {error.strerror}"
                )
            else:
                outcome = _digest(Job(*job)) if source is None else run_job(Job(*job), source)
            header = json.dumps([len(outcome.content), outcome.error, outcome.warnings])
            answers.write(f"{header}\n".encode() + outcome.content)
            answers.flush()


def _digest(job: Job) -> Outcome:
    try:
        return Outcome(job_digest(job).encode())
    except SegcrfError as error:
        return Outcome(error=str(error))


def _borrow() -> _Child:
    with _lock:
        while _idle and _idle[-1].poll() is not None:
            _end(_idle.pop())
        child = _idle.pop() if _idle else _spawn()
        _busy.add(child)
    return child


def _spawn() -> _Child:
    call = [sys.executable, "-c", _START, *(str(Path(entry).absolute()) for entry in sys.path)]
    pipe, settings = subprocess.PIPE, ONE_THREAD | _KEEP_MEMORY | os.environ
    # In a session of its own, a child that is still starting does not see the terminal's Ctrl-C.
    return subprocess.Popen(call, stdin=pipe, stdout=pipe, env=settings, start_new_session=True)


def _ask(child: _Child, request: str) -> Outcome | None:
    """Return the child's answer, or None if it ends first."""
    assert child.stdin and child.stdout
    try:
        child.stdin.write(f"{request}\n".encode())
        child.stdin.flush()
        size, error, warnings = json.loads(child.stdout.readline())
    except (OSError, ValueError):
        return None
    content = child.stdout.read(size)
    return Outcome(content, error, tuple(warnings)) if len(content) == size else None


def _end(child: _Child) -> None:
    child.kill()
    with contextlib.suppress(OSError), child:  # closes the pipes and waits
        pass
