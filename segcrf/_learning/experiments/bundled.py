"""Rebuild the bundled models from their corpora."""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from segcrf._engine.features.paper import choose_features
from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.loading import as_model
from segcrf._engine.models.model import Model, recognizer_of
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.corpora import bach, tavern
from segcrf._learning.corpora.facts import CORPORA
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.evaluation.evaluate import evaluate
from segcrf._learning.experiments.recipes import (
    DILATIONS,
    FEATURES,
    LICENCE,
    MAX_LENGTH,
    RECIPES,
    SEED,
    TESTS,
    TRAINING_PARTS,
    WIDTH,
    Split,
    load_test,
    load_training,
    set_aside,
)
from segcrf._learning.training.adaptation import adaptable, relabelled
from segcrf._learning.training.calibration import calibrated
from segcrf._learning.training.context import run_stage, untrained
from segcrf._learning.training.excerpts import Source
from segcrf._learning.training.train import train
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import build_vocabulary


def credit(corpus: str, part: str) -> dict[str, str]:
    """Return what a model's card says of a corpus that it was trained on."""
    facts = CORPORA[corpus]
    return {
        "corpus": facts.content,
        "part": part,
        "credit": facts.credit,
        "licence": facts.licence,
        "source": f"{facts.url} at {facts.commit}",
    }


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
    splits = {corpus: set_aside(corpus, load_training(corpus, corpora)) for corpus in recipe.shares}
    model = first_model(name)
    for index in range(len(recipe.stages)):
        model = after_stage(model, splits, index)
    return Model(
        finished(model, splits, {corpus: load_test(corpus, corpora) for corpus in recipe.tests})
    )


def first_model(name: str) -> ContextModel:
    """Return the model before any stage of its recipe."""
    recipe = RECIPES[name]
    spec = ModelSpec(name, build_vocabulary(recipe.vocabulary), MAX_LENGTH)
    if recipe.start:
        return relabelled(adaptable(as_model(recipe.start)), spec)
    random = np.random.default_rng(SEED)
    return untrained(spec, choose_features(FEATURES), WIDTH, DILATIONS, random)


def after_stage(model: ContextModel, splits: Mapping[str, Split], index: int) -> ContextModel:
    """Run one stage of the model's recipe. Each has its own random numbers."""
    recipe = RECIPES[model.spec.name]
    sources = [Source(splits[corpus].training, share) for corpus, share in recipe.shares.items()]
    random = np.random.default_rng([SEED, index + 1])
    return run_stage(model, sources, recipe.stages[index], random, progress=True)


def finished(
    model: ContextModel, splits: Mapping[str, Split], tests: Mapping[str, Sequence[AnnotatedPiece]]
) -> ContextModel:
    """Calibrate a trained model, and only then measure it on the `tests` for its card."""
    recipe = RECIPES[model.spec.name]
    aside = [Source(splits[corpus].set_aside, share) for corpus, share in recipe.shares.items()]
    model = calibrated(model, aside)
    corpora = dict.fromkeys([*recipe.shares, *RECIPES[recipe.start or model.spec.name].shares])
    card = {
        "summary": recipe.summary,
        "data": [credit(corpus, TRAINING_PARTS[corpus]) for corpus in corpora],
        "licence": LICENCE,
        "figures": {TESTS[c].title: figures(Model(model), c, tests[c]) for c in recipe.tests},
        "weaknesses": list(recipe.weaknesses),
        "training": {
            "start": recipe.start,
            "seed": SEED,
            "n_pieces": sum(len(splits[corpus].training) for corpus in recipe.shares),
            "shares": dict(recipe.shares),
            "stages": [dataclasses.asdict(stage) for stage in recipe.stages],
        },
    }
    model.spec = dataclasses.replace(model.spec, card=card)
    return model


def figures(model: Model, corpus: str, pieces: Sequence[AnnotatedPiece]) -> dict[str, float]:
    """Return the scores, in percent, by which a corpus's test pieces are usually reported."""
    test = TESTS[corpus]
    scores = evaluate(model, pieces, vocabulary=test.vocabulary).scores(test.metrics)
    return {title: round(scores[score], 1) for title, score in test.scores.items()}


BUILDERS: dict[str, Callable[[Path | None, int | None], Model]] = {
    "paper": build_paper,
    **{name: functools.partial(build_with_context, name) for name in RECIPES},
}
