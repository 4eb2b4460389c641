"""Connect to a Dask scheduler."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

from segcrf._support.errors import SegcrfError, SegcrfWarning

CONNECT_SECONDS = 10
WORKER_SECONDS = 60  # how long a cluster may be without any worker


def timeouts() -> tuple[type[Exception], ...]:
    """Return what Dask raises when a wait runs out. From Python 3.11 on the two are one."""
    import asyncio

    return TimeoutError, asyncio.TimeoutError


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    """Give a ``distributed.Client`` for a ``with`` block."""
    try:
        from distributed import Client
    except ImportError:
        raise SegcrfError("a scheduler needs Dask: pip install 'segcrf[dask]'") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise SegcrfError(f"{address}: no Dask scheduler answers: {error}") from None
    with client:
        yield client


def worker_threads(client: Any) -> dict[str, int]:
    """Return the threads of each worker, saying so and waiting for one if there is none."""
    address = getattr(client.scheduler, "address", "the cluster")
    try:
        while not (threads := client.nthreads()):
            warnings.warn(
                f"{address}: has no workers; waiting up to {WORKER_SECONDS:g} seconds for one"
                f" (dask worker {address} starts one)",
                SegcrfWarning,
                stacklevel=2,
            )
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except timeouts():
        raise SegcrfError(f"{address}: has had no worker for {WORKER_SECONDS:g} seconds") from None
    except (OSError, RuntimeError, AttributeError):  # the last once the client has closed itself
        raise SegcrfError("the connection to the Dask scheduler was lost") from None
    return dict(threads)
