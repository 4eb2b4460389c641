"""Give a trained encoder more channels, without changing what it says."""

import numpy as np
from numpy.random import Generator

from segcrf._engine.encoder.network import COLOUR, Encoder, weight_shapes

_RARE = -4.0  # the least logit of a colour from which it can be learned


def widened(encoder: Encoder, width: int, random: Generator) -> Encoder:
    """Return an encoder whose further channels are small and random, and not yet listened to."""
    old = encoder.width
    louder = np.sqrt(width / old)  # silent channels lower the mean square that states are scaled by
    weights = {}
    for name, shape in weight_shapes(encoder.n_qualities, width, len(encoder.dilations)).items():
        known, array = encoder.weights[name], np.zeros(shape, dtype=np.float32)
        size = {"stem": 0.1, "mix": 1.0}.get(name.rstrip("0123456789"), 0.0) * known.std()
        array[old:] = size * random.standard_normal(array[old:].shape)
        reads_state = name == "head" or name.startswith("mix")
        array[tuple(map(slice, known.shape))] = known / louder if reads_state else known
        weights[name] = array
    weights["head_bias"][COLOUR] = max(weights["head_bias"][COLOUR, 0], _RARE)
    return Encoder(weights, encoder.dilations)
