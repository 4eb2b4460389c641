"""How many threads or processes to use."""

import os

from segcrf._support.errors import ArgumentError


def count_jobs(jobs: int | None) -> int:
    """Return `jobs`, or for None the number of cores that this process may use."""
    if jobs is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not isinstance(jobs, int) or jobs < 1:
        raise ArgumentError(f"jobs is {jobs!r}; it must be a whole number, at least 1")
    return jobs
