"""Make a model's confidence mean what it says, and measure how far it does."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.model import Model, recognizer_of
from segcrf._learning.training.excerpts import Source
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.reduction import label_of

N_BINS = 10
_SCALES = (0.25, 1.5)


class Record(NamedTuple):
    """For each labelled stretch of one chord on both sides, how a model fared."""

    confidences: NDArray[np.float64]
    is_right: NDArray[np.bool_]  # in root and quality
    shares: NDArray[np.float64]  # of the time, in quarters

    @property
    def brier_score(self) -> float:
        """The mean square of the difference between confidence and being right."""
        return float(self.shares @ (self.confidences - self.is_right) ** 2)

    @property
    def calibration_error(self) -> float:
        """The mean distance between confidence and accuracy, over ten bins of confidence."""
        bins = np.minimum(self.confidences * N_BINS, N_BINS - 1).astype(np.int64)
        surplus = np.bincount(bins, self.shares * (self.confidences - self.is_right))
        return float(np.abs(surplus).sum())

    def accuracy_between(self, lowest: float, highest: float) -> float:
        """Return the share that is right of the time labelled with such a confidence."""
        shares = self.shares * ((lowest <= self.confidences) & (self.confidences <= highest))
        return float(shares @ self.is_right / shares.sum())


def record_of(model: Model, pieces: Sequence[AnnotatedPiece]) -> Record:
    """Analyse `pieces`, and compare them with their annotations."""
    vocabulary, rows = recognizer_of(model).spec.vocabulary, []
    for annotated in pieces:
        segments = list(model.predict(annotated.piece))
        ends = np.array([segment.end_quarter for segment in segments])
        labels = [label_of(segment.chord, vocabulary) for segment in segments]
        for start, end, chord in annotated.annotations:
            reference = label_of(chord, vocabulary)
            first, last = np.searchsorted(ends, (start, end)).tolist()
            for segment, label in zip(
                segments[first : last + 1], labels[first : last + 1], strict=True
            ):
                quarters = min(end, segment.end_quarter) - max(start, segment.start_quarter)
                if reference is not None and quarters > 0:
                    rows.append((segment.confidence, label == reference, quarters))
    confidences, is_right, times = np.array(rows).T
    return Record(confidences, is_right.astype(bool), times / times.sum())


def scaled(model: ContextModel, scale: float) -> ContextModel:
    """Multiply every score. The best path stays, and only its probability changes."""
    settings = dataclasses.replace(model.settings, steepness=scale * model.settings.steepness)
    weights, gains = scale * model.weights, scale * model.gains
    return model.replace(weights=weights, gains=gains, settings=settings)


def calibrated(model: ContextModel, sources: Sequence[Source]) -> ContextModel:
    """Scale `model` to the least Brier score on pieces that it was not trained on."""
    from scipy.optimize import minimize_scalar

    def brier_score(scale: float) -> float:
        candidate = Model(scaled(model, scale))
        return sum(each.share * record_of(candidate, each.pieces).brier_score for each in sources)

    best = minimize_scalar(brier_score, bounds=_SCALES, options={"xatol": 0.08})
    return scaled(model, round(float(best.x), 2))
