"""Small models with context, for tests."""

import functools

import numpy as np
from support.music import random_progression

from segcrf._engine.encoder.network import Encoder, weight_shapes
from segcrf._engine.features.paper import choose_features
from segcrf._engine.models.model import Model
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.training.context import Stage, run_stage, untrained
from segcrf._learning.training.excerpts import Source
from segcrf._music.chords.vocabulary import build_vocabulary


def random_encoder(seed=0, *, n_qualities=2, width=5, dilations=(1, 4)):
    """Return an encoder in which every weight matters, the biases too."""
    generator = np.random.default_rng(seed)
    shapes = weight_shapes(n_qualities, width, len(dilations))
    weights = {
        name: generator.standard_normal(shape) / np.sqrt(np.prod(shape[1:]))
        for name, shape in shapes.items()
    }
    return Encoder(weights, dilations)


@functools.cache
def small_model():
    """Return a model that has learned major and minor triads."""
    generator = np.random.default_rng(0)
    spec = ModelSpec("small", build_vocabulary("maj,min,N"), 6)
    model = untrained(spec, choose_features(), 8, (1, 2), generator)
    sources = [Source([random_progression(seed) for seed in range(6)])]
    stage = Stage(50, encoder_rate=0.15, lattice_rate=0.1, batch_events=100, variation=0.3)
    return Model(run_stage(model, sources, stage, generator))
