"""How the models with context are made: their data, their start and their stages."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from segcrf._engine.features.paper import FEATURE_FAMILIES
from segcrf._learning.training.context import Stage

SEED = 0
VOCABULARY = "maj,min,dim,aug,sevenths,suspended-power,maj6,min6,augmented-sixths,N"
DILATIONS, MAX_LENGTH = (1, 2, 4, 8, 16), 16
# Beside the encoder, the figuration-controlled twins add nothing, and they cost half the time.
FEATURES = tuple(family for family in FEATURE_FAMILIES if family != "figuration")
# 24 channels, trained for 8,000 steps on the same parts of When in Rome, TAVERN and POP909-CL.
FIRST_GENERAL = Path(__file__).with_name("first-general.npz")


class Recipe(NamedTuple):
    """All that decides a model, besides the seed."""

    start: str | Path | None  # the model that it is trained on from
    width: int
    shares: Mapping[str, float]  # of the events that are trained on, by material
    stages: tuple[Stage, ...]


_LATTICE = Stage(300, lattice_rate=0.1)
RECIPES = {
    "general": Recipe(
        start=FIRST_GENERAL,
        width=28,
        shares={
            "when-in-rome": 0.13,
            "tavern": 0.07,
            "open-tables": 0.12,
            "pop909-cl": 0.27,
            "openewld": 0.01,
            "plain-charts": 0.15,
            "bands": 0.17,
            "combos": 0.08,
        },
        stages=(Stage(9500, encoder_rate=0.03, dropout=0.05, decay=0.04), _LATTICE),
    ),
    "classical": Recipe(
        start="general",
        width=28,
        shares={"when-in-rome": 0.34, "tavern": 0.18, "open-tables": 0.33, "plain-charts": 0.15},
        stages=(Stage(500, 0.006, 0.05, lattice_share=0.3, dropout=0.15, decay=0.1),),
    ),
    "pop": Recipe(
        start="general",
        width=28,
        shares={"pop909-cl": 0.72, "bands": 0.14, "plain-charts": 0.14},
        stages=(Stage(1000, 0.008, 0.05, lattice_share=0.2, decay=0.03, variation=0.4),),
    ),
    "dcml": Recipe(
        start=None,
        width=32,
        shares={"dcml-tables": 0.9, "plain-charts": 0.08, "made-up-bands": 0.02},
        stages=(Stage(6000, encoder_rate=0.04, decay=0.03, variation=0.6), _LATTICE),
    ),
}
