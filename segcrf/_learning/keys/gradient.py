"""The gradient of the key finder's loss over several pieces at once, without a framework."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats, from_bands, to_pitch_classes, to_spectrum
from segcrf._engine.keys.chain import CHANGES_SHAPE
from segcrf._engine.keys.finder import EPSILON, KeyFinder
from segcrf._engine.keys.surroundings import Surroundings
from segcrf._learning.keys.examples import Example
from segcrf._learning.keys.key_loss import loss_gradient


class _Trace(NamedTuple):
    """What a block computed on the way, which its gradient needs again."""

    scales: Floats
    taps: Floats
    joined: Floats  # 1 where a step and the one a dilation later are of one piece
    gates: Floats
    spectrum: Floats


def gradients(
    finder: KeyFinder, examples: Sequence[Example], kept_inputs: Floats, kept: Floats
) -> dict[str, Floats]:
    """Return the gradient of the examples' summed loss by each of the finder's weights.

    For dropout, ``kept_inputs[channel, example]`` scales the inputs, and
    ``kept[block, channel, example]`` the hidden channels.
    """
    sizes = [len(example.keys) for example in examples]
    owners = np.repeat(np.arange(len(sizes)), sizes)
    windows = [Surroundings(e.steps).window(0, len(e.keys)) for e in examples]
    inputs = to_spectrum(np.concatenate(windows, axis=2) * kept_inputs[:, owners])
    state, traces = finder.bands["stem"] @ inputs, []
    for block in range(len(finder.dilations)):
        traces.append(_forward(finder, block, state, owners, kept[block][:, owners]))

    pairs = zip(np.split(finder.head(state), np.cumsum(sizes)[:-1]), examples, strict=True)
    by_output, by_change = zip(
        *(loss_gradient(outputs, finder.transitions, example) for outputs, example in pairs),
        strict=True,
    )
    rows = to_spectrum(np.concatenate(by_output).reshape(-1, 4, 12).T).reshape(12, 4, -1)
    found = {
        "changes": np.sum(by_change, axis=0, dtype=np.float32).reshape(CHANGES_SHAPE),
        "head": (rows @ state.reshape(12, finder.width, -1).swapaxes(1, 2)).sum(axis=0),
    }
    gradient = (finder.weights["head"].T @ rows).reshape(state.shape)
    for block in reversed(range(len(traces))):
        found |= _backward(finder, block, traces[block], gradient)
    found["stem"] = gradient @ inputs.swapaxes(1, 2)
    return found | {n: from_bands(found[n], finder.weights[n].shape) for n in finder.bands}


def _forward(
    finder: KeyFinder, block: int, state: Floats, owners: NDArray[np.int64], kept: Floats
) -> _Trace:
    """Do what `_core.run_block` does, but so that no piece hears the one beside it."""
    dilation = finder.dilations[block]
    scales = (np.einsum("bce,bce->e", state, state) / state[..., 0].size + EPSILON) ** -0.5
    taps = np.zeros((6, 3, *state.shape[1:]), dtype=state.dtype)
    own = np.multiply(state, scales, out=taps[:, 1])
    joined = (owners[:-dilation] == owners[dilation:]).astype(np.float32)
    np.multiply(own[..., :-dilation], joined, out=taps[:, 0, :, dilation:])
    np.multiply(own[..., dilation:], joined, out=taps[:, 2, :, :-dilation])
    mixed = finder.bands[f"mix{block}"] @ taps.reshape(6, -1, len(owners))
    mixed[0, : finder.width] += finder.weights[f"bias{block}"] * 12**0.5
    hidden = to_pitch_classes(mixed)
    gates = (hidden > 0) * kept
    spectrum = to_spectrum(hidden * gates)
    state += finder.bands[f"back{block}"] @ spectrum
    return _Trace(scales, taps, joined, gates, spectrum)


def _backward(finder: KeyFinder, block: int, trace: _Trace, gradient: Floats) -> dict[str, Floats]:
    """Take `gradient` back through a block, in place. Return that of the block's weights."""
    dilation, outputs = finder.dilations[block], trace.taps[:, 1]
    hidden = to_pitch_classes(finder.bands[f"back{block}"].swapaxes(1, 2) @ gradient)
    mixed = to_spectrum(hidden * trace.gates)
    found = {
        f"back{block}": gradient @ trace.spectrum.swapaxes(1, 2),
        f"bias{block}": mixed[0, : finder.width].sum(axis=1, keepdims=True) * 12**0.5,
        f"mix{block}": mixed @ trace.taps.reshape(6, -1, mixed.shape[-1]).swapaxes(1, 2),
    }
    taps = (finder.bands[f"mix{block}"].swapaxes(1, 2) @ mixed).reshape(trace.taps.shape)
    own = taps[:, 1]
    own[..., :-dilation] += taps[:, 0, :, dilation:] * trace.joined
    own[..., dilation:] += taps[:, 2, :, :-dilation] * trace.joined
    own -= outputs * (np.einsum("bce,bce->e", own, outputs) / outputs[..., 0].size)
    gradient += own * trace.scales
    return found
