"""The semi-CRF with context: the encoder's scores are one more term of each segment's."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.bass import choose_basses
from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.inputs import Inputs
from segcrf._engine.encoder.network import Encoder, Logits
from segcrf._engine.features.space import WeightSpace
from segcrf._engine.lattice.windows import Decoding, FillScores
from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.file import Contents
from segcrf._engine.models.recognizer import ScoreSpan
from segcrf._engine.models.semi_crf import SegmentScorer, SemiCRF
from segcrf._engine.models.spec import ModelSpec
from segcrf._music.events import Events

GAINS = ("context.chord", "context.change")
# Likelihood would make this several times larger, at a cost in accuracy. Part of the file format.
OPENING_EMPHASIS = 2
_PREFIX = "encoder."
_EXPLAINED_EVENTS = 256  # encoded at once for explanations


class ContextScores(NamedTuple):
    """What the encoder adds to a segment, by event and label."""

    opening: Floats  # if it starts at the event
    inside: Floats  # if it covers the event


def context_scores(
    margins: Floats, changes: Floats, emphases: Floats, gains: NDArray[np.floating]
) -> ContextScores:
    """Weigh the logits by the `GAINS`.

    The events of one chord mostly repeat each other's evidence. So each counts a little, and a
    segment's first event counts extra, which lets a chord of a single event be certain.
    """
    chord_gain, change_gain = gains.astype(np.float32)
    opening = margins * (chord_gain * OPENING_EMPHASIS)
    opening += change_gain * changes[:, None]
    return ContextScores(opening, margins * (chord_gain * emphases[:, None]))


def margins_of(logits: Logits, n_labels: int) -> Floats:
    """Return each label's logit, less the best at its event."""
    chords = logits.chords[:, :n_labels]
    return np.asarray(chords - chords.max(axis=1, keepdims=True))


class ContextModel(SemiCRF):
    """A semi-CRF whose segments are scored by the paper's features and by an encoder."""

    kind = "context-semi-crf"

    def __init__(
        self,
        spec: ModelSpec,
        space: WeightSpace,
        weights: NDArray[np.float64],
        encoder: Encoder,
        gains: NDArray[np.float64],
    ) -> None:
        super().__init__(spec, space, weights)
        if encoder.n_qualities != len(spec.vocabulary.qualities) or gains.shape != (len(GAINS),):
            raise ValueError("the encoder does not fit the vocabulary")
        self.encoder = encoder
        self.gains = gains

    def named_weights(self) -> dict[str, float]:
        return {**super().named_weights(), **dict(zip(GAINS, self.gains.tolist(), strict=True))}

    def scorer(self, events: Events) -> FillScores:
        return _Pass(self, events).fill

    def decode(self, corrections: Corrections) -> tuple[Decoding, NDArray[np.int64]]:
        scoring = _Pass(self, corrections.events)
        decoding = self._best_path(corrections, scoring.fill)
        return decoding, scoring.basses(decoding.labels)

    def scorers_by_family(self, events: Events) -> dict[str, ScoreSpan]:
        scoring = _Pass(self, events)

        @functools.lru_cache(maxsize=2)
        def scores_from(first: int) -> ContextScores:
            end = min(first + _EXPLAINED_EVENTS + self.spec.max_length, len(events))
            return scoring.scores(first, end)

        def context(first: int, end: int) -> NDArray[np.float64]:
            base = first - first % _EXPLAINED_EVENTS
            opening, inside = (rows[first - base : end - base] for rows in scores_from(base))
            return np.asarray(opening[0] + inside.sum(0, np.float64))

        return {**super().scorers_by_family(events), "context": context}

    def own_contents(self) -> Contents:
        description, arrays = super().own_contents()
        own = {_PREFIX + name: array for name, array in self.encoder.weights.items()}
        return Contents(
            {**description, "dilations": list(self.encoder.dilations)},
            {**arrays, "gains": self.gains, **own},
        )

    @classmethod
    def from_contents(cls, contents: Contents) -> "ContextModel":
        plain = SemiCRF.from_contents(contents)
        weights = {name.removeprefix(_PREFIX): array for name, array in contents.arrays.items()}
        encoder = Encoder(weights, contents.description["dilations"])
        gains = contents.arrays["gains"].astype(np.float64)
        return cls(plain.spec, plain.space, plain.weights, encoder, gains)


class _Pass:
    """One pass of a model over a piece. Scoring a window leaves its evidence for the bass."""

    def __init__(self, model: ContextModel, events: Events) -> None:
        self._model = model
        self._inputs = Inputs(events)
        self.scorer = SegmentScorer(events, model.space)
        self._basses = np.zeros((len(events), 12), dtype=np.float32)
        self._changes = np.zeros(len(events), dtype=np.float32)

    def scores(self, first: int, end: int) -> ContextScores:
        model, reach = self._model, self._model.encoder.reach
        earliest = max(first - reach, 0)
        window = self._inputs.window(earliest, min(end + reach, len(self._changes)))
        logits = Logits(*(a[first - earliest : end - earliest] for a in model.encoder(window)))
        self._basses[first:end], self._changes[first:end] = logits.basses, logits.any_changes
        margins = margins_of(logits, model.spec.vocabulary.n_labels)
        emphases = self._inputs.emphases[first:end]
        return context_scores(margins, logits.chord_changes, emphases, model.gains)

    def fill(self, first: int, scores: NDArray[np.float32]) -> None:
        context = self.scores(first, first + len(scores))
        self.scorer.fill(self._model.potentials, first, scores, *context)

    def basses(self, labels: NDArray[np.int64]) -> NDArray[np.int64]:
        tones = self._model.spec.vocabulary.chord_tones
        return choose_basses(tones, labels, self._basses, self._changes, self._inputs.emphases)
