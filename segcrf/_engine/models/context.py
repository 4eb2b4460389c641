"""The semi-CRF with context: the encoder's scores are one more term of each segment's."""

import dataclasses
import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.inputs import Inputs
from segcrf._engine.encoder.migration import migrated
from segcrf._engine.encoder.network import Encoder, Logits, sigmoid, softmax
from segcrf._engine.encoder.voicing import Evidence, choose_voicings
from segcrf._engine.features.space import WeightSpace
from segcrf._engine.keys.chain import N_KEYS
from segcrf._engine.keys.evidence import KeyVotes, packed_keys
from segcrf._engine.lattice.sparse import Candidates, list_kept
from segcrf._engine.lattice.windows import FillScores
from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.file import Contents
from segcrf._engine.models.recognizer import Recognition, ScoreSpan
from segcrf._engine.models.semi_crf import SegmentScorer, SemiCRF
from segcrf._engine.models.spec import ModelSpec
from segcrf._music.events import Events

GAINS = ("context.chord", "context.change")
_PREFIX = "encoder."
_EXPLAINED_EVENTS = 256  # encoded at once for explanations


@dataclasses.dataclass(frozen=True)
class Settings:
    """How the encoder's output is used. The defaults are those of the files of format 1."""

    opening_emphasis: float = 2.0  # how many events a segment's first counts for, besides itself
    least_probability: float = 0.0  # of a label that stays on the lattice; 0 keeps it dense
    least_foreign_bass: float = 2.0  # see `choose_voicings`; above 1 there is none
    key_weight: float = 0.0  # of the encoder's keys, beside the key finder's own scores
    leeway: float = 0.0  # see `penalties`
    steepness: float = 0.0

    def __post_init__(self) -> None:
        if not all(0 <= value <= 100 for value in dataclasses.astuple(self)):
            raise ValueError(f"the settings are {dataclasses.asdict(self)}")

    def penalties(self, margins: Floats) -> Floats:
        """Return what an event costs a label whose logit lies more than `leeway` below the best.

        The gains are small, so without this the many labels that the encoder rules out would
        together keep much of the probability, and pruning them would change every confidence.
        """
        excess = np.maximum(-margins - np.float32(self.leeway), 0)
        return np.asarray(np.float32(self.steepness) * excess)


class ContextScores(NamedTuple):
    """What the encoder adds to a segment, for pairs of an event and a label."""

    opening: Floats  # if it starts at the event
    inside: Floats  # if it covers the event


def context_scores(
    margins: Floats, changes: Floats, emphases: Floats, gains: NDArray[np.floating], opening: float
) -> ContextScores:
    """Weigh each label's logit, less the best at its event, by the `GAINS`.

    The events of one chord mostly repeat each other's evidence. So each counts a little, and a
    segment's first event counts extra, which lets a chord of a single event be certain. The three
    arrays are broadcast against each other.
    """
    chord_gain, change_gain = gains.astype(np.float32)
    openings = margins * (chord_gain * np.float32(opening)) + change_gain * changes
    return ContextScores(openings, margins * (chord_gain * emphases))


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
        settings: Settings,
    ) -> None:
        super().__init__(spec, space, weights)
        if encoder.n_qualities != len(spec.vocabulary.qualities) or gains.shape != (len(GAINS),):
            raise ValueError("the encoder does not fit the vocabulary")
        self.encoder = encoder
        self.gains = gains
        self.settings = settings

    def replace(self, **changes: object) -> "ContextModel":
        """Return a model with some of the constructor's arguments changed."""
        names = ("spec", "space", "weights", "encoder", "gains", "settings")
        return ContextModel(**{**{name: getattr(self, name) for name in names}, **changes})

    def named_weights(self) -> dict[str, float]:
        return {**super().named_weights(), **dict(zip(GAINS, self.gains.tolist(), strict=True))}

    def scorer(self, events: Events) -> FillScores:
        return _Pass(self, events).fill

    def recognize(self, corrections: Corrections) -> Recognition:
        events, run = corrections.events, _Pass(self, corrections.events)
        if self.settings.least_probability:
            decoding = self.decode_candidates(events, functools.partial(run.find, corrections))
        else:
            decoding = self._best_path(corrections, run.fill)
        evidence, emphases, keys = run.evidence, run.emphases, run.keys
        del run  # its inputs are large
        tones, least = self.spec.vocabulary.chord_tones, self.settings.least_foreign_bass
        voicings = choose_voicings(events, tones, decoding.labels, evidence, emphases, least)
        weight = self.settings.key_weight
        return Recognition(decoding, voicings, KeyVotes(keys, weight) if weight else None)

    def scorers_by_family(self, events: Events) -> dict[str, ScoreSpan]:
        run = _Pass(self, events)

        @functools.lru_cache(maxsize=2)
        def scores_from(first: int) -> ContextScores:
            end = min(first + _EXPLAINED_EVENTS + self.spec.max_length, len(events))
            return run.scores(first, end)

        def context(first: int, end: int) -> NDArray[np.float64]:
            base = first - first % _EXPLAINED_EVENTS
            opening, inside = (rows[first - base : end - base] for rows in scores_from(base))
            return np.asarray(opening[0] + inside.sum(0, np.float64))

        return {**super().scorers_by_family(events), "context": context}

    def own_contents(self) -> Contents:
        description, arrays = super().own_contents()
        own = {_PREFIX + name: array for name, array in self.encoder.weights.items()}
        settings = dataclasses.asdict(self.settings)
        return Contents(
            {**description, "dilations": list(self.encoder.dilations), "settings": settings},
            {**arrays, "gains": self.gains, **own},
        )

    @classmethod
    def from_contents(cls, contents: Contents) -> "ContextModel":
        plain, settings = SemiCRF.from_contents(contents), contents.description.get("settings")
        weights = {name.removeprefix(_PREFIX): array for name, array in contents.arrays.items()}
        encoder = Encoder(
            migrated(weights) if settings is None else weights, contents.description["dilations"]
        )
        gains = contents.arrays["gains"].astype(np.float64)
        return cls(
            plain.spec, plain.space, plain.weights, encoder, gains, Settings(**settings or {})
        )


