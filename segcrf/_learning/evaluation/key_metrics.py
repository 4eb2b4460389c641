"""Metrics of local keys and of Roman numerals. Tonics are compared by pitch class."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from segcrf._learning.evaluation.comparison import Comparison
from segcrf._learning.evaluation.timed_metrics import Score, Scores, classical_stretches
from segcrf._music.key import KeyAnnotation, key_number
from segcrf._music.spans import indices_at

_NO_KEY = -1


def keys(comparison: Comparison) -> Scores:
    """Measure the share of quarters with the right key, and with the right key and chord.

    The second counts the time that the classical metric scores, and needs root, quality and bass.
    Time without a reference key is not scored, and neither is an estimate without any keys.
    """
    reference = comparison.reference.keys if comparison.estimated_keys else ()
    stretches = classical_stretches(comparison) if reference else []
    times = [span[:2] for span in (*reference, *comparison.estimated_keys, *stretches)]
    edges = np.unique(np.array(times, dtype=np.float64))
    middles = (edges[:-1] + edges[1:]) / 2
    wanted, found = (_keys_at(side, middles) for side in (reference, comparison.estimated_keys))
    quarters = np.diff(edges) * (wanted != _NO_KEY)
    indices = indices_at(stretches, middles)
    has_chord = np.array([*(stretch.has_bass for stretch in stretches), False])[indices]
    return {
        "key_accuracy": Score.of(wanted == found, quarters),
        "numeral_accuracy": Score.of((wanted == found) & has_chord, quarters * (indices >= 0)),
    }


def _keys_at(spans: Sequence[KeyAnnotation], quarters: NDArray[np.float64]) -> NDArray[np.int64]:
    numbers = np.array([*(key_number(span.key) for span in spans), _NO_KEY], dtype=np.int64)
    return numbers[indices_at(spans, quarters)]
