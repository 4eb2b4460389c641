"""segcrf against its yardsticks. The comparison prints these on corpora, and asv tracks them."""

import functools
import tempfile
from collections.abc import Sequence
from pathlib import Path

import segcrf
from segcrf._music.events import cut_events
from segcrf.lattice import Lattice

from ..inputs import random_scores
from . import numpy_lattice, rivals
from .options import UnmetNeedError, require
from .timing import Usage, race, race_processes, run_python

SHAPE = 20, 144  # the paper's max_length and n_labels
N_EVENTS = 4_000
TASKS = {
    "Viterbi": (Lattice.best_path, numpy_lattice.viterbi),
    "marginals": (Lattice.marginals, numpy_lattice.marginals),
}
_READER = """
import os, sys, time, warnings, segcrf
if sys.argv[1] and not segcrf.__file__.startswith(os.getcwd() + os.sep):
    sys.exit(f"{sys.argv[1]} is not a checkout of segcrf")
warnings.simplefilter("ignore")
segcrf.read(sys.argv[2])
start = time.process_time()
for path in sys.argv[2:]:
    segcrf.read(path)
print(time.process_time() - start)
"""

# Each function returns what segcrf took, and then what the yardstick took.


def given_scores(task: str) -> tuple[float, float]:
    """Seconds an event for one of the `TASKS`, beside NumPy."""
    arrays, (ours, theirs) = random_scores(N_EVENTS, *SHAPE), TASKS[task]
    times = race({"ours": lambda: ours(Lattice(*arrays)), "theirs": lambda: theirs(*arrays)})
    return times["ours"] / N_EVENTS, times["theirs"] / N_EVENTS


def notes_to_analysis(model: segcrf.Model, piece: segcrf.Piece) -> tuple[float, float]:
    """Seconds an event from notes to chords and keys, beside NumPy's Viterbi alone."""
    n_events = len(cut_events(piece))
    theirs = functools.partial(numpy_lattice.viterbi, *random_scores(n_events, *SHAPE))
    times = race({"ours": lambda: list(model.predict(piece)), "theirs": theirs}, rounds=7)
    return times["ours"] / n_events, times["theirs"] / n_events


def direct_reading(paths: Sequence[Path]) -> tuple[float, float]:
    """Seconds a file to read MIDI with the direct parser, beside mido's parsing alone."""
    import mido

    calls = {
        "ours": lambda: [segcrf.read(path, parser="direct") for path in paths],
        "theirs": lambda: [len(mido.MidiFile(path).tracks) for path in paths],
    }
    times = race(calls, rounds=3)
    return times["ours"] / len(paths), times["theirs"] / len(paths)


def default_reading(paths: Sequence[Path], baseline: Path | None) -> tuple[float, float]:
    """Seconds a file with the default parser, imports aside, beside another checkout."""
    if baseline is None or not baseline.is_dir():
        raise UnmetNeedError("needs --baseline, the folder of a built checkout to compare with")
    runs = [
        [float(run_python(_READER, [folder or "", *paths], folder)) for folder in (None, baseline)]
        for _ in range(2)
    ]
    ours, theirs = (min(times) / len(paths) for times in zip(*runs, strict=True))
    return ours, theirs


def one_song(path: Path, parser: str, model: str) -> tuple[Usage, Usage]:
    """A whole process that analyses a file, beside one that imports NumPy."""
    ours = ["-m", "segcrf", "analyze", path, "--parser", parser, "--model", model]
    used = race_processes({"ours": ours, "theirs": ["-c", "import numpy"]}, rounds=5)
    return used["ours"], used["theirs"]


def folder_to_labels(paths: Sequence[Path], model: str) -> tuple[float, float]:
    """Seconds a file for a whole process that labels the files' first parts, beside chorder."""
    require("chorder", "miditoolkit")
    options = ["--parser", "direct", "--model", model, "--parts", 1, "--format", "lab", "--jobs", 1]
    with tempfile.TemporaryDirectory() as folder:
        calls = {
            "ours": ["-m", "segcrf", "analyze", *paths, *options, "-o", folder],
            "theirs": ["-c", rivals.CHORDER, *paths],
        }
        used = race_processes(calls, rounds=1)
    return used["ours"].seconds / len(paths), used["theirs"].seconds / len(paths)
