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
from segcrf._engine.encoder.fourier import BASES, Floats, to_bands, to_pitch_classes, to_spectrum
from segcrf._engine.encoder.inputs import N_INPUTS

Weights = Mapping[str, Floats]

MAX_BLOCKS, MAX_DILATION = 32, 256
# The rows of the head: these seven, then one for each quality.
BASS, NO_CHORD, CHORD_CHANGE, ANY_CHANGE, COLOUR, MAJOR_KEY, MINOR_KEY, FIRST_QUALITY = range(8)
_EPSILON = 1e-4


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
            _core.run_block(state, mix, bias, back, BASES, dilation, _EPSILON)
        return self.head(to_pitch_classes(normalised(state, 0)[0]))

    def stem(self, inputs: Floats) -> Floats:
        """Return the first state, as a spectrum."""
        return to_spectrum(self.weights["stem"] @ inputs)

    def head(self, summary: Floats) -> Logits:
        """Return the logits of the last state, normalised and by pitch class."""
        rows = self.weights["head"] @ summary + self.weights["head_bias"]
        chords = np.empty((rows.shape[-1], 12 * self.n_qualities + 1), dtype=np.float32)
        chords[:, :-1] = rows[:, FIRST_QUALITY:].swapaxes(0, 1).reshape(-1, len(chords)).T
        means = rows[:, :FIRST_QUALITY].mean(axis=0)
        chords[:, -1] = means[NO_CHORD]
        basses, colours = rows[:, BASS].T.copy(), rows[:, COLOUR].T.copy()
        keys = np.concatenate([rows[:, MAJOR_KEY], rows[:, MINOR_KEY]]).T
        return Logits(chords, basses, means[CHORD_CHANGE], means[ANY_CHANGE], colours, keys)


def normalised(state: Floats, padding: int) -> tuple[Floats, Floats]:
    """Scale each event to a mean square of 1. Return that between zeros, and the factors."""
    n_bands, n_channels, n_events = state.shape
    scales = (np.einsum("bce,bce->e", state, state) / (n_bands * n_channels) + _EPSILON) ** -0.5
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
