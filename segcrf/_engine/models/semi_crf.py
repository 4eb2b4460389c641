"""The semi-CRF of Masada and Bunescu: segment features, bigrams and the accent of a change."""

import dataclasses
import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.features.music import compile_music, no_figuration
from segcrf._engine.features.paper import FeatureSet, topic_of
from segcrf._engine.features.space import Potentials, WeightSpace, weight_space
from segcrf._engine.features.template import Template
from segcrf._engine.lattice.sparse import Candidates, FindCandidates, decode_sparse
from segcrf._engine.lattice.windows import Decoding, FillScores
from segcrf._engine.models.file import Contents
from segcrf._engine.models.recognizer import Recognizer, ScoreSpan
from segcrf._engine.models.spec import ModelSpec
from segcrf._music.events import Events
from segcrf._music.figuration import find_figuration


class Expectation(NamedTuple):
    """A log partition, and its gradient by each candidate's `opening` and `inside`."""

    log_partition: float
    starts: NDArray[np.float32]  # the probability that a segment starts with the candidate
    covers: NDArray[np.float32]  # that one covers it


class SegmentScorer:
    """The events of one piece, compiled once to be scored under any weights."""

    def __init__(self, events: Events, space: WeightSpace) -> None:
        is_controlled = space.program.has_figuration
        figuration = find_figuration(events) if is_controlled else no_figuration(events)
        self._music = compile_music(events, figuration)
        self._levels = events.levels
        self._program = space.program

    def fill(
        self,
        potentials: Potentials,
        first: int,
        scores: NDArray[np.float32],
        opening: NDArray[np.float32] | None = None,
        inside: NDArray[np.float32] | None = None,
    ) -> None:
        """Score the segments of the events from `first` on, as many as `scores` has rows.

        `opening` and `inside`, by event of that window and label, add to a segment that starts at
        the event and to one that covers it.
        """
        changes = potentials.levels[self._levels[first : first + len(scores)]].astype(np.float32)
        _core.score_segments(
            self._music, self._program, potentials.tables, first, scores, changes, opening, inside
        )

    def count(
        self,
        counts: Potentials,
        first: int,
        masses: NDArray[np.float32],
        start_masses: NDArray[np.floating],
        negligible: float = 0.0,
    ) -> None:
        """Add to `counts` the bins and levels of segments that have these masses.

        `masses` is shaped like scores, and `start_masses` is its sum for each start.
        """
        counts.tables[:] += _core.count_bins(self._music, self._program, first, masses, negligible)
        levels = self._levels[first : first + len(masses)]
        counts.levels[:] += np.bincount(levels, start_masses, len(counts.levels))

    def score_candidates(
        self, potentials: Potentials, max_length: int, first: int, candidates: Candidates
    ) -> tuple[_core.Trellis, NDArray[np.float32]]:
        """Return the trellis of the candidates of the events from `first` on, and its scores."""
        events, n_labels = candidates.events, len(potentials.transitions)
        trellis = _core.Trellis(
            events, candidates.labels, candidates.boundaries, max_length, n_labels
        )
        changes = potentials.levels.astype(np.float32)[self._levels[first + events]]
        scores = trellis.add_up(changes + candidates.opening, candidates.inside)
        _core.score_cells(self._music, self._program, potentials.tables, first, trellis, scores)
        return trellis, scores

    def expect(
        self,
        potentials: Potentials,
        transitions: _core.Transitions,
        max_length: int,
        first: int,
        candidates: Candidates,
        counts: Potentials,
        negligible: float = 0.0,
    ) -> Expectation:
        """Sum over the paths through the candidates of the events from `first` on.

        Add the gradient of the log partition by the `potentials` to `counts`. `transitions` are
        those of the potentials, compiled.
        """
        trellis, scores = self.score_candidates(potentials, max_length, first, candidates)
        forward = _core.SparseForward(trellis, scores, transitions, True)
        starts, covers, masses = forward.backward(negligible, counts.transitions)
        counts.tables[:] += _core.count_cell_bins(
            self._music, self._program, first, trellis, masses, negligible
        )
        levels = self._levels[first + candidates.events]
        counts.levels[:] += np.bincount(levels, starts, len(counts.levels))
        return Expectation(forward.total(), starts, covers)


class SemiCRF(Recognizer):
    """A model whose score is a weighted sum of features."""

    kind = "semi-crf"

    def __init__(self, spec: ModelSpec, space: WeightSpace, weights: NDArray[np.float64]) -> None:
        super().__init__(spec)
        if weights.shape != (space.n_weights,):
            raise ValueError(f"{weights.size} weights for {space.n_weights} features")
        self.space = space
        self.weights = weights
        self.potentials = space.spread(weights)

    def named_weights(self) -> dict[str, float]:
        pairs = zip(self.space.names, self.weights.tolist(), strict=True)
        return {name: weight for name, weight in pairs if weight}

    def scorer(self, events: Events) -> FillScores:
        scorer = SegmentScorer(events, self.space)
        return functools.partial(scorer.fill, self.potentials)

    def decode_candidates(self, events: Events, find: FindCandidates) -> Decoding:
        """Return the best path and the marginals among the candidates that `find` gives."""
        scorer, max_length = SegmentScorer(events, self.space), self.spec.max_length
        score = functools.partial(scorer.score_candidates, self.potentials, max_length)
        return decode_sparse(find, score, self._transitions, len(events), max_length)

    def scorers_by_family(self, events: Events) -> dict[str, ScoreSpan]:
        # The accent of a change is the same for every label, so it explains nothing.
        scorer, templates = SegmentScorer(events, self.space), self.space.features.templates
        topics = np.full(len(self.weights), "", dtype=object)
        own = [topic_of(template) for template in templates for _ in template.weight_names]
        topics[: len(own)] = own
        parts = {
            topic: self.space.spread(self.weights * (topics == topic))
            for topic in dict.fromkeys(own)
        }
        return {
            topic: self._span_scorer(functools.partial(scorer.fill, part))
            for topic, part in parts.items()
        }

    def transition_scores(self) -> NDArray[np.float64]:
        return self.potentials.transitions

    def own_contents(self) -> Contents:
        features = dataclasses.asdict(self.space.features)
        return Contents({"features": features}, {"weights": self.weights})

    @classmethod
    def from_contents(cls, contents: Contents) -> "SemiCRF":
        spec, listed = (
            ModelSpec.from_description(contents.description),
            contents.description["features"],
        )
        templates = tuple(Template(**template) for template in listed["templates"])
        features = FeatureSet(templates, bool(listed["bigrams"]), bool(listed["change_accent"]))
        weights = contents.arrays["weights"].astype(np.float64)
        return cls(spec, weight_space(spec.vocabulary, features), weights)
