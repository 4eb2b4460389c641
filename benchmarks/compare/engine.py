"""The sections on decoding. Each yields lines for a person to read."""

from collections.abc import Iterator

import numpy as np

import segcrf
from segcrf import _core
from segcrf.lattice import Lattice

from ..inputs import random_scores
from . import numpy_lattice, ratios, rivals
from .options import Options, require
from .timing import race, race_processes

_RIVALS = {
    "flash-semicrf": (rivals.flash_semicrf, 100),
    "torch-struct, 12 labels": (rivals.torch_struct, 8),
}


def lattice(_: Options) -> Iterator[str]:
    """Viterbi and marginals on given scores, beside NumPy."""
    short = random_scores(100, *ratios.SHAPE)
    path = Lattice(*short).best_path()
    assert numpy_lattice.viterbi(*short) == list(zip(path.starts, path.labels, strict=True))
    np.testing.assert_allclose(
        numpy_lattice.marginals(*short), Lattice(*short).marginals(), atol=1e-3
    )
    for task in ratios.TASKS:
        ours, theirs = ratios.given_scores(task)
        yield (
            f"{task}, {_core.vector_path()}: {theirs / ours:.1f} times as fast; "
            f"{ours * 1e6:.1f} µs an event against {theirs * 1e6:.1f}"
        )
    scores, _transitions = random_scores(ratios.N_EVENTS, *ratios.SHAPE)
    for name, seconds in race({"reading": scores.max, "copying": scores.copy}).items():
        yield f"only {name} the scores: {seconds / len(scores) * 1e6:.1f} µs an event"


def decoding(options: Options) -> Iterator[str]:
    """A sonata movement from notes to chords and keys, beside NumPy's Viterbi alone."""
    piece = segcrf.read(options.files("when-in-rome", "validation/mozart-k533-1.mxl")[0])
    for name in dict.fromkeys((options.model, "paper")):
        ours, theirs = ratios.notes_to_analysis(segcrf.load_model(name), piece)
        yield (
            f"{name}, {_core.vector_path()}: {ours / theirs:.2f} times as long; "
            f"{ours * 1e6:.1f} µs an event against {theirs * 1e6:.1f}"
        )


def scaling(options: Options) -> Iterator[str]:
    """Whole processes that make up a long piece and analyse it."""
    code = (
        "import sys, segcrf, benchmarks.inputs as inputs;"
        "segcrf.analyze(inputs.etude(int(sys.argv[1])).piece, sys.argv[2])"
    )
    calls = {f"{n:,} events": ["-c", code, n, options.model] for n in (100_000, 1_000_000)}
    for name, used in race_processes(calls, rounds=1).items():
        yield f"{name}: {used.seconds:.1f} s, {used.megabytes:.0f} MB"


def peers(_: Options) -> Iterator[str]:
    """Viterbi and marginals of the semi-CRF libraries for PyTorch, on the CPU."""
    require("torch", "torch-struct", "flash-semicrf")
    for task in ratios.TASKS:
        for name, (make, n_events) in _RIVALS.items():
            call = make(*random_scores(n_events, *ratios.SHAPE), task == "marginals")
            seconds = race({name: call}, rounds=2)[name] / n_events
            yield f"{task}, {name}: {seconds * 1e6:,.0f} µs an event"
