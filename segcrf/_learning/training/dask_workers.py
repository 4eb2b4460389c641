"""Keep the shards on the workers of a Dask cluster, so that only weights and gradients travel.

Each shard is pinned to one worker, or Dask would move it about to even out the load. The shards
of a worker that disappears are made again on the others.
"""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from segcrf._learning.training.shard import Shard, Tally
from segcrf._learning.training.workers import Workers
from segcrf._support.cluster import connect, timeouts, worker_threads
from segcrf._support.errors import ModelError, SegcrfError

_MAX_MOVES = 5  # a shard that outlives this many workers is what ends them


@contextlib.contextmanager
def dask_workers(makers: Sequence[Callable[[], Shard]], address: str) -> Iterator[Workers]:
    """Make the shards, and work on them, on the cluster of this scheduler."""
    with connect(address) as client:
        yield _DaskWorkers(client, makers)


class _DaskWorkers:
    def __init__(self, client: Any, makers: Sequence[Callable[[], Shard]]) -> None:
        self._client = client
        self._makers = makers
        self._homes: dict[int, str] = {}
        self._shards: dict[int, Any] = {}
        self._moves: Counter[int] = Counter()

    def __call__(self, method: Callable[..., Tally], *arguments: Any) -> list[Tally]:
        tallies: dict[int, Tally] = {}
        running: dict[int, Any] = {}
        while len(tallies) < len(self._makers):
            moved = self._settle()
            for index, home in self._homes.items():
                if index not in tallies and (index in moved or index not in running):
                    running[index] = self._submit(home, method, self._shards[index], *arguments)
            with contextlib.suppress(*timeouts()):  # then see whether the workers are still there
                for index in list(running):
                    if (tally := _result(running[index])) is not None:
                        tallies[index] = tally
                    del running[index]
        return [tallies[index] for index in range(len(tallies))]

    def _settle(self) -> list[int]:
        """Give each shard without a living worker to the least loaded one. Return those shards."""
        threads = worker_threads(self._client)
        homeless = [i for i in range(len(self._makers)) if self._homes.get(i) not in threads]
        loads = Counter(self._homes.values())
        for index in homeless:
            self._moves[index] += 1
            if self._moves[index] > _MAX_MOVES:
                raise ModelError("cannot train: the cluster's workers keep dying")
            home = min(threads, key=lambda worker: (loads[worker] + 1) / threads[worker])
            loads[home] += 1
            self._homes[index], self._shards[index] = home, self._submit(home, self._makers[index])
        return homeless

    def _submit(self, home: str, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(function, *arguments, workers=[home], pure=False)


def _result(future: Any) -> Tally | None:
    """Wait a second for a call's tally. Return None if it was lost with its worker."""
    from distributed import KilledWorker

    passed_on: tuple[type[Exception], ...] = (SegcrfError, *timeouts())
    try:
        tally: Tally = future.result(timeout=1)
    except KilledWorker:
        return None
    except passed_on:
        raise
    except Exception as error:
        raise ModelError(f"cannot train: a worker failed with {error!r}") from None
    return tally
