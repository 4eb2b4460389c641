"""Turn a piece's annotations into paths that the lattice can take."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.annotated import AnnotatedPiece, Annotation, annotation_of_events
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import Events

MAX_STRETCH = 2048  # events; bounds memory, and the wait after Ctrl-C


class Stretch(NamedTuple):
    """Labelled events without a gap, and their reference path. Starts count from `first`."""

    first: int
    n_events: int
    starts: NDArray[np.int64]
    labels: NDArray[np.int64]

    @property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.starts, append=self.n_events)


def event_labels(
    events: Events, annotations: Sequence[Annotation], vocabulary: Vocabulary
) -> NDArray[np.int64]:
    """Return each event's reference label; -1 if it has none in the vocabulary."""
    known = {chord: label_of(chord, vocabulary) for chord in {a.chord for a in annotations}}
    labels = [-1 if (label := known[a.chord]) is None else label for a in annotations]
    return np.array([*labels, -1])[annotation_of_events(events, annotations)]


def count_outsiders(pieces: Sequence[AnnotatedPiece], vocabulary: Vocabulary) -> Counter[str]:
    """Count, by quality, the annotated chords that no label of the vocabulary stands for."""
    outsiders: Counter[str] = Counter()
    for chord, count in Counter(a.chord for piece in pieces for a in piece.annotations).items():
        if chord.root is not None and label_of(chord, vocabulary) is None:
            outsiders[chord.quality] += count
    return outsiders


def reference_stretches(
    events: Events,
    labels: NDArray[np.int64],
    max_length: int,
    chords: NDArray[np.int64] | None = None,
) -> list[Stretch]:
    """Return the labelled stretches, with each chord cut to fit `max_length`.

    Equal neighbours are one chord, unless `chords` numbers their events differently.
    """
    stretches: list[list[tuple[int, int]]] = []
    for start, end in _segments(events, labels if chords is None else chords, max_length):
        if labels[start] < 0:
            continue
        if not stretches or stretches[-1][-1][1] < start or end - stretches[-1][0][0] > MAX_STRETCH:
            stretches.append([])
        stretches[-1].append((start, end))
    paths = [np.array(stretch).T for stretch in stretches]
    return [Stretch(int(s[0]), int(e[-1] - s[0]), s - s[0], labels[s]) for s, e in paths]


def _segments(
    events: Events, chords: NDArray[np.int64], max_length: int
) -> Iterator[tuple[int, int]]:
    """Yield the runs of one number. A long one is cut on the last strongest accent in reach."""
    changes = np.flatnonzero(np.diff(chords, prepend=-2, append=-2)).tolist()
    for start, end in itertools.pairwise(changes):
        while end - start > max_length:
            latest = start + max_length
            cut = latest - int(np.argmin(events.levels[latest : start + max_length // 2 : -1]))
            yield start, cut
            start = cut
        yield start, end