class _Pass:
    """One pass of a model over a piece. Scoring a window leaves evidence for voicings and keys."""

    def __init__(self, model: ContextModel, events: Events) -> None:
        self._model, self._events = model, events
        self._inputs = Inputs(events)
        self.emphases = self._inputs.emphases
        shape = len(events), 12
        self.evidence = Evidence(
            np.zeros(shape, np.float32), np.zeros(shape, np.float16), np.zeros(shape[0], np.float32)
        )
        self.keys = np.zeros((len(events), N_KEYS), dtype=np.uint8)

    def scores(self, first: int, end: int) -> ContextScores:
        """Return the scores of every label (axis 1)."""
        chords, changes = self._encode(first, end)
        margins = chords - chords.max(axis=1, keepdims=True)
        return self._weigh(margins, changes[:, None], self.emphases[first:end, None])

    def fill(self, first: int, scores: NDArray[np.float32]) -> None:
        context = self.scores(first, first + len(scores))
        self._scorer.fill(self._model.potentials, first, scores, *context)

    def find(self, corrections: Corrections, first: int, end: int) -> Candidates:
        """Return the labels that the encoder finds worth a look, among those that are allowed."""
        chords, changes = self._encode(first, end)
        least, allowed = self._model.settings.least_probability, corrections.allowed(first, end)
        kept, bests = _core.prune(chords, least)
        if allowed is not None:
            kept, _ = _core.prune(np.where(allowed, chords, np.float32(-np.inf)), least)
        at, labels = list_kept(kept)
        scores = self._weigh(chords[at, labels] - bests[at], changes[at], self.emphases[first + at])
        return Candidates(at, labels, *scores, corrections.boundaries(first, end))

    @functools.cached_property
    def _scorer(self) -> SegmentScorer:
        return SegmentScorer(self._events, self._model.space)

    def _encode(self, first: int, end: int) -> tuple[Floats, Floats]:
        """Return the logits of the model's labels and of a change, and keep the others."""
        encoder, n_labels = self._model.encoder, self._model.spec.vocabulary.n_labels
        earliest = max(first - encoder.reach, 0)
        window = self._inputs.window(earliest, min(end + encoder.reach, len(self._events)))
        logits = Logits(*(rows[first - earliest : end - earliest] for rows in encoder(window)))
        self.evidence.basses[first:end] = softmax(logits.basses)
        self.evidence.colours[first:end] = sigmoid(logits.colours)
        self.evidence.changes[first:end] = logits.any_changes
        self.keys[first:end] = packed_keys(logits.keys)
        return np.ascontiguousarray(logits.chords[:, :n_labels]), logits.chord_changes

    def _weigh(self, margins: Floats, changes: Floats, emphases: Floats) -> ContextScores:
        settings, gains = self._model.settings, self._model.gains
        scores = context_scores(margins, changes, emphases, gains, settings.opening_emphasis)
        return scores._replace(inside=scores.inside - settings.penalties(margins))
