"""Time calls and processes. Each time is the least of several, taken in turns with its rivals.

Times are processor times unless stated, so other programs disturb them less.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from .options import UnmetNeedError

# A small go-between: a child's peak memory starts from its parent's.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
if subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL).returncode:
    sys.exit(1)
used, unit = resource.getrusage(resource.RUSAGE_CHILDREN), 1 if sys.platform == "darwin" else 1024
seconds = used.ru_utime + used.ru_stime
print(json.dumps([seconds, time.perf_counter() - start, used.ru_maxrss * unit / 1e6]))
"""


class Usage(NamedTuple):
    """What a whole process took."""

    seconds: float
    wall_seconds: float
    megabytes: float


def race(
    calls: Mapping[str, Callable[[], object]],
    rounds: int = 5,
    clock: Callable[[], float] = time.process_time,
) -> dict[str, float]:
    """Return the seconds of each call."""
    best = dict.fromkeys(calls, float("inf"))
    for _ in range(rounds):
        for name, call in calls.items():
            start = clock()
            call()
            best[name] = min(best[name], clock() - start)
    return best


def race_processes(calls: Mapping[str, Sequence[object]], rounds: int = 3) -> dict[str, Usage]:
    """Run Python with each list of arguments."""
    runs: dict[str, list[Usage]] = {name: [] for name in calls}
    for _ in range(rounds):
        for name, arguments in calls.items():
            runs[name].append(Usage(*json.loads(run_python(_LAUNCHER, arguments))))
    return {name: min(results) for name, results in runs.items()}


def run_python(code: str, arguments: Sequence[object], folder: Path | None = None) -> str:
    """Return what some code prints, in a process of its own that imports from `folder` first."""
    call = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(call, capture_output=True, text=True, cwd=folder)
    if done.returncode:
        last_words = done.stderr.strip().rpartition("\n")[2] or "no message"
        raise UnmetNeedError(f"a process failed: {last_words}")
    return done.stdout
