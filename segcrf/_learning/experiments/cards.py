"""What the card of each shipped model says."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

from segcrf._learning.corpora.facts import CORPORA
from segcrf._learning.experiments.material import MATERIALS, Split, corpora_of
from segcrf._learning.experiments.recipes import RECIPES, SEED

_SHARE_ALIKE = "CC BY-SA 4.0, as TAVERN and When in Rome are, on which the weights were trained"
_MELODY = "A bare melody leaves the harmony open, and the chords given for one are often wrong."
_SIMULATED = "All the bands, jazz and live playing that it has heard were simulated."
_INVERSIONS = "It may miss a change of inversion within one harmony."
_FIGURATION = (
    "As its analysts do, it hears a suspension as figuration, and a cadential six-four as a tonic "
    "chord."
)


class Blurb(NamedTuple):
    """The part of a card that is written rather than measured."""

    summary: str
    licence: str
    tests: tuple[str, ...]  # the test sets whose figures are on the card
    weaknesses: tuple[str, ...]


BLURBS = {
    "general": Blurb(
        "For classical music, pop, bands and jazz alike.",
        _SHARE_ALIKE,
        ("plain-charts", "pop909-cl", "when-in-rome"),
        (_SIMULATED, _MELODY, _INVERSIONS),
    ),
    "classical": Blurb(
        "For common-practice music.",
        _SHARE_ALIKE,
        ("when-in-rome",),
        (_SIMULATED, _MELODY, _INVERSIONS, _FIGURATION),
    ),
    "pop": Blurb(
        "For popular songs.",
        _SHARE_ALIKE,
        ("pop909-cl",),
        (
            _SIMULATED,
            _MELODY,
            "Its songs are piano arrangements of Chinese pop, with few inversions. In doubt, it "
            "names a seventh or suspended chord as the plain triad.",
        ),
    ),
    "dcml": Blurb(
        "For scholars: art music from 1600 to 1930, as DCML's analysts hear it.",
        "CC BY-NC-SA 4.0, as the DCML corpora are, on which the weights were trained",
        ("when-in-rome",),
        (
            "It has heard no real popular music and no jazz.",
            _MELODY,
            _FIGURATION,
            "Its test movements come from sonatas and quartets whose other movements it learned.",
        ),
    ),
}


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


def materials_of(name: str) -> list[str]:
    """Return all that a model has learned from, also through the model that it started as."""
    recipe = RECIPES[name]
    inherited = materials_of(recipe.start) if isinstance(recipe.start, str) else []
    return list(dict.fromkeys([*recipe.shares_at(-1), *inherited]))


def card_of(
    name: str, splits: Mapping[str, Split], figures: Mapping[str, Mapping[str, float]]
) -> dict[str, Any]:
    """Return the card of a model that was trained on `splits`."""
    recipe, blurb, materials = RECIPES[name], BLURBS[name], materials_of(name)
    arranged = [each for each in materials if MATERIALS[each].n_arrangements]
    data = [
        credit(corpus, MATERIALS[each].part)
        for each in materials
        if each not in arranged
        for corpus in corpora_of(each)
    ]
    own = {"corpus": "charts played by segcrf's arranger", "part": ", ".join(arranged)}
    return {
        "summary": blurb.summary,
        "data": [*data, own],
        "licence": blurb.licence,
        "figures": dict(figures),
        "weaknesses": list(blurb.weaknesses),
        "training": {
            "start": recipe.start if isinstance(recipe.start, str) else recipe.start._asdict(),
            "seed": SEED,
            "n_pieces": sum(len(split.training) for split in splits.values()),
            "shares": dict(recipe.shares),
            "drills": recipe.drills,
            "stages": [dataclasses.asdict(stage) for stage in recipe.stages],
        },
    }
