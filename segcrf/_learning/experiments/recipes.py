"""How the models with context are made: their data, their start and their stages."""

from collections.abc import Mapping
from typing import NamedTuple

from segcrf._engine.features.paper import FEATURE_FAMILIES
from segcrf._learning.training.context import Stage

SEED = 0
VOCABULARY = "maj,min,dim,aug,sevenths,suspended-power,maj6,min6,augmented-sixths,N"
MAX_LENGTH = 16
# Beside the encoder, the figuration-controlled twins add nothing, and they cost half the time.
FEATURES = tuple(family for family in FEATURE_FAMILIES if family != "figuration")


class Shape(NamedTuple):
    """The size of an encoder."""

    width: int
    dilations: tuple[int, ...]


class Recipe(NamedTuple):
    """All that decides a model, besides the seed."""

    start: str | Shape  # the model that it is trained on from, or the shape of a new encoder
    shares: Mapping[str, float]  # of the events that are trained on, by material
    stages: tuple[Stage, ...]
    drills: float = 0.0  # their share, on top of the others, in the stages after the first

    def shares_at(self, stage: int) -> dict[str, float]:
        """Return the shares in one of the stages. Those of the last, -1, name every material."""
        return {**self.shares, **({"drills": self.drills} if stage and self.drills else {})}


_LATTICE = Stage(300, lattice_rate=0.1)
RECIPES = {
    "general": Recipe(
        start=Shape(32, (1, 2, 4, 8, 16)),
        shares={
            "when-in-rome": 0.11,
            "tavern": 0.06,
            "open-tables": 0.10,
            "pop909-cl": 0.31,
            "openewld": 0.01,
            "plain-charts": 0.19,
            "bands": 0.15,
            "combos": 0.07,
        },
        stages=(
            Stage(20_000, encoder_rate=0.03, dropout=0.05, decay=0.03),
            Stage(18_000, encoder_rate=0.016, dropout=0.05, decay=0.03),
            _LATTICE,
        ),
        drills=0.12,
    ),
    "classical": Recipe(
        start="general",
        shares={
            "when-in-rome": 0.33,
            "tavern": 0.17,
            "open-tables": 0.32,
            "plain-charts": 0.11,
            "drills": 0.07,
        },
        stages=(Stage(500, 0.006, 0.05, lattice_share=0.3, dropout=0.15, decay=0.1),),
    ),
    "pop": Recipe(
        start="general",
        shares={"pop909-cl": 0.72, "bands": 0.13, "plain-charts": 0.08, "drills": 0.07},
        stages=(Stage(2500, encoder_rate=0.008, dropout=0.05, decay=0.03, variation=0.4),),
    ),
    "dcml": Recipe(
        start=Shape(40, (1, 2, 4, 8, 16, 1, 4, 16)),
        shares={"dcml-tables": 0.88, "plain-charts": 0.1, "made-up-bands": 0.02},
        stages=(
            Stage(10_000, encoder_rate=0.035, dropout=0.05, decay=0.03, variation=0.7),
            _LATTICE,
        ),
    ),
}
