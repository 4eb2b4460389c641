"""The network. Transposing its input transposes its output, by construction.

Each pitch class of each event has a vector of channels. A block adds to those vectors::

    hidden = relu(mix * normalised(state) + bias)    # over 12 intervals and 3 events
    state += back * hidden                           # over 12 intervals

where ``*`` is a convolution, and the three events lie a block's dilation apart. A head is a linear
map of the last state, so another task only needs rows of its own.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from segcrf import _core
from segcrf._engine.encoder.fourier import BASES, Floats, to_bands, to_spectrum
from segcrf._engine.encoder.inputs import N_INPUTS

Weights = Mapping[str, Floats]

MAX_BLOCKS, MAX_DILATION = 32, 256
# The rows of the head: these seven, then one for each quality.
BASS, NO_CHORD, CHORD_CHANGE, ANY_CHANGE, COLOUR, MAJOR_KEY, MINOR_KEY, FIRST_QUALITY = range(8)
EPSILON = 1e-4


class Logits(NamedTuple):
    """What the encoder makes of each event (axis 0), or the gradient of a loss by that."""

    chords: Floats  # (n_events, n_labels), no chord last
    basses: Floats  # (n_events, 12)
    chord_changes: Floats  # (n_events,) the label is not that of the event before
    any_changes: Floats  # (n_events,) the label, the bass or the colours are not
    colours: Floats  # (n_events, 12) the pitch class extends the chord, as a ninth does
    keys: Floats  # (n_events, 24) major, then minor


def weight_shapes(n_qualities: int, width: int, n_blocks: int) -> dict[str, tuple[int, ...]]:
    """Return the name and shape of each array of an encoder."""
    n_rows = FIRST_QUALITY + n_qualities
    shapes: dict[str, tuple[int, ...]] = {"stem": (width, N_INPUTS)}
    for block in range(n_blocks):
        shapes[f"mix{block}"] = (width, 12, 3, width)
        shapes[f"bias{block}"] = (width, 1)
        shapes[f"back{block}"] = (width, 12, 1, width)
    return {**shapes, "head": (n_rows, width), "head_bias": (n_rows, 1)}


class Encoder:
    """Weights, ready to be run.

    Raises
    ------
    ValueError
        If the weights do not fit each other or the dilations.
    """

    def __init__(self, weights: Weights, dilations: Sequence[int]) -> None:
        self.dilations = tuple(dilations)
        if len(dilations) > MAX_BLOCKS or not all(
            type(dilation) is int and 1 <= dilation <= MAX_DILATION for dilation in dilations
        ):
            raise ValueError(f"the encoder's dilations are {dilations!r}")
        self.n_qualities, self.width = len(weights["head"]) - FIRST_QUALITY, len(weights["stem"])
        shapes = weight_shapes(self.n_qualities, self.width, len(dilations))
        self.weights = {name: np.asarray(weights[name], dtype=np.float32) for name in shapes}
        for name, array in self.weights.items():
            if array.shape != shapes[name] or not array.size:
                raise ValueError(f"the encoder's {name} has the shape {array.shape}")
        self.bands = {name: to_bands(w) for name, w in self.weights.items() if w.ndim == 4}

    @property
    def reach(self) -> int:
        """How many events on each side bear on an event's logits."""
        return sum(self.dilations)

    def __call__(self, inputs: Floats) -> Logits:
        """Return the logits of ``inputs[pitch class, channel, event]``."""
        state = self.stem(inputs)
        for block, dilation in enumerate(self.dilations):
            mix, back = self.bands[f"mix{block}"], self.bands[f"back{block}"]
            bias = self.weights[f"bias{block}"].ravel()
            _core.run_block(state, mix, bias, back, BASES, dilation, EPSILON)
        # The head is linear, so it can come before the scales and the way back to pitch classes.
        spectrum = state.reshape(12, self.width, -1).swapaxes(1, 2) @ self.weights["head"].T
        rows = (spectrum.reshape(12, -1).T @ BASES[0]).reshape(state.shape[-1], -1)
        rows *= _scales(state)[:, None]
        rows += np.repeat(self.weights["head_bias"], 12)
        return _logits(rows.reshape(len(rows), -1, 12))

    def stem(self, inputs: Floats) -> Floats:
        """Return the first state, as a spectrum."""
        return to_spectrum(self.weights["stem"] @ inputs)

    def head(self, summary: Floats) -> Logits:
        """Return the logits of the last state, normalised and by pitch class."""
        return _logits((self.weights["head"] @ summary + self.weights["head_bias"]).T)


def _logits(rows: Floats) -> Logits:
    """Sort out ``rows[event, row of the head, pitch class]``."""
    n_events = len(rows)
    no_chord, chord_changes, any_changes = np.einsum("erp->re", rows[:, NO_CHORD:COLOUR]) / 12
    chords = np.concatenate([rows[:, FIRST_QUALITY:].reshape(n_events, -1), no_chord[:, None]], 1)
    keys = rows[:, MAJOR_KEY:FIRST_QUALITY].reshape(n_events, -1)
    basses, colours = rows[:, BASS].copy(), rows[:, COLOUR].copy()
    return Logits(np.ascontiguousarray(chords), basses, chord_changes, any_changes, colours, keys)


def _scales(state: Floats) -> Floats:
    n_bands, n_channels, _ = state.shape
    squares = np.einsum("bce,bce->e", state, state) / (n_bands * n_channels)
    return np.asarray((squares + EPSILON) ** -0.5)


def normalised(state: Floats, padding: int) -> tuple[Floats, Floats]:
    """Scale each event to a mean square of 1. Return that between zeros, and the factors."""
    n_bands, n_channels, n_events = state.shape
    scales = _scales(state)
    padded = np.empty((n_bands, n_channels, n_events + 2 * padding), dtype=state.dtype)
    padded[..., :padding] = padded[..., padding + n_events :] = 0
    np.multiply(state, scales, out=padded[..., padding : padding + n_events])
    return padded, scales


def softmax(logits: Floats) -> Floats:
    """Return probabilities along the last axis, none of them small enough to be denormal."""
    powers = np.exp(np.maximum(logits - logits.max(axis=-1, keepdims=True), -25))
    return np.asarray(powers / powers.sum(axis=-1, keepdims=True))


def sigmoid(logits: Floats) -> Floats:
    """Return the probability that each logit stands for."""
    return np.asarray((1 + np.tanh(logits / 2)) / 2)
