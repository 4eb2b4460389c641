"""Make a key finder as sure as it is right."""

from collections.abc import Sequence

import numpy as np

from segcrf._engine.keys import chain
from segcrf._engine.keys.finder import KeyFinder
from segcrf._learning.keys.examples import Example
from segcrf._learning.keys.fitting import Pool

_SCALES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.15, 1.3)


def calibrated_finder(finder: KeyFinder, pools: Sequence[Pool]) -> KeyFinder:
    """Scale its own scores, so that its probabilities have the least squared error on `pools`."""

    def scaled(scale: float) -> KeyFinder:
        weights = {name: scale * finder.weights[name] for name in ("head", "changes")}
        return KeyFinder(finder.weights | weights, finder.dilations, finder.card)

    def error(candidate: KeyFinder) -> float:
        return sum(
            share
            * sum(_squared_error(candidate, example) for example in examples)
            / sum(float(e.steps.quarters[e.keys >= 0].sum()) for e in examples)
            for examples, share in pools
        )

    return min(map(scaled, _SCALES), key=error)


def _squared_error(finder: KeyFinder, example: Example) -> float:
    probabilities = finder.decode(example.steps, evidence=example.evidence)[1]
    errors = probabilities - (example.keys[:, None] == np.arange(chain.N_KEYS))
    return float((errors**2).sum(axis=1) @ (example.steps.quarters * (example.keys >= 0)))
