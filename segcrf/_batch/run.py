"""Run one job over a collection, here or on a cluster."""

import contextlib
import functools
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from segcrf._batch.collection import Member
from segcrf._batch.job import Job, Outcome, job_digest
from segcrf._batch.stream import stream
from segcrf._batch.worker import end_children, run_in_child
from segcrf._support.cluster import connect, worker_threads

_AHEAD_PER_THREAD = 4
_LOADING_SECONDS = 600


class Workers(NamedTuple):
    """Who does the work: `jobs` local processes, or the cluster of a scheduler."""

    jobs: int
    scheduler: str | None
    timeout: float


def checked_digest(job: Job, workers: Workers) -> str:
    """Return `job_digest`, or raise what is wrong with the job itself.

    The first worker has to load the model anyway, so asking it spares this process the imports.
    """
    if not workers.scheduler:
        outcome = run_in_child(job, str(Path.cwd()), _LOADING_SECONDS, None)
        if outcome.error is None:
            return outcome.content.decode()
        end_children(busy_too=False)
    return job_digest(job)


def run_collection(
    job: Job, members: Iterable[Member], workers: Workers, *, ordered: bool
) -> Generator[tuple[Member, Outcome], None, None]:
    """Yield each member with its outcome. Close the iterator to end the workers at once."""
    work = functools.partial(_work, job, str(Path.cwd()), workers.timeout)
    hired = _cluster(workers.scheduler) if workers.scheduler else _threads(workers.jobs)
    with hired as (executor, count_threads):
        ahead = _AHEAD_PER_THREAD * count_threads()
        # Counting the threads raises once a cluster has lost all its workers for good.
        done = stream(executor, work, members, ahead=ahead, ordered=ordered, on_idle=count_threads)
        for member, future in done:
            if future.cancelled() or future.exception():
                count_threads()  # raises if the whole cluster is gone
                cause = "was cancelled" if future.cancelled() else repr(future.exception())
                yield member, Outcome(error=f"{member.source}: its worker failed: {cause}")
            else:
                yield member, future.result()


def _work(job: Job, folder: str, timeout: float, member: Member) -> Outcome:
    if member.error:
        return Outcome(error=member.error)
    return run_in_child(job, folder, timeout, member.source)


@contextlib.contextmanager
def _threads(jobs: int) -> Iterator[tuple[Executor, Callable[[], int]]]:
    pool = ThreadPoolExecutor(jobs)
    try:
        yield pool, lambda: jobs
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        end_children(busy_too=True)
        pool.shutdown()
        end_children(busy_too=False)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, Callable[[], int]]]:
    with connect(address) as client:
        yield client.get_executor(pure=False), lambda: sum(worker_threads(client).values())
        client.run(end_children, busy_too=False, on_error="ignore")
