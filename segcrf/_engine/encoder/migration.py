"""Bring an encoder from a file of format 1 into today's layout, without changing its logits."""

import numpy as np

from segcrf._engine.encoder.inputs import N_INPUTS
from segcrf._engine.encoder.network import COLOUR, FIRST_QUALITY, Weights

_INPUTS_OF_FORMAT_1 = 30
_NEVER = -20.0


def migrated(weights: Weights) -> Weights:
    """Return weights that ignore the later inputs, add no colour, and favour no key."""
    stem = weights["stem"]
    if stem.shape[1:] != (_INPUTS_OF_FORMAT_1,):
        raise ValueError(f"the encoder's stem has the shape {stem.shape}")
    places = [COLOUR] * (FIRST_QUALITY - COLOUR)
    head, bias = (np.insert(weights[name], places, 0, axis=0) for name in ("head", "head_bias"))
    bias[COLOUR] = _NEVER
    stem = np.pad(stem, ((0, 0), (0, N_INPUTS - _INPUTS_OF_FORMAT_1)))
    return {**weights, "stem": stem, "head": head, "head_bias": bias}
