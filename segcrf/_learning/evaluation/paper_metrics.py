"""The paper's metrics: event accuracy, and precision, recall and F of segments.

The notes alone cut the events, and each event takes the chords at its middle. Rests are passed
over: they are not counted and end no segment. A segment is a longest run of events with one label,
so equal neighbours are merged on both sides, and a change of bass starts none. An unlabelled
stretch ends the segments of both sides.

The paper's authors keep equal neighbours apart in the scores of whole chords. So does `reproduce`.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from segcrf._learning.evaluation.comparison import Comparison, Label, percent, reduced
from segcrf._music.annotated import Annotation, annotation_of_events
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import cut_events

# Each event's label in the reference and in the estimate, or None if it is not scored.
_Pairs = Sequence[tuple[Hashable, Hashable] | None]


class Counts(NamedTuple):
    """All that the metrics need. Counts of pieces add up."""

    events: int = 0
    right_events: int = 0
    reference_segments: int = 0
    estimated_segments: int = 0
    right_segments: int = 0

    def scores(self) -> dict[str, float]:
        n_segments = self.reference_segments + self.estimated_segments
        return {
            "event_accuracy": percent(self.right_events, self.events),
            "segment_precision": percent(self.right_segments, self.estimated_segments),
            "segment_recall": percent(self.right_segments, self.reference_segments),
            "segment_f1": percent(2 * self.right_segments, n_segments),
        }


class Confusion(NamedTuple):
    """A kind of mistake: `estimate` for `reference`, with its root `interval` semitones above.

    Both are names of qualities. The interval is None if either is no chord.
    """

    reference: str
    estimate: str
    interval: int | None
    n_events: int


class EventTally(NamedTuple):
    """The counts of one piece for whole labels and for roots, and its mistakes."""

    chords: Counts
    roots: Counts
    mistakes: Counter[tuple[str, str, int | None]]


def tally_events(comparison: Comparison, vocabulary: Vocabulary, merge: bool = True) -> EventTally:
    """Compare a piece event by event, with both sides reduced to `vocabulary`.

    Without `merge`, each annotation on either side is a segment of its own, except for roots.
    """
    events = cut_events(comparison.reference.piece)
    label = functools.cache(lambda chord: reduced(chord, vocabulary))

    def side(
        annotations: Sequence[Annotation], gap: Chord | None
    ) -> tuple[list[Label | None], list[int]]:
        known = [*(label(a.chord) for a in annotations), gap and label(gap)]
        indices = annotation_of_events(events, annotations)[events.polyphony > 0].tolist()
        return [known[index] for index in indices], indices

    sides = side(comparison.reference.annotations, None), side(comparison.estimate, SILENCE)
    labels, indices = [own for own, _ in sides], [own for _, own in sides]
    pairs = [(a, b) if a and b else None for a, b in zip(*labels, strict=True)]
    mistakes = Counter(_mistake(*pair) for pair in pairs if pair and pair[0] != pair[1])
    roots = _count([pair and _roots(*pair) for pair in pairs])
    return EventTally(_count(pairs, None if merge else indices), roots, mistakes)


def paper_scores(tallies: Sequence[EventTally]) -> dict[str, float]:
    """Return the metrics of pieces pooled."""
    roots = add_counts(tally.roots for tally in tallies).scores()
    chords = add_counts(tally.chords for tally in tallies).scores()
    return chords | {f"root_{name}": score for name, score in roots.items()}


def add_counts(counts: Iterable[Counts]) -> Counts:
    """Pool the counts of pieces."""
    return Counts(*map(sum, zip(*counts, strict=True)))


def _roots(reference: Label, estimate: Label) -> tuple[Hashable, Hashable] | None:
    """An augmented sixth has no root: as a reference it is not scored, as an estimate wrong."""
    if reference.quality in AUGMENTED_SIXTHS:
        return None
    return reference.root, estimate if estimate.quality in AUGMENTED_SIXTHS else estimate.root


def _mistake(reference: Label, estimate: Label) -> tuple[str, str, int | None]:
    if reference.root is None or estimate.root is None:
        return reference.quality, estimate.quality, None
    return reference.quality, estimate.quality, (estimate.root - reference.root) % 12


def _count(pairs: _Pairs, groups: Sequence[Sequence[int]] | None = None) -> Counts:
    """Count events and segments. A segment also ends where its side's list of `groups` changes."""
    scored = [pair for pair in pairs if pair]
    reference, estimate = (
        _runs([pair and (pair[side],) for pair in pairs], own)
        for side, own in enumerate(groups or [[0] * len(pairs)] * 2)
    )
    n_right = sum(one == other for one, other in scored)
    return Counts(len(scored), n_right, len(reference), len(estimate), len(reference & estimate))


def _runs(labels: Sequence[Hashable], groups: Sequence[int]) -> set[tuple[int, int, Hashable]]:
    runs, start = set(), 0
    for (label, _), members in itertools.groupby(zip(labels, groups, strict=True)):
        end = start + len(list(members))
        if label is not None:
            runs.add((start, end, label))
        start = end
    return runs
