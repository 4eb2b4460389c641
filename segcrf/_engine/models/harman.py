"""HarmAn (Pardo and Birmingham, 2002): templates matched against segments, with nothing learned.

A note weighs as many events as it spans in the segment. A template scores the weight of its own
notes, less the weight of the others, less the number of its tones that never sound. Those scores
are whole numbers, so fractions can settle the ties.
"""

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.lattice.windows import FillScores
from segcrf._engine.models.file import Contents
from segcrf._engine.models.recognizer import Recognizer
from segcrf._engine.models.spec import ModelSpec
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import Events

_TEMPLATES = "maj,7,min,dim7,hdim7,dim"  # from the likeliest down
_MAX_LENGTH = 32
_LOST_TIE = 1 / 4  # for a template that loses a tie by its root or its prior
_SEGMENT_COST = 1 / 64  # of equally good segmentations, the one with the fewest segments wins
_RESOLUTION = 1 / 256  # for a diminished seventh a semitone below the next root


class HarmAn(Recognizer):
    """The segmentation with the highest sum of template scores, found exactly."""

    kind = "harman"

    def __init__(self) -> None:
        card = {"summary": "Pardo and Birmingham's template matcher, a baseline without training"}
        super().__init__(ModelSpec("harman", build_vocabulary(_TEMPLATES), _MAX_LENGTH, card))

    def named_weights(self) -> dict[str, float]:
        return {"note in template": 1.0, "note outside template": -1.0, "missing tone": -1.0}

    def scorer(self, events: Events) -> FillScores:
        counts = events.pitch_class_counts()
        tones = self.spec.vocabulary.chord_tones[:-1].T.astype(np.float32)

        def fill(first: int, scores: NDArray[np.float32]) -> None:
            window = counts[first : first + len(scores)]
            weights = np.zeros(window.shape, dtype=np.float32)
            for extra in range(scores.shape[1]):
                weights[: max(len(window) - extra, 0)] += window[extra:]
                scores[:, extra] = _match(weights, tones)

        return fill

    def transition_scores(self) -> NDArray[np.float64]:
        templates, roots = np.divmod(np.arange(self.spec.vocabulary.n_labels), 12)
        is_diminished_seventh = templates == _TEMPLATES.split(",").index("dim7")
        rises = (roots - roots[:, None]) % 12 == 1
        return np.where(is_diminished_seventh[:, None] & rises, _RESOLUTION, 0.0)

    def own_contents(self) -> Contents:
        return Contents({}, {})

    @classmethod
    def from_contents(cls, contents: Contents) -> "HarmAn":
        return cls()


def _match(weights: NDArray[np.float32], tones: NDArray[np.float32]) -> NDArray[np.float32]:
    """Score each label (axis 1) for each segment's weights of the 12 pitch classes (axis 0)."""
    scores = (2 * weights - (weights == 0)) @ tones - weights.sum(axis=1, keepdims=True)
    templates, roots = np.divmod(np.arange(tones.shape[1]), 12)
    is_best = scores == scores.max(axis=1, keepdims=True)
    for criterion in (weights[:, roots], -templates):
        among_best = np.where(is_best, criterion, -np.inf)
        is_best = among_best == among_best.max(axis=1, keepdims=True)
    return np.asarray(scores - _LOST_TIE * ~is_best - _SEGMENT_COST, dtype=np.float32)
