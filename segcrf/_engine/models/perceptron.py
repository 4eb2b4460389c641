"""HMPerceptron (Radicioni and Esposito, 2010): an event tagger with 43 binary features.

On the lattice, a segment scores the sum of its events and the accents around its start. A chord
that outlasts a segment follows itself at the price of the best start, so that this never gains.
"""

import itertools
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.lattice.windows import FillScores
from segcrf._engine.models.file import Contents
from segcrf._engine.models.recognizer import Recognizer
from segcrf._engine.models.spec import ModelSpec
from segcrf._music.chords.vocabulary import ROLES, Quality, Vocabulary
from segcrf._music.events import Events
from segcrf._music.meter import measures_and_beats

_EVENT_FEATURES = (
    "root sounds",
    "added note agrees",
    "notes equal chord",
    "root sounds next",
    *(f"bass is {role}" for role in ROLES),
    *(f"{count} chord tones sound" for count in range(5)),
)
_CHANGE_FEATURES = tuple(
    f"change at {before} [{at}] {after}"
    for before, at, after in itertools.product(("weak", "strong"), repeat=3)
)
# A kind of chord, the kind that follows, and the semitones by which the root rises.
_PROGRESSIONS = (
    *(("maj", "maj", rise) for rise in (2, 5, 7)),
    *(("maj", "7", rise) for rise in (2, 7)),
    *(("maj", "min", rise) for rise in (2, 5, 9)),
    ("maj", "min7", 9),
    *(("7", kind, 5) for kind in ("maj", "min")),
    ("majadd4", "7", 0),
    *(("min", "maj", rise) for rise in (3, 5, 8)),
    ("min", "7", 5),
    *(("min6", kind, 2) for kind in ("maj", "7")),
    *(("min7", kind, 5) for kind in ("maj", "7")),
    *(("dim", kind, 1) for kind in ("maj", "min")),
)
FEATURES = (*_EVENT_FEATURES, *_CHANGE_FEATURES, *("{} > {} +{}".format(*p) for p in _PROGRESSIONS))

_SPLITS = np.cumsum([len(_EVENT_FEATURES), len(_CHANGE_FEATURES)])
# The event features that hold are the bits of one number. This is each number's bits.
_BITS = (np.arange(1 << _SPLITS[0])[:, None] >> np.arange(_SPLITS[0]) & 1).astype(np.float32)
_ADDED_NOTES = (5, 9, 10, 11)
_BEAT_SLACK = 1 / 16


class EventScorer:
    """The features of every event of a piece under every label."""

    def __init__(self, events: Events, vocabulary: Vocabulary) -> None:
        self._progressions = _progression_numbers(vocabulary)
        self._codes = np.zeros((len(events), vocabulary.n_labels), dtype=np.uint16)
        # Both have the axes event, root, and semitones above the root.
        classes = (np.arange(12)[:, None] + np.arange(12)) % 12
        sounds = (events.pitch_class_counts() > 0)[:, classes]
        basses = np.where(events.bass_notes >= 0, events.pitches[events.bass_notes] % 12, -1)
        is_bass = basses[:, None, None] == classes
        for index, quality in enumerate(vocabulary.qualities):
            for bit, holds in enumerate(_event_features(quality, sounds, is_bass)):
                self._codes[:, 12 * index : 12 * index + 12] |= holds.astype(np.uint16) << bit
        strong = np.pad(_is_accented(events), 1)
        self._patterns = 4 * strong[:-2] + 2 * strong[1:-1] + strong[2:]

    def fill(self, weights: NDArray[np.float64], first: int, scores: NDArray[np.float32]) -> None:
        """Score the segments of the events from `first` on, as many as `scores` has rows."""
        event_weights, change_weights, _ = np.split(weights.astype(np.float32), _SPLITS)
        window = slice(first, first + len(scores))
        rows = np.pad((_BITS @ event_weights)[self._codes[window]], ((0, scores.shape[1]), (0, 0)))
        totals = np.zeros_like(rows[: len(scores)]) + change_weights[self._patterns[window], None]
        for extra in range(scores.shape[1]):
            totals += rows[extra : extra + len(scores)]
            scores[:, extra] = totals

    def count(self, first: int, labels: NDArray[np.int64]) -> NDArray[np.float64]:
        """Return how often each feature holds if the events from `first` on have `labels`."""
        events, changes = first + np.arange(len(labels)), np.flatnonzero(np.diff(labels)) + 1
        progressions = self._progressions[labels[changes - 1], labels[changes]]
        counts = (
            _BITS[self._codes[events, labels]].sum(axis=0),
            np.bincount(self._patterns[first + changes], minlength=len(_CHANGE_FEATURES)),
            np.bincount(progressions[progressions >= 0], minlength=len(_PROGRESSIONS)),
        )
        return np.concatenate(counts, dtype=np.float64)


