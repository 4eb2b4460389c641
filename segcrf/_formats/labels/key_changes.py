"""Turn the places where a file states a key into stretches of one key."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from segcrf._music.key import Key, KeyAnnotation


class KeyChange(NamedTuple):
    """A key that holds until the next change. None begins a stretch without a known key."""

    quarter: float
    key: Key | None


def keys_between(changes: Iterable[KeyChange], end_quarter: float) -> tuple[KeyAnnotation, ...]:
    """Let each key last until another is stated. Of keys at one time, the last one counts."""
    keys = {quarter: key for quarter, key in changes if quarter < end_quarter}
    starts = [next(run) for _, run in groupby(sorted(keys), keys.__getitem__)]
    return tuple(
        KeyAnnotation(start, end, key)
        for start, end in zip(starts, [*starts[1:], end_quarter], strict=False)
        if (key := keys[start]) is not None
    )
