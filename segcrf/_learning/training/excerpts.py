"""An endless, seeded supply of labelled excerpts to train the encoder on."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from segcrf._engine.encoder.inputs import Inputs
from segcrf._learning.training.variants import varied
from segcrf._music.annotated import AnnotatedPiece, annotation_of_events
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import cut_events

EXCERPT_EVENTS = 128
_SHUFFLED_EXCERPTS = 400
_MOST_SEMITONES = 6  # by which a piece is moved, so that its register tells nothing of its key


class Source(NamedTuple):
    """Pieces, and their share of the events that are trained on."""

    pieces: Sequence[AnnotatedPiece]
    share: float = 1.0


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The events from `first` on of a piece, with their reference. Where there is none, -1."""

    inputs: Inputs
    first: int
    labels: NDArray[np.int64]
    basses: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def end(self) -> int:
        return self.first + len(self)


def mixed_excerpts(
    sources: Sequence[Source], vocabulary: Vocabulary, variation: float, random: Generator
) -> Iterator[Excerpt]:
    """Yield excerpts for ever, each from the source that is furthest behind its share."""
    streams = [_excerpts(source.pieces, vocabulary, variation, random) for source in sources]
    progress = np.zeros(len(sources))
    while True:
        behind = int(np.argmin(progress))
        excerpt = next(streams[behind])
        progress[behind] += len(excerpt) / sources[behind].share
        yield excerpt


def _excerpts(
    pieces: Sequence[AnnotatedPiece], vocabulary: Vocabulary, variation: float, random: Generator
) -> Iterator[Excerpt]:
    chords = {a.chord for piece in pieces for a in piece.annotations}
    # Annotations that show no inversion at all say nothing of the bass.
    has_basses = any(chord.bass != chord.root for chord in chords)
    known = {chord: _reference(chord, vocabulary, has_basses) for chord in chords}
    while True:
        pool: list[Excerpt] = []
        for count, index in enumerate(random.permutation(len(pieces)), start=1):
            form = varied(pieces[index], random, variation)
            pool += _cut(_whole(form, known, vocabulary.no_chord, random), random)
            if len(pool) >= _SHUFFLED_EXCERPTS or count == len(pieces):
                yield from (pool[place] for place in random.permutation(len(pool)))
                pool = []


def _whole(
    given: AnnotatedPiece, known: Mapping[Chord, tuple[int, int]], no_chord: int, random: Generator
) -> Excerpt:
    """Return all of a piece, moved to a random key."""
    notes = given.piece.notes.copy()
    shift = int(random.integers(-_MOST_SEMITONES, _MOST_SEMITONES + 1))
    shift = int(np.clip(shift, -notes["pitch"].min(), 127 - notes["pitch"].max()))
    notes["pitch"] += shift
    events = cut_events(replace(given.piece, notes=notes))
    references = [*(known[a.chord] for a in given.annotations), (-1, -1)]
    labels, basses = np.array(references)[annotation_of_events(events, given.annotations)].T
    has_root = (labels >= 0) & (labels < no_chord)
    labels = np.where(has_root, labels - labels % 12 + (labels + shift) % 12, labels)
    basses = np.where(has_root & (basses >= 0), (basses + shift) % 12, -1)
    return Excerpt(Inputs(events, centred=False), 0, labels, basses)


def _reference(chord: Chord, vocabulary: Vocabulary, has_basses: bool) -> tuple[int, int]:
    label, bass = label_of(chord, vocabulary), chord.bass_pitch_class
    return -1 if label is None else label, bass if has_basses and bass is not None else -1


def _cut(whole: Excerpt, random: Generator) -> list[Excerpt]:
    """Cut at random places, and leave out the parts without a label."""
    n_parts = max(round(len(whole) / EXCERPT_EVENTS), 1)
    cuts = (np.arange(1, n_parts) + random.uniform(-0.4, 0.4)) * len(whole) / n_parts
    return [
        Excerpt(whole.inputs, first, whole.labels[first:end], whole.basses[first:end])
        for first, end in itertools.pairwise([0, *cuts.astype(int).tolist(), len(whole)])
        if whole.labels[first:end].max() >= 0
    ]
