"""Who holds the shards and works on them: here, threads of this process."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol

from segcrf._learning.training.shard import Shard, Tally


class Workers(Protocol):
    """Calls ``method(shard, *arguments)`` for every shard, and gives the results in their order."""

    def __call__(self, method: Callable[..., Tally], *arguments: Any) -> Iterable[Tally]: ...


def add_up(tallies: Iterable[Tally]) -> Tally:
    """Add in a fixed order, so that the sum does not depend on who finished first."""
    return functools.reduce(lambda a, b: Tally(a.total + b.total, a.counts + b.counts), tallies)


@contextmanager
def thread_workers(makers: Sequence[Callable[[], Shard]], jobs: int) -> Iterator[Workers]:
    """Make the shards, and work on them, in `jobs` threads."""
    pool = ThreadPoolExecutor(jobs, thread_name_prefix="segcrf")
    try:
        shards = list(pool.map(lambda make: make(), makers))
        yield lambda method, *arguments: pool.map(lambda shard: method(shard, *arguments), shards)
    finally:
        pool.shutdown(cancel_futures=True)
