"""The sections on training the paper's model. Each yields lines for a person to read."""

import functools
import time
from collections.abc import Iterator

import segcrf
from segcrf._engine.models.model import recognizer_of
from segcrf._learning.corpora import bach
from segcrf._learning.training.shard import Shard, Task, group_pieces
from segcrf._learning.training.workers import add_up, thread_workers
from segcrf._music.events import cut_events

from .options import Options
from .timing import race, race_processes


def training(options: Options) -> Iterator[str]:
    """The objective and its gradient on BaCh, at trained weights, in one thread and in two."""
    pieces, model = bach.load(options.corpus("bach")), recognizer_of(segcrf.load_model("paper"))
    task = Task(model.space.vocabulary, model.space.features, model.spec.max_length)
    makers = [functools.partial(Shard, group, task) for group in group_pieces(pieces)]
    with thread_workers(makers, 1) as one, thread_workers(makers, 2) as two:
        calls = {
            name: lambda workers=workers: add_up(workers(Shard.expected, model.weights))
            for name, workers in (("one", one), ("two", two))
        }
        times = race(calls, clock=time.perf_counter)
    n_events = sum(len(cut_events(each.piece)) for each in pieces)
    yield f"one thread: {times['one'] / n_events * 1e6:.1f} µs an event, by the clock"
    yield f"two threads: {times['one'] / times['two']:.2f} times as fast"


def folds(options: Options) -> Iterator[str]:
    """The whole process of BaCh's ten folds, on two cores."""
    options.corpus("bach")
    folder = ["--corpora", options.corpora] if options.corpora else []
    call = ["-m", "segcrf", "reproduce", "bach", "--jobs", 2, *folder]
    yield f"{race_processes({'': call}, rounds=1)[''].wall_seconds:.0f} s by the clock"
