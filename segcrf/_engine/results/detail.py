"""Simplify a decoded path to triads or to sevenths, adding up the probabilities that merge."""

import functools

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.voicing import Voicings
from segcrf._engine.lattice.windows import Decoding
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import GROUPS, Quality, Vocabulary, build_vocabulary
from segcrf._music.events import Events

_TRIADS = ("maj", "min", "dim", "aug")
_KINDS = {"triads": _TRIADS, "sevenths": (*_TRIADS, *GROUPS["sevenths"])}
_REACH = 4  # chords on each side whose notes suggest a missing third
_OWN_THIRD = 100  # how much more the third of a neighbour on the same root counts
_Indices = NDArray[np.int64]


def simplified(
    events: Events, decoding: Decoding, voicings: Voicings, vocabulary: Vocabulary, detail: str
) -> tuple[Decoding, Voicings, Vocabulary]:
    """Return the path, its voicings and their vocabulary at a lower `detail`.

    Each run of one label takes the simple label with the most probability. A chord without a third
    is major or minor as the music around it is. A bass that is no longer a chord tone gives way to
    the root.
    """
    simple, targets = _reduction(vocabulary, detail)
    is_start = np.diff(decoding.labels, prepend=-1) != 0
    runs = np.cumsum(is_start) - 1
    is_minor = _has_minor_thirds(events, runs, decoding.labels[is_start], vocabulary)

    def reduced(labels: _Indices, at: _Indices) -> _Indices:
        qualities, roots = np.divmod(labels, 12)
        return np.asarray(12 * targets[qualities, is_minor[at, roots].astype(np.intp)] + roots)

    likely = decoding.likely.copy()
    at = runs[likely["event"]]
    likely["label"] = reduced(likely["label"], at)
    pairs, inverse = np.unique(at << 16 | likely["label"], return_inverse=True)
    masses = np.bincount(inverse, likely["probability"] * events.lengths[likely["event"]])
    ranked = pairs[np.lexsort((masses, pairs >> 16))]
    chosen = reduced(decoding.labels[is_start], np.arange(runs[-1] + 1))
    best = ranked[np.diff(ranked >> 16, append=-1) != 0]
    chosen[best >> 16] = best & 0xFFFF
    labels = chosen[runs]

    stays = (voicings.basses < 0) | simple.chord_tones[labels, voicings.basses]
    plain = Voicings(np.where(stays, voicings.basses, labels % 12), np.zeros_like(labels))
    return Decoding(labels, decoding.is_start, likely), plain, simple


@functools.lru_cache(maxsize=16)
def _reduction(vocabulary: Vocabulary, detail: str) -> tuple[Vocabulary, _Indices]:
    """Return the simple vocabulary, and each quality's place in it with a major and a minor third.

    A quality that is simple enough stays as it is, so that the notes still choose among its kinds.
    """
    kinds = _KINDS[detail]
    own = [q for q in vocabulary.qualities if len(q.kinds) > 1 and set(q.kinds) <= set(kinds)]
    basic, simple = build_vocabulary(kinds), build_vocabulary([*kinds, *own, "N"])
    targets = [
        [simple.qualities.index(quality)] * 2 if quality in own else _places(quality, basic)
        for quality in vocabulary.qualities
    ]
    return simple, np.array([*targets, [len(simple.qualities)] * 2])


def _places(quality: Quality, basic: Vocabulary) -> list[int]:
    label = label_of(Chord("C", quality.kinds[0]), basic) if quality.kinds else None
    if label is not None:
        return [label // 12] * 2
    tones = set(quality.intervals)
    filled = [tones if tones & {3, 4} else tones - {2, 5} | {third} for third in (4, 3)]
    distances = [[len(each ^ set(q.intervals)) for q in basic.qualities] for each in filled]
    return [int(np.argmin(row)) for row in distances]


def _has_minor_thirds(
    events: Events, runs: _Indices, labels: _Indices, vocabulary: Vocabulary
) -> NDArray[np.bool_]:
    """Return, for each run and root, whether the minor third is more at home than the major."""
    cells = runs[events.entry_events] * 12 + events.pitches[events.entry_notes] % 12
    times = np.bincount(cells, events.lengths[events.entry_events], 12 * len(labels))
    shares = times.reshape(-1, 12) / np.maximum(times.reshape(-1, 12).sum(axis=1), 1)[:, None]
    padded = np.pad(shares, ((_REACH, _REACH), (0, 0)))
    around = sum(padded[n : n + len(labels)] / (1 + abs(n - _REACH)) for n in range(2 * _REACH + 1))
    around += shares.mean(axis=0)
    excess = np.roll(around, -3, axis=1) - np.roll(around, -4, axis=1)

    roots, tones = labels % 12, vocabulary.chord_tones[labels]
    rows = np.arange(len(labels))
    thirds = tones[rows, (roots + 3) % 12].astype(int) - tones[rows, (roots + 4) % 12]
    for weight, sources, receivers in (
        (4, rows, rows),
        (2, rows[1:], rows[:-1]),  # a suspension looks to its resolution first
        (1, rows[:-1], rows[1:]),
    ):
        excess[receivers, roots[sources]] += _OWN_THIRD * weight * thirds[sources]
    return np.asarray(excess > 0)