def score_transitions(vocabulary: Vocabulary, weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the score of each ``[previous, next]`` pair of labels."""
    _, change_weights, progression_weights = np.split(weights, _SPLITS)
    scores = np.append(progression_weights, 0.0)[_progression_numbers(vocabulary)]
    np.fill_diagonal(scores, -change_weights.max())
    return scores


class HMPerceptron(Recognizer):
    """The baseline that labels events one by one, seeing only their neighbours."""

    kind = "hmperceptron"

    def __init__(self, spec: ModelSpec, weights: NDArray[np.float64]) -> None:
        super().__init__(spec)
        if weights.shape != (len(FEATURES),):
            raise ValueError(f"{weights.size} weights for {len(FEATURES)} features")
        self.weights = weights

    def named_weights(self) -> dict[str, float]:
        pairs = zip(FEATURES, self.weights.tolist(), strict=True)
        return {name: weight for name, weight in pairs if weight}

    def scorer(self, events: Events) -> FillScores:
        scorer = EventScorer(events, self.spec.vocabulary)
        return lambda first, scores: scorer.fill(self.weights, first, scores)

    def transition_scores(self) -> NDArray[np.float64]:
        return score_transitions(self.spec.vocabulary, self.weights)

    def own_contents(self) -> Contents:
        return Contents({}, {"weights": self.weights})

    @classmethod
    def from_contents(cls, contents: Contents) -> "HMPerceptron":
        weights = contents.arrays["weights"].astype(np.float64)
        return cls(ModelSpec.from_description(contents.description), weights)


def _event_features(
    quality: Quality, sounds: NDArray[np.bool_], is_bass: NDArray[np.bool_]
) -> Iterator[NDArray[np.bool_]]:
    """Yield whether each of the event features holds, by event and root."""

    def among(notes: NDArray[np.bool_], steps: set[int]) -> NDArray[np.bool_]:
        return np.asarray(notes[:, :, sorted(steps)].any(axis=2))

    steps, tones = {r: set(quality.roles.get(r, ())) for r in ROLES}, set(quality.intervals)
    has = {role: among(sounds, steps[role]) for role in ROLES}
    n_tones = np.sum(list(has.values()), axis=0)
    is_clear = n_tones >= 2
    comes_next = np.pad((has["root"] & is_clear)[1:], ((0, 1), (0, 0)))
    yield has["root"]
    yield has["added"] if steps["added"] else ~among(sounds, set(_ADDED_NOTES) - tones)
    yield (n_tones == len(quality.roles)) & ~among(sounds, set(range(12)) - tones)
    yield ~has["root"] & is_clear & comes_next
    yield from (among(is_bass, steps[role]) for role in ROLES)
    yield from (n_tones == count for count in range(5))


def _is_accented(events: Events) -> NDArray[np.bool_]:
    """Return whether each event starts on a beat of the notated meter."""
    beats = measures_and_beats(events.piece, events.ticks[:-1])[1]
    return np.asarray((np.abs(beats - np.rint(beats)) < _BEAT_SLACK) & events.piece.has_meter)


@lru_cache(maxsize=8)
def _progression_numbers(vocabulary: Vocabulary) -> NDArray[np.int64]:
    """Return which progression each ``[previous, next]`` pair of labels is, or -1."""
    numbers, roots = np.full((vocabulary.n_labels,) * 2, -1), np.arange(12)
    pairs = list(itertools.product(enumerate(vocabulary.qualities), repeat=2))
    for number, (kind, next_kind, rise) in enumerate(_PROGRESSIONS):
        for (one, quality), (other, next_quality) in pairs:
            if kind in quality.kinds and next_kind in next_quality.kinds:
                numbers[12 * one + roots, 12 * other + (roots + rise) % 12] = number
    return numbers
