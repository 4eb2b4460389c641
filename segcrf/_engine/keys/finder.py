"""The key finder: a small network over the chord segments, under the lattice of keys.

Transposing a piece transposes its keys, by construction. The network is a convolution over the 12
intervals, residual blocks like those of the chord encoder, and a linear head.
"""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.encoder.fourier import BASES, Floats, to_bands, to_pitch_classes, to_spectrum
from segcrf._engine.keys import chain
from segcrf._engine.keys.steps import Steps
from segcrf._engine.keys.surroundings import N_INPUTS, Surroundings, emphases
from segcrf._engine.lattice.simd import apply_simd_setting

EPSILON = 1e-4
PRICE_OF_CHANGE = 0.5  # in steps of average length that a change of key must be expected to gain
_WINDOW = 2048
_MAX_BLOCKS, _MAX_DILATION = 32, 256


def weight_shapes(width: int, n_blocks: int) -> dict[str, tuple[int, ...]]:
    """Return the name and shape of each array of a key finder."""
    shapes: dict[str, tuple[int, ...]] = {"stem": (width, 12, 1, N_INPUTS)}
    for block in range(n_blocks):
        shapes[f"mix{block}"] = (width, 12, 3, width)
        shapes[f"bias{block}"] = (width, 1)
        shapes[f"back{block}"] = (width, 12, 1, width)
    # The head's rows: major, minor, and the opening of each.
    return {**shapes, "head": (4, width), "changes": chain.CHANGES_SHAPE}


class KeyFinder:
    """Weights, ready to be run, and the card that says how they were made.

    Raises
    ------
    ValueError
        If the weights do not fit each other or the dilations.
    """

    def __init__(
        self, weights: Mapping[str, Floats], dilations: Sequence[int], card: Mapping[str, Any]
    ) -> None:
        apply_simd_setting()
        self.dilations, self.card = tuple(dilations), dict(card)
        if len(dilations) > _MAX_BLOCKS or not all(
            type(dilation) is int and 1 <= dilation <= _MAX_DILATION for dilation in dilations
        ):
            raise ValueError(f"the key finder's dilations are {dilations!r}")
        self.width = len(weights["stem"])
        shapes = weight_shapes(self.width, len(dilations))
        self.weights = {name: np.asarray(weights[name], dtype=np.float32) for name in shapes}
        for name, array in self.weights.items():
            if array.shape != shapes[name] or not array.size:
                raise ValueError(f"the key finder's {name} has the shape {array.shape}")
        self.bands = {name: to_bands(w) for name, w in self.weights.items() if w.ndim == 4}

    def __reduce__(self) -> tuple[Any, ...]:
        """Travel to a worker process without what was compiled."""
        return KeyFinder, (self.weights, self.dilations, self.card)

    @functools.cached_property
    def transitions(self) -> _core.Transitions:
        return chain.transitions_of(self.weights["changes"])

    def decode(
        self, steps: Steps, given: NDArray[np.int64] | None = None, evidence: Floats | None = None
    ) -> tuple[NDArray[np.int64], Floats]:
        """Return each step's key, and ``probabilities[step, key]``.

        `given` fixes a step's key where it is not -1. ``evidence[step, key]`` adds to the scores,
        by the step's length.
        """
        outputs = self.outputs(steps)
        if evidence is not None:
            outputs[:, : chain.N_KEYS] += evidence * emphases(steps)[:, None]
        scores = chain.label_scores(outputs)
        if given is not None:
            chain.allow_only(scores, given)
        probabilities = chain.by_key(chain.label_probabilities(scores, self.transitions))
        return chain.steadiest_keys(probabilities, emphases(steps), PRICE_OF_CHANGE), probabilities

    def outputs(self, steps: Steps) -> Floats:
        """Return, for each step (axis 0), the scores of the 24 keys and then of their opening."""
        surroundings, n_steps, reach = Surroundings(steps), len(steps.quarters), sum(self.dilations)
        outputs = np.empty((n_steps, 2 * chain.N_KEYS), dtype=np.float32)
        for first in range(0, n_steps, _WINDOW):
            earliest, end = max(first - reach, 0), min(first + _WINDOW, n_steps)
            inputs = surroundings.window(earliest, min(end + reach, n_steps))
            state = self.bands["stem"] @ to_spectrum(inputs)
            for block, dilation in enumerate(self.dilations):
                mix, back = self.bands[f"mix{block}"], self.bands[f"back{block}"]
                bias = self.weights[f"bias{block}"].ravel()
                _core.run_block(state, mix, bias, back, BASES, dilation, EPSILON)
            outputs[first:end] = self.head(state)[first - earliest : end - earliest]
        return outputs

    def head(self, state: Floats) -> Floats:
        """Return the outputs of the last state."""
        rows = to_pitch_classes(self.weights["head"] @ state.reshape(12, self.width, -1))
        return rows.T.reshape(-1, 2 * chain.N_KEYS)
