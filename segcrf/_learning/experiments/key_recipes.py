"""How the shipped key finders are made."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from segcrf._engine.keys.finder import KeyFinder
from segcrf._engine.models.model import Model, recognizer_of
from segcrf._learning.corpora.works import work_of
from segcrf._learning.experiments.cards import credit
from segcrf._learning.experiments.material import MATERIALS, Split, corpora_of, load_split
from segcrf._learning.keys.charts import accompanied, stock_progressions
from segcrf._learning.keys.examples import examples_of, found_example, reference_example
from segcrf._learning.keys.fitting import Pool, Schedule, fitted, untrained_finder
from segcrf._learning.keys.sureness import calibrated_finder

SEED = 0
WIDTH, DILATIONS = 16, (1, 2, 4, 8, 16)
_STOCK_SHARE, _STOCK_TAKES = 0.015, 6
_WEAKNESSES = (
    "It knows major and minor only; modal music gets the nearer of the two.",
    "Analysts differ on where a tonicisation becomes a modulation, and it takes a middle way.",
    "A song that sways between relative major and minor may be given each in turn.",
)


class Part(NamedTuple):
    """How much is learned from a material."""

    share: float  # of the steps
    stride: int  # one piece in so many is also heard with the chords of a model


class KeyRecipe(NamedTuple):
    """All that decides a key finder, besides the seed and the model whose chords it hears."""

    summary: str
    licence: str
    parts: Mapping[str, Part]
    schedule: Schedule


KEY_RECIPES = {
    "default": KeyRecipe(
        "Local keys in classical music, pop and jazz, for every model without a finder of its own.",
        "CC BY-SA 4.0, as TAVERN and When in Rome are, on which the weights were trained",
        {
            "when-in-rome": Part(0.21, 2),
            "open-tables": Part(0.17, 2),
            "tavern": Part(0.03, 2),
            "pop909-cl": Part(0.54, 2),
            "openewld": Part(0.04, 2),
        },
        Schedule(1200, batch_size=2000),
    ),
    "dcml": KeyRecipe(
        "Local keys in art music from 1600 to 1930, as DCML's analysts hear them.",
        "CC BY-NC-SA 4.0, as the DCML corpora are, on which the weights were trained",
        {"dcml-tables": Part(1.0, 2)},
        Schedule(1200, batch_size=2000, dropout=0.1, decay=0.1),
    ),
}


def build_key_finder(name: str, model: Model, corpora: Path | None) -> KeyFinder:
    """Follow one of the `KEY_RECIPES`, with the chords of `model`. That takes one thread."""
    recipe, random = KEY_RECIPES[name], np.random.default_rng(SEED)
    splits = {material: _with_keys(material, corpora, random) for material in recipe.parts}
    works_aside = {work_of(piece) for split in splits.values() for piece in split.set_aside}
    stock = stock_progressions(random, _STOCK_TAKES)
    training, set_aside = [Pool([*map(reference_example, stock)], _STOCK_SHARE)], []
    recognizer = recognizer_of(model)
    for material, (share, stride) in recipe.parts.items():
        pieces = [p for p in splits[material].training if work_of(p) not in works_aside]
        training.append(Pool(examples_of(pieces, recognizer, stride), share))
        set_aside.append(
            Pool([found_example(p, recognizer) for p in splits[material].set_aside], share)
        )
    finder = untrained_finder(WIDTH, DILATIONS, random)
    finder = fitted(finder, training, recipe.schedule, random, progress=True)
    finder = calibrated_finder(finder, set_aside)
    return KeyFinder(finder.weights, finder.dilations, _card(recipe, model))


def _with_keys(material: str, corpora: Path | None, random: np.random.Generator) -> Split:
    sides = load_split(material, corpora)
    if material == "openewld":
        return Split(*([p for s in side if (p := accompanied(s, random))] for side in sides))
    return Split(*([piece for piece in side if piece.keys] for side in sides))


def _card(recipe: KeyRecipe, model: Model) -> dict[str, Any]:
    notes = {"openewld": "; their keys are inferred from the signature and the last chord"}
    data = [
        credit(corpus, MATERIALS[material].part + notes.get(material, ""))
        for material in recipe.parts
        for corpus in corpora_of(material)
    ]
    return {
        "summary": recipe.summary,
        "data": [*data, {"corpus": "stock progressions written for segcrf", "licence": "MIT"}],
        "licence": recipe.licence,
        "weaknesses": list(_WEAKNESSES),
        "training": {
            "chords": f"the references', and those of the model {model.name}",
            "seed": SEED,
            "shares": {material: part.share for material, part in recipe.parts.items()},
            **recipe.schedule._asdict(),
        },
    }
