"""The figures that Masada and Bunescu (2019) print, by protocol and system."""

from typing import NamedTuple

_MEASURES = ("event_accuracy", "segment_precision", "segment_recall", "segment_f1")


class Published(NamedTuple):
    """What the paper reports under one protocol."""

    scores: dict[str, dict[str, float]]
    size: tuple[int, int] | None = None  # the events and segments of the whole corpus
    source: str = "paper"  # what a table calls these figures


def _scores(chords: str = "", roots: str = "") -> dict[str, float]:
    """Name accuracy, precision, recall and F, as far as they are given."""
    return {
        prefix + measure: float(figure)
        for prefix, figures in (("", chords), ("root_", roots))
        for measure, figure in zip(_MEASURES, figures.split(), strict=False)
    }


BACH_SHUFFLED = Published(
    {
        "semi-CRF": _scores("83.2 79.4 75.8 77.5", "88.9 85.4 83.0 84.2"),
        "HMPerceptron": _scores("77.2 71.2 68.8 69.9", "84.8 78.0 76.2 77.0"),
        "Melisma": _scores(roots="84.3 73.2 76.3 74.7"),
    },
    size=(5664, 3090),
)
# The paper measures whole chords on a single set of folds where it leaves out accent.
BACH = BACH_SHUFFLED._replace(
    scores={
        **BACH_SHUFFLED.scores,
        "semi-CRF": BACH_SHUFFLED.scores["semi-CRF"] | _scores("83.6 79.6 75.9 77.6"),
        "without accent": _scores("77.7 74.8 68.0 71.2"),
    }
)
TAVERN = Published(
    {
        "semi-CRF": _scores("78.0 67.3 60.9 64.0", "86.0 74.6 68.4 71.4"),
        "HMPerceptron": _scores("57.0 24.5 20.8 22.5", "69.2 38.2 29.4 33.2"),
        "Melisma": _scores(roots="76.7 42.3 40.7 41.5"),
    },
    size=(63876, 12802),
)
KOSTKA_PAYNE_46 = Published(
    {
        "semi-CRF": _scores("73.4 59.6 50.1 54.3", "80.7 66.3 56.2 60.8"),
        "without augmented-sixth": _scores("72.0 59.0 49.2 53.5"),
        "Melisma": _scores(roots="80.9 60.6 63.3 61.9"),
    },
    size=(3888, 911),
)
KOSTKA_PAYNE_36 = Published(
    {
        "semi-CRF": _scores("73.0 55.6 50.7 53.0", "79.3 61.8 56.4 59.0"),
        "HMPerceptron": _scores("72.9 48.2 43.6 45.4", "79.0 54.7 49.9 51.9"),
        "Melisma": _scores(roots="81.9 60.7 63.7 62.2"),
    }
)
KOSTKA_PAYNE_HARMAN = Published({"semi-CRF": _scores("75.3"), "HarmAn": _scores("75.8")})
ROCK = Published(
    {
        "semi-CRF": _scores("69.4 62.0 54.9 58.3", "85.8 70.9 63.2 66.8"),
        "without suspended-power": _scores("66.0 49.8 47.3 48.5"),
        "Melisma": _scores(roots="77.4 29.5 44.0 35.3"),
    },
    source="paper, on Rock",
)
