"""From a piece's chords to its keys, and to the chords as those keys spell them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.keys.finder import KeyFinder
from segcrf._engine.keys.given import span_of_steps
from segcrf._engine.keys.respelling import respelled
from segcrf._engine.keys.steps import Steps, steps_of
from segcrf._engine.keys.tonics import spell_keys
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.key import Key, KeyAnnotation, KeySpan, key_number
from segcrf._music.piece import UNSPELLED, Piece


def find_keys(
    finder: KeyFinder,
    piece: Piece,
    rows: NDArray[np.void],
    chords: Sequence[Chord],
    *,
    given: Sequence[KeyAnnotation] = (),
    fixed: Sequence[Annotation] = (),
    evidence: Floats | None = None,
) -> tuple[NDArray[np.void], list[Chord], list[KeySpan]]:
    """Return the rows, chords and keys of an analysis.

    The `given` keys and the `fixed` chords stay as they are. ``evidence[row, key_number]`` adds to
    the finder's own scores, by the row's length.
    """
    bounds = bounds_of(rows)
    steps = steps_of(piece, bounds, rows["chord"], chords)
    # The last item stands for the steps whose key is not given.
    named = [*dict.fromkeys(span.key for span in given), None]
    names = np.array([named.index(span.key) for span in given] + [-1])[span_of_steps(bounds, given)]
    known = np.array([key_number(key) if key else -1 for key in named])[names]
    numbers, probabilities = finder.decode(steps, known if given else None, evidence)

    starts = _starts(numbers, names)
    keys = spell_keys(
        steps, starts, numbers[starts], [named[n] for n in np.maximum.reduceat(names, starts)]
    )
    sure = np.where(known >= 0, 1, probabilities[np.arange(len(rows)), numbers]) * steps.quarters
    confidences = np.add.reduceat(sure, starts) / np.add.reduceat(steps.quarters, starts)
    spans = _spans(rows, starts, keys, np.minimum(confidences, 1))
    if (piece.notes["fifths"] != UNSPELLED).all():
        return rows, list(chords), spans
    different = list(dict.fromkeys(keys))
    of_row = np.repeat([different.index(key) for key in keys], np.diff(starts, append=len(rows)))
    of_row[_is_spelled(steps, rows, chords, fixed)] = -1
    return *respelled(rows, chords, different, of_row), spans


def bounds_of(rows: NDArray[np.void]) -> NDArray[np.float64]:
    """Return the quarters at which the rows start, and that at which the last ends."""
    return np.append(rows["start_quarter"], rows["end_quarter"][-1])


def _starts(numbers: NDArray[np.int64], names: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the steps at which the key changes, or the name that the user gave it."""
    is_start = np.diff(numbers, prepend=-1) != 0
    with_name = np.flatnonzero(names >= 0)
    runs = np.cumsum(is_start)[with_name]
    is_start[with_name[1:][(np.diff(names[with_name]) != 0) & (np.diff(runs) == 0)]] = True
    return np.flatnonzero(is_start)


def _spans(
    rows: NDArray[np.void], starts: NDArray[np.int64], keys: Sequence[Key], confidences: Floats
) -> list[KeySpan]:
    first, last = rows[starts], rows[np.append(starts[1:], len(rows)) - 1]
    times = first["start_quarter"], last["end_quarter"], first["start_second"], last["end_second"]
    return list(map(KeySpan, *(each.tolist() for each in times), keys, confidences.tolist()))


def _is_spelled(
    steps: Steps, rows: NDArray[np.void], chords: Sequence[Chord], fixed: Sequence[Annotation]
) -> NDArray[np.bool_]:
    """Return which rows have their spelling from the notes or from the user."""
    is_spelled = steps.n_spelled > 0
    firsts = np.searchsorted(rows["end_quarter"], [a.start_quarter for a in fixed], side="right")
    ends = np.searchsorted(rows["start_quarter"], [a.end_quarter for a in fixed])
    for annotation, first, end in zip(fixed, firsts, ends, strict=True):
        for row in range(first, end):
            is_spelled[row] |= chords[rows["chord"][row]] == annotation.chord
    return is_spelled
