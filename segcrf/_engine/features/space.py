"""Number a model's weights, and map them to and from the arrays that the core works with."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._core import LAYOUT
from segcrf._engine.features.paper import FeatureSet
from segcrf._engine.features.program import compile_templates
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.meter import N_LEVELS


class Potentials(NamedTuple):
    """A value for everything that a path can use: its score, or how often it is used."""

    tables: NDArray[np.float64]  # [table, bin] of the compiled templates
    transitions: NDArray[np.float64]  # [previous label, next label]
    levels: NDArray[np.float64]  # [metrical level] at a segment's start


class WeightSpace:
    """One vector of weights: the templates' in order, then the bigrams', then the levels'.

    Bigrams are ordered by previous quality, next quality and interval, with no chord as the last
    quality. No chord has no root, so all its bigrams count as interval 0.
    """

    def __init__(self, vocabulary: Vocabulary, features: FeatureSet) -> None:
        self.vocabulary = vocabulary
        self.features = features
        self.program, self._cells, self._cell_weights = compile_templates(
            features.templates, vocabulary.qualities
        )
        self._qualities = [quality.name for quality in vocabulary.qualities]
        self._qualities += ["N"] * vocabulary.has_no_chord
        first_bigram = sum(len(template.weight_names) for template in features.templates)
        first_level = first_bigram + features.bigrams * len(self._qualities) ** 2 * 12
        self.n_weights = first_level + features.change_accent * N_LEVELS
        self.bigram_weights = slice(first_bigram, first_level)
        self.level_weights = slice(first_level, self.n_weights)

        quality, root = np.divmod(np.arange(vocabulary.n_labels), 12)
        has_root = quality < len(vocabulary.qualities)
        interval = (root - root[:, None]) % 12 * (has_root & has_root[:, None])
        self._bigrams = (quality[:, None] * len(self._qualities) + quality) * 12 + interval

    @cached_property
    def names(self) -> list[str]:
        """A readable name for each weight."""
        names = [name for template in self.features.templates for name in template.weight_names]
        if self.features.bigrams:
            pairs = [f"{a} > {b}" for a in self._qualities for b in self._qualities]
            names += [f"bigram {pair} +{interval}" for pair in pairs for interval in range(12)]
        if self.features.change_accent:
            names += [f"change.accent = {0.5**level:g}" for level in range(N_LEVELS)]
        return names

    def zeros(self) -> Potentials:
        """Return potentials to add counts to."""
        tables = np.zeros((self.program.n_tables, LAYOUT["table"]))
        return Potentials(tables, np.zeros(self._bigrams.shape), np.zeros(N_LEVELS))

    def spread(self, weights: NDArray[np.float64]) -> Potentials:
        """Return the scores that these weights give."""
        scores = self.zeros()
        np.add.at(scores.tables.reshape(-1), self._cells, weights[self._cell_weights])
        if self.features.bigrams:
            scores.transitions[:] = weights[self.bigram_weights][self._bigrams]
        if self.features.change_accent:
            scores.levels[:] = weights[self.level_weights]
        return scores

    def gather(self, counts: Potentials) -> NDArray[np.float64]:
        """Return how often each weight is used: the transpose of `spread`."""
        totals = np.zeros(self.n_weights)
        np.add.at(totals, self._cell_weights, counts.tables.reshape(-1)[self._cells])
        if self.features.bigrams:
            bigrams = totals[self.bigram_weights]
            bigrams += np.bincount(self._bigrams.ravel(), counts.transitions.ravel(), len(bigrams))
        if self.features.change_accent:
            totals[self.level_weights] = counts.levels
        return totals


@lru_cache(maxsize=8)
def weight_space(vocabulary: Vocabulary, features: FeatureSet) -> WeightSpace:
    """Return the space of these labels and features, compiling it only once."""
    return WeightSpace(vocabulary, features)
