"""Make a key finder as sure as it is right."""

from collections.abc import Sequence

import numpy as np

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.keys import chain
from segcrf._engine.keys.finder import KeyFinder
from segcrf._learning.keys.examples import Example
from segcrf._learning.keys.fitting import Pool

_SCALES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.15, 1.3)


def calibrated_finder(finder: KeyFinder, pools: Sequence[Pool]) -> KeyFinder:
    """Scale all scores so that the probabilities have the least squared error on the `pools`."""
    errors = np.zeros(len(_SCALES))
    transitions = [chain.transitions_of(scale * finder.weights["changes"]) for scale in _SCALES]
    for examples, share in pools:
        quarters = sum(float(e.steps.quarters[e.keys >= 0].sum()) for e in examples)
        for example in examples:
            scores = chain.label_scores(finder.outputs(example.steps))
            for index, scale in enumerate(_SCALES):
                labels = chain.label_probabilities(scale * scores, transitions[index])
                errors[index] += share / quarters * _squared_error(chain.by_key(labels), example)
    best = _SCALES[int(np.argmin(errors))]
    scaled = {name: best * finder.weights[name] for name in ("head", "changes")}
    return KeyFinder(finder.weights | scaled, finder.dilations, finder.card)


def _squared_error(probabilities: Floats, example: Example) -> float:
    errors = probabilities - (example.keys[:, None] == np.arange(chain.N_KEYS))
    return float((errors**2).sum(axis=1) @ (example.steps.quarters * (example.keys >= 0)))
