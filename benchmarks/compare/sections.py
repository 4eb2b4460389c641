"""The measurements. Each yields lines for a person to read."""

import functools
import importlib.util
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import segcrf
from segcrf import _core
from segcrf._engine.models.model import recognizer_of
from segcrf._learning.corpora import bach
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.training.shard import Shard, Task, group_pieces
from segcrf._learning.training.workers import add_up, thread_workers
from segcrf._music.events import cut_events
from segcrf.lattice import Lattice

from ..inputs import etude, random_scores
from . import numpy_lattice, peers
from .timing import race, race_processes

N_EVENTS = 4_000
_PEERS = {
    "flash-semicrf": (peers.flash_semicrf, 100),
    "torch-struct, 12 labels": (peers.torch_struct, 8),
}


def lattice(_: Path | None) -> Iterator[str]:
    """Viterbi and marginals on given scores: 144 labels, segments up to 20 events."""
    arrays = scores, transitions = random_scores(N_EVENTS, 20, 144)
    short = scores[:100], transitions
    path = Lattice(*short).best_path()
    assert numpy_lattice.viterbi(*short) == list(zip(path.starts, path.labels, strict=True))
    np.testing.assert_allclose(
        numpy_lattice.marginals(*short), Lattice(*short).marginals(), atol=1e-3
    )
    for task, ours, theirs in (
        ("Viterbi", Lattice.best_path, numpy_lattice.viterbi),
        ("marginals", Lattice.marginals, numpy_lattice.marginals),
    ):
        calls = {
            "segcrf": lambda ours=ours: ours(Lattice(*arrays)),
            "NumPy": functools.partial(theirs, *arrays),
            "only reading the scores": scores.max,
            "only copying the scores": scores.copy,
        }
        each = {name: seconds / N_EVENTS for name, seconds in race(calls).items()}
        for name, (make, n_events) in _PEERS.items():
            try:
                call = make(scores[:n_events], transitions, task == "marginals")
                each[name] = race({name: call}, rounds=2)[name] / n_events
            except ImportError:
                yield f"{name}: not installed"
        for name, seconds in each.items():
            ratio = seconds / each["segcrf"]
            yield f"{task}, {name}: {seconds * 1e6:.1f} µs an event, {ratio:.2f} times segcrf's"


def decoding(corpora: Path | None) -> Iterator[str]:
    """Notes to segments on a sonata movement, on each vector path, beside NumPy's Viterbi alone."""
    piece = segcrf.read(corpus_root("when-in-rome", corpora) / "validation" / "mozart-k533-1.mxl")
    n_events, fastest = len(cut_events(piece)), _core.vector_path()

    def predict(model: str, path: str) -> None:
        _core.use_vector_path(path)
        list(segcrf.load_model(model).predict(piece))
        _core.use_vector_path(fastest)

    calls = {
        f"paper, {path}": functools.partial(predict, "paper", path) for path in _core.vector_paths()
    }
    calls[f"general, {fastest}"] = functools.partial(predict, "general", fastest)
    calls["NumPy Viterbi"] = functools.partial(
        numpy_lattice.viterbi, *random_scores(n_events, 20, 144)
    )
    times = race(calls, rounds=7)
    for name, seconds in times.items():
        ratio = seconds / times[f"paper, {fastest}"]
        yield f"{name}: {n_events / seconds:,.0f} events a second, {ratio:.2f} times as long"


def training(corpora: Path | None) -> Iterator[str]:
    """The objective and its gradient on BaCh, at trained weights, in one thread and in two."""
    pieces = bach.load(corpus_root("bach", corpora))
    model = segcrf.train(pieces)
    task = Task(recognizer_of(model).space.vocabulary, recognizer_of(model).space.features, 20)
    makers = [functools.partial(Shard, group, task) for group in group_pieces(pieces)]
    with thread_workers(makers, 1) as one, thread_workers(makers, 2) as two:
        calls = {"one": one, "two": two}
        times = race(
            {
                n: lambda c=c: add_up(c(Shard.expected, recognizer_of(model).weights))
                for n, c in calls.items()
            },
            rounds=9,
        )
    yield f"one thread: {times['one'] / model.card['training']['n_events'] * 1e6:.1f} µs an event"
    yield f"two threads: {times['one'] / times['two']:.2f} times as fast"


def folds(corpora: Path | None) -> Iterator[str]:
    """The whole process of BaCh's ten folds, on two cores."""
    folder = corpus_root("bach", corpora).parent
    call = ["-m", "segcrf", "reproduce", "bach", "--jobs", 2, "--corpora", folder]
    yield f"{race_processes({'': call}, rounds=1)[''][0]:.0f} s"


def scaling(_: Path | None) -> Iterator[str]:
    """Whole processes that make up a long piece and find its chords with the paper's model."""
    code = "import segcrf, benchmarks.inputs as i; segcrf.analyze(i.{}({}).piece, 'paper')"
    calls = {f"{n:,} events": ["-c", code.format(etude.__name__, n)] for n in (100_000, 1_000_000)}
    for name, (seconds, megabytes) in race_processes(calls, rounds=1).items():
        yield f"{name}: {seconds:.1f} s, {megabytes:.0f} MB"


def start(corpora: Path | None) -> Iterator[str]:
    """Whole processes: starting up beside NumPy, and one song beside partitura's loading of it."""
    calls = {
        "import numpy": ["-c", "import numpy"],
        "import segcrf": ["-c", "import segcrf"],
        "segcrf --help": ["-m", "segcrf", "--help"],
    }
    times = race_processes(calls, rounds=5)
    for name, (seconds, _) in times.items():
        yield f"{name}: {seconds:.3f} s, {seconds / times['import numpy'][0]:.2f} times NumPy's"
    lied = sorted((corpus_root("when-in-rome", corpora) / "train").glob("schubert*.mxl"))[0]
    song = corpus_root("pop909-cl", corpora) / "002.mid"
    for path, loader in ((lied, "load_score"), (song, "load_score"), (song, "load_performance")):
        theirs = ["-c", f"import partitura, sys; partitura.{loader}(sys.argv[1])", path]
        times = race_processes({"ours": ["-m", "segcrf", "analyze", path], "theirs": theirs})
        (seconds, megabytes), (their_seconds, their_megabytes) = times.values()
        yield (
            f"{path.name}: {seconds:.2f} s, {seconds / their_seconds:.2f} times partitura's "
            f"{loader}; {megabytes:.0f} MB against {their_megabytes:.0f}"
        )


def collection(corpora: Path | None) -> Iterator[str]:
    """Sixty songs of POP909-CL, from file to labels, whole processes."""
    paths = sorted(corpus_root("pop909-cl", corpora).glob("*.mid"))[:60]
    code = f"import sys, {peers.__name__} as p; p.chorder(sys.argv[1:])"
    with tempfile.TemporaryDirectory() as folder:
        call = ["-m", "segcrf", "analyze", *paths, "--parts", 1, "--format", "lab", "-o", folder]
        calls = {f"segcrf --jobs {jobs}": [*call, "--jobs", jobs] for jobs in (1, 2)}
        if importlib.util.find_spec("chorder"):
            calls["chorder"] = ["-c", code, *paths]
        for name, (seconds, _) in race_processes(calls, rounds=1).items():
            yield f"{name}: {len(paths) / seconds:.1f} files a second"


SECTIONS = {f.__name__: f for f in (lattice, decoding, training, folds, scaling, start, collection)}
