"""Keys that the user knows."""

import itertools
import math
import numbers
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from segcrf._music.key import Key, KeyAnnotation, KeySpan
from segcrf._music.key_names import parse_key
from segcrf._support.errors import ArgumentError

GivenKeys = Key | str | Iterable[KeyAnnotation | KeySpan] | None
_FORMS = "it takes a key such as 'Eb:major', or a list of (start_quarter, end_quarter, key)"


def checked_keys(given: GivenKeys) -> tuple[KeyAnnotation, ...]:
    """Return the argument `key` of `Model.predict` as spans in order, which do not overlap."""
    if given is None:
        return ()
    if isinstance(given, Key | str):
        return (_span((-math.inf, math.inf, given)),)
    if isinstance(given, KeyAnnotation | KeySpan):
        given = [given]
    if not isinstance(given, Iterable):
        raise ArgumentError(f"key is {given!r:.60}; {_FORMS}")
    spans = sorted(map(_span, given), key=lambda span: span.start_quarter)
    for one, following in itertools.pairwise(spans):
        if one.end_quarter > following.start_quarter + 1e-6:
            raise ArgumentError(
                f"key: {one.key} and {following.key} overlap at quarter {following.start_quarter:g}"
            )
    return tuple(spans)


def _span(given: object) -> KeyAnnotation:
    if isinstance(given, KeySpan):
        given = given.start_quarter, given.end_quarter, given.key
    match given:
        case (numbers.Real() as start, numbers.Real() as end, (Key() | str()) as key):
            span = KeyAnnotation(
                float(start), float(end), key if isinstance(key, Key) else parse_key(key)
            )
        case _:
            raise ArgumentError(f"key holds {given!r:.60}; {_FORMS}")
    if not span.start_quarter < span.end_quarter:
        raise ArgumentError(f"key: {span.key} must end after it starts")
    return span


def span_of_steps(bounds: NDArray[np.float64], spans: Sequence[KeyAnnotation]) -> NDArray[np.int64]:
    """Return the index of the span that holds the middle of each step, or -1 if none does."""
    middles = (bounds[:-1] + bounds[1:]) / 2
    ends = np.array([span.end_quarter for span in spans] + [-np.inf])
    indices = np.searchsorted([span.start_quarter for span in spans], middles, side="right") - 1
    return np.where(middles < ends[indices], indices, -1)
