"""The gradient of a loss by the encoder's weights, written out so that no framework is needed."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from segcrf._engine.encoder.fourier import Floats, from_bands, to_pitch_classes, to_spectrum
from segcrf._engine.encoder.network import (
    ANY_CHANGE,
    BASS,
    CHORD_CHANGE,
    COLOUR,
    FIRST_QUALITY,
    MAJOR_KEY,
    MINOR_KEY,
    NO_CHORD,
    Encoder,
    Logits,
    normalised,
)


class _Trace(NamedTuple):
    """What a block computed on the way, which its gradient needs again."""

    scales: Floats
    taps: Floats
    gates: Floats  # the gradient of each hidden unit
    spectrum: Floats


class Backprop:
    """Adds up the gradients of one encoder over several examples."""

    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        arrays = {**encoder.weights, **encoder.bands}
        self._sums = {name: np.zeros_like(array) for name, array in arrays.items()}

    def add(self, inputs: Floats, gradient_of: Callable[[Logits], Logits], kept: Floats) -> None:
        """Run the encoder, and add the gradient of the loss whose gradient `gradient_of` gives.

        `kept`, of shape (n_blocks, width, 1), scales the hidden channels, for dropout.
        """
        encoder, sums = self._encoder, self._sums
        state, traces = encoder.stem(inputs), []
        for block, dilation in enumerate(encoder.dilations):
            padded, scales = normalised(state, dilation)
            taps = _gather_taps(padded, dilation)
            mixed = encoder.bands[f"mix{block}"] @ taps
            mixed[0, : encoder.width] += encoder.weights[f"bias{block}"] * 12**0.5
            hidden = to_pitch_classes(mixed)
            gates = (hidden > 0) * kept[block]
            traces.append(_Trace(scales, taps, gates, to_spectrum(hidden * gates)))
            state += encoder.bands[f"back{block}"] @ traces[-1].spectrum
        state, scales = normalised(state, 0)
        summary = to_pitch_classes(state)

        rows = _head_gradient(gradient_of(encoder.head(summary)))
        sums["head"] += (rows @ summary.swapaxes(1, 2)).sum(axis=0)
        sums["head_bias"][:, 0] += rows.sum(axis=(0, 2))
        gradient = _through_norm(to_spectrum(encoder.weights["head"].T @ rows), state, scales)
        for block in reversed(range(len(traces))):
            gradient += self._through_block(block, traces[block], gradient)
        sums["stem"] += (to_pitch_classes(gradient) @ inputs.swapaxes(1, 2)).sum(axis=0)

    def gradients(self) -> dict[str, Floats]:
        """Return the sums so far, shaped like the weights."""
        weights = self._encoder.weights
        kernels = {n: from_bands(self._sums[n], weights[n].shape) for n in self._encoder.bands}
        return {**self._sums, **kernels}

    def _through_block(self, block: int, trace: _Trace, gradient: Floats) -> Floats:
        encoder, sums, dilation = self._encoder, self._sums, self._encoder.dilations[block]
        sums[f"back{block}"] += gradient @ trace.spectrum.swapaxes(1, 2)
        hidden = to_pitch_classes(encoder.bands[f"back{block}"].swapaxes(1, 2) @ gradient)
        hidden *= trace.gates
        mixed = to_spectrum(hidden)
        sums[f"bias{block}"][:, 0] += mixed[0, : encoder.width].sum(axis=1) * 12**0.5
        sums[f"mix{block}"] += mixed @ trace.taps.swapaxes(1, 2)

        by_tap = (6, 3, -1, gradient.shape[-1])
        taps = (encoder.bands[f"mix{block}"].swapaxes(1, 2) @ mixed).reshape(by_tap)
        own = taps[:, 1]
        own[..., :-dilation] += taps[:, 0, :, dilation:]
        own[..., dilation:] += taps[:, 2, :, :-dilation]
        return _through_norm(own, trace.taps.reshape(by_tap)[:, 1], trace.scales)


def _gather_taps(padded: Floats, dilation: int) -> Floats:
    """Stack, along the channels, each event's earlier neighbour, itself and its later one."""
    n_events = padded.shape[-1] - 2 * dilation
    shifts = (0, dilation, 2 * dilation)
    return np.concatenate([padded[..., shift : shift + n_events] for shift in shifts], axis=1)


def _through_norm(gradient: Floats, outputs: Floats, scales: Floats) -> Floats:
    """Take gradient back through `normalised`, in place."""
    gradient -= outputs * (np.einsum("bce,bce->e", gradient, outputs) / outputs[..., 0].size)
    gradient *= scales
    return gradient


def _head_gradient(gradient: Logits) -> Floats:
    """Lay the gradient out as ``[pitch class, row of the head, event]``."""
    by_quality = gradient.chords[:, :-1].reshape(len(gradient.chords), -1, 12).T
    rows = np.empty((12, FIRST_QUALITY + by_quality.shape[1], len(gradient.chords)), np.float32)
    rows[:, FIRST_QUALITY:], rows[:, BASS] = by_quality, gradient.basses.T
    rows[:, COLOUR] = gradient.colours.T
    rows[:, MAJOR_KEY], rows[:, MINOR_KEY] = np.split(gradient.keys.T, 2)
    rows[:, NO_CHORD] = gradient.chords[:, -1] / 12
    rows[:, CHORD_CHANGE], rows[:, ANY_CHANGE] = (
        gradient.chord_changes / 12,
        gradient.any_changes / 12,
    )
    return rows
