"""The two losses of a model with context, and their gradient by the encoder's logits."""

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.network import Logits, softmax
from segcrf._engine.features.space import WeightSpace
from segcrf._engine.lattice.constraints import allow_labels
from segcrf._engine.models.context import OPENING_EMPHASIS, context_scores, margins_of
from segcrf._engine.models.semi_crf import SegmentScorer
from segcrf._learning.training.excerpts import Excerpt
from segcrf._learning.training.shard import NEGLIGIBLE

_BASS_WEIGHT = 0.5


def event_gradient(logits: Logits, excerpt: Excerpt) -> Logits:
    """Return the gradient of the cross-entropies of each event's label, bass and changes."""
    labels, basses = excerpt.labels, excerpt.basses
    emphases = excerpt.inputs.emphases[excerpt.first : excerpt.end]
    # The first event is compared with -1, and so counts as unknown.
    labels_before, basses_before = np.append(-1, labels[:-1]), np.append(-1, basses[:-1])
    is_new = labels != labels_before
    knows_labels, knows_basses = np.minimum([labels, basses], [labels_before, basses_before]) >= 0
    is_any_new = is_new | (basses != basses_before)
    return Logits(
        _choice_gradient(logits.chords, labels, emphases),
        _choice_gradient(logits.basses, basses, _BASS_WEIGHT * emphases),
        (_sigmoid(logits.chord_changes) - is_new) * knows_labels,
        (_sigmoid(logits.any_changes) - is_any_new) * knows_basses * _BASS_WEIGHT,
    )


def _choice_gradient(logits: Floats, right: NDArray[np.int64], emphases: Floats) -> Floats:
    gradient = softmax(logits)
    gradient[np.arange(len(right)), right] -= 1
    return gradient * (emphases * (right >= 0))[:, None]


def _sigmoid(logits: Floats) -> Floats:
    return np.asarray((1 + np.tanh(logits / 2)) / 2)


class LatticeLoss:
    """Adds up, over excerpts, minus the log probability of the reference labels.

    That sums over every path that agrees with them, so a long chord may be cut anywhere and an
    unlabelled event is free. The gradient is the marginals of all paths less those of these.
    """

    def __init__(self, space: WeightSpace, max_length: int, weights: Floats, gains: Floats) -> None:
        self.total = 0.0
        self._space, self._max_length, self._gains = space, max_length, gains
        self._potentials = space.spread(weights.astype(np.float64))
        self._transitions = _core.Transitions(self._potentials.transitions)
        self._counts = space.zeros(), space.zeros()  # of all paths, and of those that agree
        self._gain_gradient = np.zeros_like(gains)

    def add(self, logits: Logits, excerpt: Excerpt) -> tuple[Floats, Floats]:
        """Add an excerpt, and return the gradient by its logits of chords and of chord changes."""
        n_labels = self._space.vocabulary.n_labels
        emphases = excerpt.inputs.emphases[excerpt.first : excerpt.end]
        scorer = SegmentScorer(excerpt.inputs.events, self._space)
        free, bound = (
            _core.aligned_empty((len(excerpt), self._max_length, n_labels)) for _ in self._counts
        )
        margins = margins_of(logits, n_labels)
        context = context_scores(margins, logits.chord_changes, emphases, self._gains)
        scorer.fill(self._potentials, excerpt.first, free, *context)
        bound[:] = free
        labels = excerpt.labels[:, None]
        allow_labels(bound, (labels < 0) | (labels == np.arange(n_labels)))

        openings, covers = np.zeros_like(context)
        for sign, cells, counts in zip((1, -1), (free, bound), self._counts, strict=True):
            forward = _core.Forward(cells, self._transitions, True)
            self.total += sign * forward.total()
            starts, marginals = forward.backward(NEGLIGIBLE, cells, counts.transitions)
            scorer.count(counts, excerpt.first, cells, starts.sum(axis=1), NEGLIGIBLE)
            covers += sign * marginals
            openings += sign * starts
        uses, changes = covers * emphases[:, None] + openings * OPENING_EMPHASIS, openings.sum(1)
        self._gain_gradient += np.vdot(uses, margins), changes @ logits.chord_changes
        chord_gain, change_gain = self._gains
        chords = np.zeros_like(logits.chords)
        chords[:, :n_labels] = chord_gain * uses
        bests = logits.chords[:, :n_labels].argmax(axis=1)
        chords[np.arange(len(chords)), bests] -= chords.sum(axis=1)
        return chords, change_gain * changes

    def gradients(self) -> dict[str, Floats]:
        """Return the sums so far, by the features' weights and by the gains."""
        free, bound = (self._space.gather(counts) for counts in self._counts)
        return {"features": (free - bound).astype(np.float32), "gains": self._gain_gradient}
