"""What an evaluation returns."""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

from segcrf._learning.evaluation import key_metrics, timed_metrics
from segcrf._learning.evaluation.comparison import Comparison
from segcrf._learning.evaluation.paper_metrics import (
    Confusion,
    EventTally,
    add_counts,
    paper_scores,
    tally_events,
)
from segcrf._learning.evaluation.timed_metrics import Scores, pool
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._support.errors import ArgumentError
from segcrf._support.plurals import counted

_TIMED: dict[str, Callable[[Comparison], Scores]] = {
    "mir_eval": timed_metrics.by_mir_eval,
    "classical": timed_metrics.classical,
    "bachi": timed_metrics.bachi,
    "keys": key_metrics.keys,
}
METRICS = ("paper", *_TIMED)


class Evaluation:
    """A system's chords beside the reference. `segcrf.evaluate` makes one.

    Scores are in percent, and NaN where there is nothing to score. They come in five sets, each
    computed when it is first asked for:

    ``paper``
        Event accuracy and segment precision, recall and F, for whole labels and for roots. Rests
        are not scored, and equal neighbours are merged in the reference as in the estimate.
    ``mir_eval``
        The scores of `mir_eval.chord.evaluate`, weighted by seconds.
    ``classical``
        The share of quarters with the right root, also quality, and also bass.
    ``bachi``
        The accuracy of root, quality, bass and all three on eighth-note frames, averaged by piece.
    ``keys``
        The share of quarters with the right local key, and with the right numeral: key, root,
        quality and bass. It needs keys in both the reference and the estimate.

    Attributes
    ----------
    names : tuple of str
        The names of the pieces.
    """

    def __init__(self, comparisons: Sequence[Comparison], vocabulary: Vocabulary) -> None:
        self.names = tuple(comparison.reference.piece.name for comparison in comparisons)
        self._comparisons = comparisons
        self._vocabulary = vocabulary
        self._measured: dict[str, list[Scores]] = {}

    @property
    def n_events(self) -> int:
        """The number of events that are scored."""
        return add_counts(tally.chords for tally in self._tallies).events

    @property
    def n_segments(self) -> int:
        """The number of segments in the reference."""
        return add_counts(tally.chords for tally in self._tallies).reference_segments

    def scores(self, metrics: str = "paper") -> dict[str, float]:
        """Return one set of scores for all pieces pooled."""
        return paper_scores(self._tallies) if metrics == "paper" else pool(self._timed(metrics))

    def piece_scores(self, metrics: str = "paper") -> list[dict[str, float]]:
        """Return one set of scores for each piece, in the order of `names`."""
        if metrics == "paper":
            return [paper_scores([tally]) for tally in self._tallies]
        return [{name: s.percent for name, s in piece.items()} for piece in self._timed(metrics)]

    def confusions(self, n: int | None = 10) -> list[Confusion]:
        """Return the `n` mistakes that cost the most events, each in all transpositions."""
        mistakes: Counter[tuple[str, str, int | None]] = Counter()
        for tally in self._tallies:
            mistakes.update(tally.mistakes)
        return [Confusion(*mistake, count) for mistake, count in mistakes.most_common(n)]

    def welch(self, other: "Evaluation", metrics: str = "paper") -> dict[str, float]:
        """Return for each score the p-value that this system is no better than `other`.

        This is the paper's test: Welch's one-tailed t-test on the scores of the pieces. It gives
        NaN for fewer than two pieces.
        """
        from scipy.stats import ttest_ind

        if not isinstance(other, Evaluation) or len(other.names) != len(self.names):
            raise ArgumentError("other must be an Evaluation of the same pieces")
        sides = self.piece_scores(metrics), other.piece_scores(metrics)
        p_values = {}
        for name in sides[0][0]:
            samples = [[s[name] for s in side if not math.isnan(s[name])] for side in sides]
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)  # too few or equal scores
                test = ttest_ind(*samples, equal_var=False, alternative="greater")
            p_values[name] = float(test.pvalue)
        return p_values

    def __repr__(self) -> str:
        scores = self.scores()
        return (
            f"<Evaluation of {counted(len(self.names), 'piece')}: event accuracy "
            f"{scores['event_accuracy']:.1f}, segment F {scores['segment_f1']:.1f}>"
        )

    @cached_property
    def _tallies(self) -> list[EventTally]:
        return [tally_events(comparison, self._vocabulary) for comparison in self._comparisons]

    def _timed(self, metrics: str) -> list[Scores]:
        if metrics not in _TIMED:
            raise ArgumentError(f"metrics is {metrics!r}; it must be one of {', '.join(METRICS)}")
        if metrics not in self._measured:
            self._measured[metrics] = [_TIMED[metrics](each) for each in self._comparisons]
        return self._measured[metrics]
