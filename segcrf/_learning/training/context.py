"""Train a model with context by stochastic descent, in stages."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.network import Encoder, Logits, weight_shapes
from segcrf._engine.features.paper import FeatureSet
from segcrf._engine.features.space import weight_space
from segcrf._engine.models.context import ContextModel, Settings
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.training.backprop import Backprop
from segcrf._learning.training.descent import Descent
from segcrf._learning.training.excerpts import Excerpt, Source, mixed_excerpts
from segcrf._learning.training.losses import LatticeLoss, event_gradient
from segcrf._support.progress import progress_bar

SETTINGS = Settings(
    opening_emphasis=2.0,
    least_probability=0.006,
    least_foreign_bass=0.6,
    key_weight=0.1,
    leeway=3.5,
    steepness=4.0,
)
_WARMING_STEPS = 20
_COOLING_SHARE = 0.7  # of the steps, over which the rate falls to 0
_FIRST_GAINS = (0.2, 0.7)
_FIRST_REPEAT = -2.0  # the score of a label following itself


@dataclass(frozen=True)
class Stage:
    """A run of descent. A rate of 0 leaves that part of the model alone.

    The encoder learns from the labels of single events. The weights of the features, and the gains
    on the encoder's scores, learn from the lattice's likelihood. So does the encoder, with
    `lattice_share` of its loss.
    """

    n_steps: int
    encoder_rate: float = 0.0
    lattice_rate: float = 0.0
    lattice_share: float = 0.0
    batch_events: int = 1024
    decay: float = 0.05
    dropout: float = 0.0
    variation: float = 1.0  # how often a piece comes in another form; see `variants.varied`


def untrained(
    spec: ModelSpec, features: FeatureSet, width: int, dilations: Sequence[int], random: Generator
) -> ContextModel:
    """Return a model with a random encoder, whose lattice follows the encoder alone."""
    sizes = {"stem": 2.0, "mix": 1.0, "back": 0.3, "head": 0.1}
    weights = {}
    for name, shape in weight_shapes(len(spec.vocabulary.qualities), width, len(dilations)).items():
        size = sizes.get(name.rstrip("0123456789"), 0.0) / np.sqrt(np.prod(shape[1:]))
        weights[name] = (size * random.standard_normal(shape)).astype(np.float32)
    return around_encoder(spec, features, Encoder(weights, dilations))


def around_encoder(spec: ModelSpec, features: FeatureSet, encoder: Encoder) -> ContextModel:
    """Return a model whose lattice follows `encoder` alone: no feature has a weight yet."""
    space = weight_space(spec.vocabulary, features)
    repeats = space.zeros()
    np.fill_diagonal(repeats.transitions, 1)
    weights = np.where(space.gather(repeats) > 0, _FIRST_REPEAT, 0.0)
    return ContextModel(spec, space, weights, encoder, np.array(_FIRST_GAINS), SETTINGS)


def run_stage(
    model: ContextModel,
    sources: Sequence[Source],
    stage: Stage,
    random: Generator,
    progress: bool = False,
) -> ContextModel:
    """Return `model` after a stage of training. Each source needs a labelled event."""
    spec, dilations = model.spec, model.encoder.dilations
    weights = {name: array.copy() for name, array in model.encoder.weights.items()}
    features, gains = model.weights.astype(np.float32), model.gains.astype(np.float32)
    of_encoder = Descent(weights, stage.decay)
    of_lattice = Descent({"features": features, "gains": gains}, stage.decay)
    excerpts = mixed_excerpts(sources, spec.vocabulary, stage.variation, random)
    warming = min(_WARMING_STEPS, stage.n_steps / 10)
    with progress_bar("training", unit="steps", shown=progress, total=stage.n_steps) as bar:
        for step in range(stage.n_steps):
            encoder, batch = Encoder(weights, dilations), _batch(excerpts, stage.batch_events)
            lattice = None
            if stage.lattice_rate:
                lattice = LatticeLoss(model.replace(weights=features.astype(float), gains=gains))
            left = (stage.n_steps - step) / stage.n_steps
            pace = min((step + 1) / warming, 1.0, left / _COOLING_SHARE)
            if stage.encoder_rate:
                gradients = _encoder_gradients(encoder, lattice, batch, stage, random)
                of_encoder.step(gradients, pace * stage.encoder_rate)
            elif lattice:
                for excerpt in batch:
                    lattice.add(encoder(excerpt.inputs.window(excerpt.first, excerpt.end)), excerpt)
            if lattice:
                of_lattice.step(lattice.gradients(), pace * stage.lattice_rate)
            bar.update()
    encoder = Encoder(weights, dilations)
    return model.replace(weights=features.astype(float), encoder=encoder, gains=gains.astype(float))


def _batch(excerpts: Iterator[Excerpt], n_events: int) -> list[Excerpt]:
    batch = [next(excerpts)]
    while sum(map(len, batch)) + len(batch[-1]) / 2 < n_events:
        batch.append(next(excerpts))
    return batch


def _encoder_gradients(
    encoder: Encoder,
    lattice: LatticeLoss | None,
    batch: Sequence[Excerpt],
    stage: Stage,
    random: Generator,
) -> dict[str, Floats]:
    backprop = Backprop(encoder)
    for excerpt in batch:
        draws = random.random((len(encoder.dilations), encoder.width, 1))
        kept = ((draws >= stage.dropout) / (1 - stage.dropout)).astype(np.float32)
        gradient_of = functools.partial(_gradient, excerpt, lattice, stage.lattice_share)
        backprop.add(excerpt.inputs.window(excerpt.first, excerpt.end), gradient_of, kept)
    return backprop.gradients()


def _gradient(
    excerpt: Excerpt, lattice: LatticeLoss | None, share: float, logits: Logits
) -> Logits:
    gradient = event_gradient(logits, excerpt)
    if lattice is None:
        return gradient
    chords, changes = lattice.add(logits, excerpt)
    return gradient._replace(
        chords=gradient.chords + share * (chords - gradient.chords),
        chord_changes=gradient.chord_changes + share * (changes - gradient.chord_changes),
    )
