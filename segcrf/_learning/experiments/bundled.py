"""Rebuild the bundled models from their corpora."""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from segcrf._engine.features.paper import choose_features
from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.loading import as_model
from segcrf._engine.models.model import Model, recognizer_of, with_key_finder
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.corpora import bach, tavern
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.experiments.cards import BLURBS, card_of, credit
from segcrf._learning.experiments.key_recipes import KEY_RECIPES, build_key_finder
from segcrf._learning.experiments.material import Split, load_split, source_of
from segcrf._learning.experiments.recipes import (
    FEATURES,
    MAX_LENGTH,
    RECIPES,
    SEED,
    VOCABULARY,
)
from segcrf._learning.experiments.scoring import TEST_SETS, figures, load_test
from segcrf._learning.training.adaptation import adaptable, relabelled
from segcrf._learning.training.calibration import calibrated
from segcrf._learning.training.context import run_stage, untrained
from segcrf._learning.training.excerpts import Source
from segcrf._learning.training.train import train
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import build_vocabulary


def build_paper(corpora: Path | None, jobs: int | None) -> Model:
    """Train the paper's model with its default settings. Nothing in this is random."""
    pieces = bach.load(corpus_root("bach", corpora), progress=True)
    pieces += tavern.load(corpus_root("tavern", corpora), "train", progress=True)
    model = train(pieces, name="paper", jobs=jobs, progress=True)
    card = {
        "summary": "Masada and Bunescu's semi-CRF, with their features and their 144 labels.",
        "data": [credit("bach", "all"), credit("tavern", "the 17 training sets, first annotator")],
        **model.card,
    }
    recognizer = recognizer_of(model)
    recognizer.spec = dataclasses.replace(recognizer.spec, card=card)
    return model


def build_with_context(name: str, corpora: Path | None, _jobs: int | None) -> Model:
    """Follow the recipe of a model with context. That takes one thread."""
    recipe = RECIPES[name]
    splits = {material: load_split(material, corpora) for material in recipe.shares_at(-1)}
    model = first_model(name)
    for index in range(len(recipe.stages)):
        model = after_stage(model, splits, index)
    tests = {test: load_test(test, corpora) for test in BLURBS[name].tests}
    finished = Model(tuned(model, splits))
    if name in KEY_RECIPES:
        finished = with_key_finder(finished, build_key_finder(name, finished, corpora))
    return with_card(finished, splits, tests)


def first_model(name: str) -> ContextModel:
    """Return the model before any stage of its recipe."""
    start, spec = RECIPES[name].start, ModelSpec(name, build_vocabulary(VOCABULARY), MAX_LENGTH)
    if isinstance(start, str):
        return relabelled(adaptable(as_model(start)), spec)
    return untrained(spec, choose_features(FEATURES), *start, np.random.default_rng(SEED))


def after_stage(model: ContextModel, splits: Mapping[str, Split], index: int) -> ContextModel:
    """Run one stage of the model's recipe. Each has its own random numbers."""
    recipe = RECIPES[model.spec.name]
    shares = recipe.shares_at(index)
    sources = [source_of(name, splits[name].training, shares[name]) for name in shares]
    random = np.random.default_rng([SEED, index + 1])
    return run_stage(model, sources, recipe.stages[index], random, progress=True)


def tuned(model: ContextModel, splits: Mapping[str, Split]) -> ContextModel:
    """Calibrate a trained model on the pieces that were set aside."""
    shares = RECIPES[model.spec.name].shares
    return calibrated(model, [Source(splits[name].set_aside, shares[name]) for name in shares])


def with_card(
    model: Model, splits: Mapping[str, Split], tests: Mapping[str, Sequence[AnnotatedPiece]]
) -> Model:
    """Measure a finished model on the `tests`, and write its card."""
    measured = {TEST_SETS[name].title: figures(model, name, tests[name]) for name in tests}
    recognizer = recognizer_of(model)
    card = card_of(model.name, splits, measured)
    recognizer.spec = dataclasses.replace(recognizer.spec, card=card)
    return model


BUILDERS: dict[str, Callable[[Path | None, int | None], Model]] = {
    "paper": build_paper,
    **{name: functools.partial(build_with_context, name) for name in RECIPES},
}
