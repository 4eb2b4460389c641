"""What a user knows better than the model: fixed chords, and the qualities that are allowed."""

import dataclasses
import itertools
import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.lattice.constraints import allow_labels, require_boundaries
from segcrf._engine.lattice.windows import FillScores
from segcrf._engine.results.assembly import FixedChords
from segcrf._music.annotated import Annotation, annotation_of_events
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import NO_CHORD
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import GROUPS, Vocabulary
from segcrf._music.events import cut_events
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError

# As a limit, `triads` means chords of three notes, and not the paper's labels of that name.
_GROUPS = {**GROUPS, "triads": ("maj", "min", "dim", "aug")}


class Corrections:
    """A piece's events, cut also where fixed chords change, and the labels that each may have.

    A fixed chord constrains the lattice through the label that it reduces to, if there is one, and
    is reported as it was given.
    """

    def __init__(
        self,
        piece: Piece,
        vocabulary: Vocabulary,
        fixed: Iterable[Annotation] = (),
        qualities: str | Iterable[str] | None = None,
    ) -> None:
        annotations = _checked(fixed)
        edges = [time * piece.ticks_per_quarter for a in annotations for time in a[:2]]
        self.events = cut_events(piece, edges)
        self.vocabulary, self.free_labels = narrow(vocabulary, qualities)
        indices = annotation_of_events(self.events, annotations)
        self.fixed = FixedChords(indices, [annotation.chord for annotation in annotations])
        labels = [label_of(chord, vocabulary) for chord in self.fixed.chords]
        self._labels = np.array([-1 if label is None else label for label in labels] + [-1])[
            indices
        ]

    def allowed(self, first: int, end: int) -> NDArray[np.bool_] | None:
        """Return the labels (axis 1) that these events may have, or None if all are free."""
        if self.free_labels.all() and not self.fixed.chords:
            return None
        labels = self._labels[first:end, None]
        return np.where(labels < 0, self.free_labels, labels == np.arange(len(self.free_labels)))

    def boundaries(self, first: int, end: int) -> NDArray[np.bool_]:
        """Return whether a fixed chord starts at each of these events, or ends before it.

        Without a boundary there, a segment that is wrong anyway would spread at little cost.
        """
        indices = self.fixed.indices
        return np.asarray(np.diff(indices[first:end], prepend=indices[max(first - 1, 0)]) != 0)

    def constrain(self, fill: FillScores) -> FillScores:
        """Return `fill` with every segment forbidden that goes against the corrections."""

        def constrained(first: int, scores: NDArray[np.float32]) -> None:
            fill(first, scores)
            end = first + len(scores)
            if (allowed := self.allowed(first, end)) is not None:
                require_boundaries(scores, np.flatnonzero(self.boundaries(first, end)))
                allow_labels(scores, allowed)

        return constrained


def _checked(fixed: Iterable[Annotation]) -> list[Annotation]:
    annotations = list(fixed)
    for given in annotations:
        if not isinstance(given, Annotation) or not isinstance(given.chord, Chord):
            raise ArgumentError(f"fixed holds {given!r}; it takes Annotation(start, end, Chord)")
        if not (math.isfinite(given.start_quarter) and given.start_quarter < given.end_quarter):
            raise ArgumentError(f"fixed: {given.chord} must end after it starts")
    annotations.sort(key=lambda annotation: annotation.start_quarter)
    for one, following in itertools.pairwise(annotations):
        if one.end_quarter > following.start_quarter + 1e-6:
            raise ArgumentError(
                f"fixed: {one.chord} and {following.chord} overlap "
                f"at quarter {following.start_quarter:g}"
            )
    return annotations


def narrow(
    vocabulary: Vocabulary, qualities: str | Iterable[str] | None
) -> tuple[Vocabulary, NDArray[np.bool_]]:
    """Return the vocabulary without the kinds that are not allowed, and the allowed labels."""
    allowed = np.ones(vocabulary.n_labels, dtype=bool)
    if qualities is None:
        return vocabulary, allowed
    names = (
        {name.strip() for name in qualities.split(",")}
        if isinstance(qualities, str)
        else set(qualities)
    )
    own = {name for quality in vocabulary.qualities for name in (*quality.kinds, quality.name)}
    for group in names & set(_GROUPS):
        names = names - {group} | (own & set(_GROUPS[group]) or {group})
    known = dict.fromkeys(name for q in vocabulary.qualities for name in (*q.kinds, q.name))
    if not names - {NO_CHORD} or not names <= {*known, NO_CHORD}:
        raise ArgumentError(f"qualities is {qualities!r}; this model has {', '.join(known)}")
    narrowed = []
    for index, quality in enumerate(vocabulary.qualities):
        kinds = tuple(kind for kind in quality.kinds if kind in names or quality.name in names)
        allowed[12 * index : 12 * index + 12] = bool(kinds) or quality.name in names
        narrowed.append(dataclasses.replace(quality, kinds=kinds or quality.kinds))
    return Vocabulary(tuple(narrowed), vocabulary.has_no_chord), allowed
