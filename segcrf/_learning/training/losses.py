"""The two losses of a model with context, and their gradient by the encoder's logits."""

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.network import Logits, sigmoid, softmax
from segcrf._engine.lattice.sparse import Candidates
from segcrf._engine.models.context import ContextModel, context_scores
from segcrf._engine.models.semi_crf import SegmentScorer
from segcrf._learning.training.excerpts import Excerpt
from segcrf._learning.training.shard import NEGLIGIBLE
from segcrf._learning.training.targets import UNKNOWN

_BASS_WEIGHT, _COLOUR_WEIGHT, _KEY_WEIGHT = 0.7, 1.5, 0.15


def event_gradient(logits: Logits, excerpt: Excerpt) -> Logits:
    """Return the gradient of the cross-entropies of all that the encoder says of each event."""
    labels, basses, colours, keys = excerpt.targets
    emphases = excerpt.inputs.emphases[excerpt.first : excerpt.end]
    is_new, knows_labels = _changes(labels[:, 0])
    is_new_bass, knows_basses = _changes(basses)
    is_any_new = is_new | is_new_bass | _changes((colours > 0) @ (1 << np.arange(12)))[0]
    colour_weights = (colours != UNKNOWN) * (_COLOUR_WEIGHT * emphases)[:, None]
    return Logits(
        _choice_gradient(logits.chords, labels, emphases),
        _choice_gradient(logits.basses, basses[:, None], _BASS_WEIGHT * emphases),
        (sigmoid(logits.chord_changes) - is_new) * knows_labels,
        (sigmoid(logits.any_changes) - is_any_new) * knows_basses * _BASS_WEIGHT,
        (sigmoid(logits.colours) - (colours > 0)) * colour_weights,
        _choice_gradient(logits.keys, keys[:, None], _KEY_WEIGHT * emphases),
    )


def _changes(values: NDArray[np.int64]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return whether each value differs from the one before, and whether both are known."""
    before = np.append(UNKNOWN, values[:-1])
    return values != before, (values != UNKNOWN) & (before != UNKNOWN)


def _choice_gradient(logits: Floats, right: NDArray[np.int64], emphases: Floats) -> Floats:
    """Differentiate minus the log probability of any of an event's `right` choices (axis 1)."""
    gradient, events = softmax(logits), np.arange(len(right))
    chosen = gradient[events[:, None], right]
    for choices, shares in zip(right.T, (chosen / chosen.sum(1, keepdims=True)).T, strict=True):
        gradient[events, choices] -= shares
    gradient *= (emphases * (right[:, 0] != UNKNOWN))[:, None]
    return gradient


class LatticeLoss:
    """Adds up, over excerpts, minus the log probability of the reference labels.

    That sums over every path that agrees with them, so a long chord may be cut anywhere and an
    unlabelled event is free. The gradient is the marginals of all paths less those of these.
    The lattice is pruned as in decoding, but always keeps the reference. It lacks the settings'
    penalties, whose gradient would drown all else wherever the encoder rules the reference out.
    """

    def __init__(self, model: ContextModel) -> None:
        self.total = 0.0
        self._model, self._space = model, model.space
        self._transitions = _core.Transitions(model.potentials.transitions)
        self._counts = model.space.zeros(), model.space.zeros()  # of all paths; of those that agree
        self._gain_gradient = np.zeros(len(model.gains), dtype=np.float32)

    def add(self, logits: Logits, excerpt: Excerpt) -> tuple[Floats, Floats]:
        """Add an excerpt, and return the gradient by its logits of chords and of chord changes."""
        model, n_labels = self._model, self._space.vocabulary.n_labels
        emphases = excerpt.inputs.emphases[excerpt.first : excerpt.end, None]
        chords, opening = logits.chords[:, :n_labels].copy(), model.settings.opening_emphasis
        kept, bests = _core.prune(chords, model.settings.least_probability)
        margins = chords - bests[:, None]
        scores = context_scores(
            margins, logits.chord_changes[:, None], emphases, model.gains, opening
        )
        labels = excerpt.targets.labels
        right = (labels[:, :, None] == np.arange(n_labels)).any(axis=1)
        bound = np.where(labels[:, :1] == UNKNOWN, kept, right)

        scorer = SegmentScorer(excerpt.inputs.events, self._space)
        window = model.potentials, self._transitions, model.spec.max_length, excerpt.first
        openings, covers = np.zeros_like(scores)
        for sign, allowed, counts in zip((1, -1), (kept | bound, bound), self._counts, strict=True):
            candidates = Candidates.of(allowed, *scores)
            found = scorer.expect(*window, candidates, counts, NEGLIGIBLE)
            self.total += sign * found.log_partition
            covers += sign * candidates.spread(found.covers, n_labels)
            openings += sign * candidates.spread(found.starts, n_labels)
        uses, changes = covers * emphases + openings * np.float32(opening), openings.sum(axis=1)
        self._gain_gradient += np.vdot(uses, margins), changes @ logits.chord_changes
        chord_gain, change_gain = model.gains.astype(np.float32)
        gradient = np.zeros_like(logits.chords)
        gradient[:, :n_labels] = chord_gain * uses
        gradient[np.arange(len(chords)), chords.argmax(axis=1)] -= gradient.sum(axis=1)
        return gradient, change_gain * changes

    def gradients(self) -> dict[str, Floats]:
        """Return the sums so far, by the features' weights and by the gains."""
        free, bound = (self._space.gather(counts) for counts in self._counts)
        return {"features": (free - bound).astype(np.float32), "gains": self._gain_gradient}
