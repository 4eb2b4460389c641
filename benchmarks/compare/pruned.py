"""How far a model's answers on the sparse lattice are from those on the dense one."""

import dataclasses
import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

import segcrf
from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.model import recognizer_of
from segcrf._learning.corpora import (
    bach,
    kostka_payne,
    openewld,
    performances,
    pop909,
    tables,
    tavern,
    when_in_rome,
)
from segcrf._learning.corpora.facts import DCML_TABLES, OPEN_TABLES

from .options import Options, UnmetNeedError

_LOADERS = {
    "bach": bach.load,
    "tavern": tavern.load,
    "kostka-payne": kostka_payne.load,
    "pop909-cl": pop909.load,
    "when-in-rome": functools.partial(when_in_rome.load, split="validation"),
    "openewld": openewld.load,
    **dict.fromkeys(performances.NAMES, performances.load),
    **dict.fromkeys((*OPEN_TABLES, DCML_TABLES[0]), tables.load),
}


class Agreement(NamedTuple):
    """In percent. Confidences are compared where both analyses have the very same segment."""

    same_chord: float  # of the time
    confidence_within_a_point: float  # of the segments
    largest_difference: float


def agreement(model: segcrf.Model, pieces: Iterable[segcrf.Piece]) -> Agreement:
    """Compare a model's analyses with those that it makes without pruning."""
    inner = recognizer_of(model)
    if not isinstance(inner, ContextModel) or not inner.settings.least_probability:
        raise UnmetNeedError(f"needs a model that prunes; {model.name} uses the dense lattice")
    settings = dataclasses.replace(inner.settings, least_probability=0)
    twin, same, total, differences = segcrf.Model(inner.replace(settings=settings)), 0.0, 0.0, []
    for piece in pieces:
        for ours, theirs in _overlaps(list(model.predict(piece)), list(twin.predict(piece))):
            starts, ends = zip(_span(ours), _span(theirs), strict=True)
            total += min(ends) - max(starts)
            if _sound(ours.chord) == _sound(theirs.chord):
                same += min(ends) - max(starts)
                if _span(ours) == _span(theirs):
                    differences.append(100 * abs(ours.confidence - theirs.confidence))
    within = np.count_nonzero(np.array(differences) <= 1) / max(len(differences), 1)
    return Agreement(100 * same / total, 100 * within, max(differences, default=0.0))


def pruning(options: Options) -> Iterator[str]:
    """The sparse lattice's chords and confidences beside the dense one's, on each corpus."""
    model, n_measured = segcrf.load_model(options.model), 0
    for name, load in _LOADERS.items():
        try:
            annotated = load(options.corpus(name), limit=options.limit)
        except (UnmetNeedError, segcrf.SegcrfError) as error:
            yield f"{name}: not measured: {error}"
            continue
        same, within, largest = agreement(model, (each.piece for each in annotated))
        n_measured += 1
        yield (
            f"{name}: the same chord {same:.2f}% of the time; {within:.2f}% of confidences "
            f"within a point, and at most {largest:.2f} points apart"
        )
    if not n_measured:
        raise UnmetNeedError("needs one of those corpora")


def _span(segment: segcrf.Segment) -> tuple[float, float]:
    return segment.start_quarter, segment.end_quarter


def _sound(chord: segcrf.Chord) -> tuple[object, ...]:
    return chord.root_pitch_class, chord.quality, chord.bass_pitch_class, chord.degrees


def _overlaps(
    ours: list[segcrf.Segment], theirs: list[segcrf.Segment]
) -> Iterator[tuple[segcrf.Segment, segcrf.Segment]]:
    """Yield the pairs that overlap, of two lists that cover the same time."""
    i = j = 0
    while i < len(ours) and j < len(theirs):
        yield ours[i], theirs[j]
        our_end, their_end = ours[i].end_quarter, theirs[j].end_quarter
        i, j = i + (our_end <= their_end), j + (their_end <= our_end)
