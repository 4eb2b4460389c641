"""Share out the encoder's logits among its inputs, by DeepLIFT's rescale rule.

The encoder is run on the music, and on a blur of it in which the 12 pitch classes of each event
are all alike. Between those two runs every layer is exactly linear, with slopes that are
differences of outputs over differences of inputs. So a logit is its value in the blur plus one
term for each input, and a pitch class counts by its absence as well as by its presence.

Shrikumar, Greenside and Kundaje, "Learning important features through propagating activation
differences", 2017.
"""

from typing import NamedTuple

import numpy as np

from segcrf._engine.encoder.fourier import Floats, to_pitch_classes, to_spectrum
from segcrf._engine.encoder.inputs import Inputs
from segcrf._engine.encoder.network import EPSILON, Encoder, Logits

_EVENTS_AT_ONCE = 256


class Shares(NamedTuple):
    """A weighted sum of logits, taken apart. The `terms` and `blurred` add up to it."""

    first: int  # the event at which the terms start
    terms: Floats  # [pitch class, channel, event]
    blurred: float


class _Norm(NamedTuple):
    """The slope of a normalisation: a factor for each event, less a projection."""

    scales: Floats
    states: Floats
    bends: Floats

    def back(self, slopes: Floats, span: slice) -> Floats:
        states = self.states[..., span]
        along = np.einsum("bce,bce->e", slopes, states) * self.bends[span]
        return np.asarray(slopes * self.scales[span] - states * along)


class Relevance:
    """Traces sums of logits back to the inputs. It is fastest when asked in order of time."""

    def __init__(self, encoder: Encoder, inputs: Inputs) -> None:
        self._encoder, self._inputs = encoder, inputs
        self._first = self._end = 0

    def logits(self, first: int, end: int) -> Logits:
        """Return the logits of some events, from the same run as their shares."""
        self._cover(first, end)
        state = self._heard[..., first - self._first : end - self._first]
        return self._encoder.head(to_pitch_classes(state))

    def shares(self, signs: Floats, first: int, weights: Floats) -> Shares:
        """Take apart ``signs[pitch class, row of the head] * weights[event - first]`` · logits."""
        encoder, end = self._encoder, first + len(weights)
        earliest, latest = self._cover(first, end)
        span = slice(earliest - self._first, latest - self._first)
        padded = np.zeros(latest - earliest, dtype=np.float32)
        padded[first - earliest : end - earliest] = weights

        direction = to_spectrum((signs @ encoder.weights["head"])[..., None])
        slopes = direction * padded
        bias = (signs @ encoder.weights["head_bias"]).sum() * weights.sum()
        blurred = float(np.vdot(slopes, self._blurred[..., span]) + bias)
        slopes = self._norms[-1].back(slopes, span)
        for block in reversed(range(len(encoder.dilations))):
            slopes += self._through_block(block, slopes, span)
        terms = (encoder.weights["stem"].T @ to_pitch_classes(slopes)) * self._excess[..., span]
        return Shares(earliest, terms, blurred)

    def _cover(self, first: int, end: int) -> tuple[int, int]:
        """Return the span that bears on some events, having run it unless the last run holds it."""
        earliest, latest = self._with_reach(first, end)
        if earliest < self._first or latest > self._end:
            self._run(*self._with_reach(first, max(end, first + _EVENTS_AT_ONCE)))
        return earliest, latest

    def _with_reach(self, first: int, end: int) -> tuple[int, int]:
        reach = self._encoder.reach
        return max(first - reach, 0), min(end + reach, len(self._inputs.events))

    def _run(self, first: int, end: int) -> None:
        """Run the music and its blur side by side, and keep the slopes between them."""
        encoder, music = self._encoder, self._inputs.window(first, end)
        blur = np.broadcast_to(music.mean(axis=0), music.shape)
        self._first, self._end, self._excess = first, end, music - blur
        self._norms: list[_Norm] = []
        self._gates: list[Floats] = []
        states = [to_spectrum(encoder.weights["stem"] @ each) for each in (music, blur)]
        for block, dilation in enumerate(encoder.dilations):
            mix, bias = encoder.bands[f"mix{block}"], encoder.weights[f"bias{block}"]
            sums = [
                to_pitch_classes(mix @ _taps(each, dilation)) + bias
                for each in self._normalised(*states)
            ]
            hidden = [np.maximum(each, 0) for each in sums]
            self._gates.append((hidden[0] + hidden[1]) / (abs(sums[0]) + abs(sums[1]) + 1e-12))
            for state, each in zip(states, hidden, strict=True):
                state += encoder.bands[f"back{block}"] @ to_spectrum(each)
        self._heard, self._blurred = self._normalised(*states)

    def _normalised(self, music: Floats, blur: Floats) -> tuple[Floats, Floats]:
        size = music[..., 0].size
        one, other = (
            (np.einsum("bce,bce->e", state, state) / size + EPSILON) ** -0.5
            for state in (music, blur)
        )
        bends = 2 * (one * other) ** 2 / (one + other) / size
        self._norms.append(_Norm((one + other) / 2, (music + blur) / 2, bends))
        return music * one, blur * other

    def _through_block(self, block: int, slopes: Floats, span: slice) -> Floats:
        bands, dilation = self._encoder.bands, self._encoder.dilations[block]
        hidden = to_pitch_classes(bands[f"back{block}"].swapaxes(1, 2) @ slopes)
        hidden *= self._gates[block][..., span]
        taps = bands[f"mix{block}"].swapaxes(1, 2) @ to_spectrum(hidden)
        earlier, own, later = taps.reshape(6, 3, -1, slopes.shape[-1]).swapaxes(0, 1)
        own[..., :-dilation] += earlier[..., dilation:]
        own[..., dilation:] += later[..., :-dilation]
        return self._norms[block].back(own, span)


def _taps(state: Floats, dilation: int) -> Floats:
    """Stack, along the channels, each event's earlier neighbour, itself and its later one."""
    padded = np.pad(state, ((0, 0), (0, 0), (dilation, dilation)))
    return np.concatenate(
        [padded[..., shift : shift + state.shape[-1]] for shift in (0, dilation, 2 * dilation)], 1
    )
