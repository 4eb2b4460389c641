"""The one interface through which the rest of the package uses a kind of model."""

import abc
import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.encoder.voicing import Voicings
from segcrf._engine.keys.evidence import KeyVotes
from segcrf._engine.lattice.simd import apply_simd_setting
from segcrf._engine.lattice.windows import Decoding, FillScores, decode
from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.file import Contents
from segcrf._engine.models.spec import ModelSpec
from segcrf._music.events import Events

# Gives each label's score for the one segment from a first event up to an end.
ScoreSpan = Callable[[int, int], NDArray[np.float64]]


class Recognition(NamedTuple):
    """All that a model makes of a piece's events."""

    decoding: Decoding
    voicings: Voicings
    key_votes: KeyVotes | None = None

    @classmethod
    def of(cls, decoding: Decoding) -> "Recognition":
        """Return a path without colours, whose basses the notes decide."""
        n_events = len(decoding.labels)
        return cls(decoding, Voicings(np.full(n_events, -1), np.zeros(n_events, dtype=np.int64)))


class Recognizer(abc.ABC):
    """Labels the events of a piece. A kind only has to score segments and describe itself.

    Users see it only inside a `Model`, so its members may change from release to release.
    """

    kind: ClassVar[str]  # names the class in a model file
    gives_reasons: ClassVar[bool] = True

    def __init__(self, spec: ModelSpec) -> None:
        apply_simd_setting()
        self.spec = spec

    def __reduce__(self) -> tuple[Any, ...]:
        """Travel to a worker process as description and arrays, without what was compiled."""
        return self.from_contents, (self.contents(),)

    @abc.abstractmethod
    def named_weights(self) -> dict[str, float]:
        """Return the feature weights that are not zero, by their readable names."""

    def recognize(self, corrections: Corrections) -> Recognition:
        """Return the best path with its basses and colours."""
        return Recognition.of(self._best_path(corrections, self.scorer(corrections.events)))

    def _best_path(self, corrections: Corrections, fill: FillScores) -> Decoding:
        shape = len(corrections.events), self.spec.max_length, self.spec.vocabulary.n_labels
        return decode(corrections.constrain(fill), self._transitions, *shape)

    def scorers_by_family(self, events: Events) -> dict[str, ScoreSpan]:
        """Return the named parts that a segment's score adds up from, for explanations."""
        return {"notes": self._span_scorer(self.scorer(events))}

    def _span_scorer(self, fill: FillScores) -> ScoreSpan:
        def score(first: int, end: int) -> NDArray[np.float64]:
            scores = _core.aligned_empty(
                (end - first, self.spec.max_length, self.spec.vocabulary.n_labels)
            )
            fill(first, scores)
            return np.asarray(scores[0, end - first - 1], dtype=np.float64)

        return score

    @cached_property
    def _transitions(self) -> _core.Transitions:
        return _core.Transitions(self.transition_scores())

    def contents(self) -> Contents:
        own = self.own_contents()
        description = {"kind": self.kind, **dataclasses.asdict(self.spec), **own.description}
        return Contents(description, own.arrays)

    @abc.abstractmethod
    def scorer(self, events: Events) -> FillScores:
        """Return a function that scores the segments of any window of `events`."""

    @abc.abstractmethod
    def transition_scores(self) -> NDArray[np.float64]:
        """Return the score of each ``[previous, next]`` pair of labels."""

    @abc.abstractmethod
    def own_contents(self) -> Contents:
        """Return what a file must hold beyond the spec."""

    @classmethod
    @abc.abstractmethod
    def from_contents(cls, contents: Contents) -> "Recognizer":
        """Rebuild a model. If the contents are damaged, raise a lookup, type or value error."""
