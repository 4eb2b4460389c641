"""Fit a key finder by stochastic descent."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.keys.chain import CHANGES_SHAPE
from segcrf._engine.keys.finder import KeyFinder, weight_shapes
from segcrf._engine.keys.surroundings import N_INPUTS
from segcrf._learning.keys.examples import Example, varied
from segcrf._learning.keys.gradient import gradients
from segcrf._learning.training.descent import Descent
from segcrf._support.progress import progress_bar

_FIRST_CHANGE = -5.0
_CHANGES_HASTE = 20.0  # their scores have far to go, beside the network's weights
_WARM_UP = 0.03  # of the batches


class Pool(NamedTuple):
    """Examples, and their share of the steps that are trained on."""

    examples: Sequence[Example]
    share: float


class Schedule(NamedTuple):
    """How long and how boldly to train."""

    n_batches: int
    batch_size: int = 800  # in steps
    rate: float = 0.03
    decay: float = 0.2
    dropout: float = 0.2
    input_dropout: float = 0.1


def untrained_finder(
    width: int, dilations: Sequence[int], random: np.random.Generator
) -> KeyFinder:
    """Return a finder with small random weights, which only knows that keys last."""
    weights = {}
    for name, shape in weight_shapes(width, len(dilations)).items():
        size = {"stem": 1.0, "mix": 1.0, "back": 0.1, "head": 0.1}.get(name.rstrip("0123456789"), 0)
        weights[name] = random.normal(0, size / np.prod(shape[1:]) ** 0.5, shape).astype(np.float32)
    weights["changes"] = np.full(CHANGES_SHAPE, _FIRST_CHANGE, dtype=np.float32)
    return KeyFinder(weights, dilations, {})


def fitted(
    start: KeyFinder,
    pools: Sequence[Pool],
    schedule: Schedule,
    random: np.random.Generator,
    progress: bool = False,
) -> KeyFinder:
    """Return `start` trained further. The rate falls evenly to nothing."""
    weights = {name: array.copy() for name, array in start.weights.items()}
    of_network, of_changes = Descent(weights, schedule.decay), Descent(weights, 0.0)
    n_batches, warm_up = schedule.n_batches, max(_WARM_UP * schedule.n_batches, 1)
    batches = _batches(pools, schedule.batch_size, random)
    with progress_bar("training keys", unit="batches", shown=progress, total=n_batches) as bar:
        for index, batch in zip(range(n_batches), batches, strict=False):
            found = gradients(
                KeyFinder(weights, start.dilations, {}),
                batch,
                _kept((N_INPUTS, len(batch)), schedule.input_dropout, random),
                _kept((len(start.dilations), start.width, len(batch)), schedule.dropout, random),
            )
            rate = schedule.rate * min((index + 1) / warm_up, 1 - index / n_batches)
            of_changes.step({"changes": found.pop("changes")}, _CHANGES_HASTE * rate)
            of_network.step(found, rate)
            bar.update()
    return KeyFinder(weights, start.dilations, start.card)


def _kept(shape: tuple[int, ...], dropout: float, random: np.random.Generator) -> Floats:
    return np.asarray((random.random(shape) >= dropout) / (1 - dropout), dtype=np.float32)


def _batches(
    pools: Sequence[Pool], size: int, random: np.random.Generator
) -> Iterator[list[Example]]:
    odds = np.array([p.share / np.mean([len(e.keys) for e in p.examples]) for p in pools])
    while True:
        batch, n_steps = [], 0
        while n_steps < size:
            examples = pools[random.choice(len(pools), p=odds / odds.sum())].examples
            batch.append(varied(examples[int(random.integers(len(examples)))], random))
            n_steps += len(batch[-1].keys)
        yield batch
