"""An endless, seeded supply of labelled excerpts to train the encoder on."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from segcrf._engine.encoder.inputs import Inputs
from segcrf._learning.training.targets import UNKNOWN, Targets, shows_inversions, targets_of
from segcrf._learning.training.variants import SCORE_FORMS, Forms, varied
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import cut_events

EXCERPT_EVENTS = 128
_SHUFFLED_EXCERPTS = 600
_MOST_SEMITONES = 6  # by which a piece is moved, so that its register tells nothing of its key


class Source(NamedTuple):
    """Pieces, and how to train on them."""

    pieces: Sequence[AnnotatedPiece]
    share: float = 1.0  # of the events that are trained on
    forms: Forms = SCORE_FORMS
    unsaid: float | None = None  # see `targets_of`; None if the labels name every tone


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The events from `first` on of a piece, with their reference."""

    inputs: Inputs
    first: int
    targets: Targets

    def __len__(self) -> int:
        return len(self.targets.labels)

    @property
    def end(self) -> int:
        return self.first + len(self)


def mixed_excerpts(
    sources: Sequence[Source], vocabulary: Vocabulary, variation: float, random: Generator
) -> Iterator[Excerpt]:
    """Yield excerpts for ever, each from the source that is furthest behind its share."""
    streams = [_excerpts(source, vocabulary, variation, random) for source in sources]
    progress = np.zeros(len(sources))
    while True:
        behind = int(np.argmin(progress))
        excerpt = next(streams[behind])
        progress[behind] += len(excerpt) / sources[behind].share
        yield excerpt


def _excerpts(
    source: Source, vocabulary: Vocabulary, variation: float, random: Generator
) -> Iterator[Excerpt]:
    pieces = source.pieces
    has_basses = shows_inversions([a for piece in pieces for a in piece.annotations])
    while True:
        pool: list[Excerpt] = []
        for count, index in enumerate(random.permutation(len(pieces)), start=1):
            form = varied(pieces[index], source.forms, random, variation)
            whole = _whole(form, vocabulary, source.unsaid, random)
            if not has_basses:
                whole.targets.basses[:] = UNKNOWN
            pool += _cut(whole, random)
            if len(pool) >= _SHUFFLED_EXCERPTS or count == len(pieces):
                yield from (pool[place] for place in random.permutation(len(pool)))
                pool = []


def _whole(
    given: AnnotatedPiece, vocabulary: Vocabulary, unsaid: float | None, random: Generator
) -> Excerpt:
    """Return all of a piece, moved to a random key."""
    notes = given.piece.notes.copy()
    shift = int(random.integers(-_MOST_SEMITONES, _MOST_SEMITONES + 1))
    shift = int(np.clip(shift, -notes["pitch"].min(), 127 - notes["pitch"].max()))
    notes["pitch"] += shift
    events = cut_events(replace(given.piece, notes=notes))
    targets = targets_of(given, events, vocabulary, shift, unsaid)
    return Excerpt(Inputs(events, centred=False), 0, targets)


def _cut(whole: Excerpt, random: Generator) -> list[Excerpt]:
    """Cut at random places, and leave out the parts without a label."""
    n_parts = max(round(len(whole) / EXCERPT_EVENTS), 1)
    cuts = (np.arange(1, n_parts) + random.uniform(-0.4, 0.4)) * len(whole) / n_parts
    return [
        Excerpt(whole.inputs, first, Targets._make(rows[first:end] for rows in whole.targets))
        for first, end in itertools.pairwise([0, *cuts.astype(int).tolist(), len(whole)])
        if whole.targets.labels[first:end].max() >= 0
    ]
