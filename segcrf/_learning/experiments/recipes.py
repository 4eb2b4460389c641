"""How the bundled models with context are made: their data, vocabularies and stages."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from segcrf._engine.features.paper import FEATURE_FAMILIES
from segcrf._learning.corpora import kostka_payne, pop909, tavern, when_in_rome
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.training.context import Stage
from segcrf._music.annotated import AnnotatedPiece

SEED = 0
WIDTH, DILATIONS, MAX_LENGTH = 24, (1, 2, 4, 8, 16), 16
# Beside the encoder, the figuration-controlled twins add nothing, and they cost half the time.
FEATURES = tuple(family for family in FEATURE_FAMILIES if family != "figuration")
LICENCE = "CC BY-SA 4.0, as TAVERN and When in Rome are, on which the weights were trained"
TRAINING_PARTS = {
    "when-in-rome": "one piece in ten only calibrates",
    "tavern": "the 17 training sets, both annotators; two of the sets only calibrate",
    "pop909-cl": "the songs outside BACHI's test set; one in twenty only calibrates",
}
_SET_ASIDE_VARIATIONS = ("B070", "B076")
_QUALITIES = "maj,min,dim,aug,sevenths,sus2,sus4"
_WEAKNESSES = (
    "It has heard mostly piano and voice: no jazz, no drums and no real performances.",
    "A bare melody leaves the harmony open, and the chords given for one are often wrong.",
    "It may miss a change of inversion within one harmony.",
    "It names no ninths, added sixths or power chords, and hardly ever minmaj7.",
)


class Recipe(NamedTuple):
    """All that decides a bundled model, besides the seed."""

    summary: str
    start: str | None  # the bundled model that it is adapted from
    vocabulary: str
    shares: Mapping[str, float]  # of the events that are trained on, by corpus
    stages: tuple[Stage, ...]
    tests: tuple[str, ...]  # the corpora whose figures are on its card
    weaknesses: tuple[str, ...]


RECIPES = {
    "general": Recipe(
        summary="For classical and popular music alike.",
        start=None,
        vocabulary=f"{_QUALITIES},N",
        shares={"when-in-rome": 0.26, "tavern": 0.17, "pop909-cl": 0.57},
        stages=(
            Stage(8000, encoder_rate=0.04, dropout=0.1, decay=0.05),
            Stage(300, lattice_rate=0.1),
        ),
        tests=("pop909-cl", "when-in-rome", "tavern", "kostka-payne"),
        weaknesses=(*_WEAKNESSES, "It names an augmented sixth as a dominant seventh."),
    ),
    "classical": Recipe(
        summary="For common-practice music, with the three augmented sixths.",
        start="general",
        vocabulary=f"{_QUALITIES},augmented-sixths,N",
        shares={"when-in-rome": 0.6, "tavern": 0.4},
        stages=(
            Stage(
                800,
                encoder_rate=0.015,
                lattice_rate=0.08,
                lattice_share=0.5,
                dropout=0.15,
                decay=0.1,
            ),
        ),
        tests=("when-in-rome", "tavern", "kostka-payne"),
        weaknesses=(
            *_WEAKNESSES,
            "As its analysts do, it hears a suspension as figuration, and a cadential six-four "
            "as a tonic chord.",
        ),
    ),
    "pop": Recipe(
        summary="For popular songs.",
        start="general",
        vocabulary=f"{_QUALITIES},N",
        # On its one corpus alone, it forgets other textures, even plain block chords.
        shares={"pop909-cl": 0.88, "when-in-rome": 0.12},
        stages=(
            Stage(3000, encoder_rate=0.025, decay=0.03, variation=0.4),
            Stage(200, encoder_rate=0.001, lattice_rate=0.05, lattice_share=0.3, variation=0.4),
        ),
        tests=("pop909-cl",),
        weaknesses=(
            *_WEAKNESSES,
            "Its songs are piano arrangements of Chinese pop, with few inversions. In doubt, it "
            "names a seventh or suspended chord as the plain triad.",
        ),
    ),
}


class Test(NamedTuple):
    """How the test pieces of a corpus are scored."""

    title: str
    metrics: str
    scores: Mapping[str, str]  # a heading for each
    vocabulary: str = "maj,min,dim,majadd7,minadd7,dimadd7,maj6,min6,dim6"  # of the paper's metrics


TESTS = {
    "pop909-cl": Test(
        "POP909-CL, test songs",
        "bachi",
        {name: f"bachi_{name}" for name in ("root", "quality", "bass", "full")},
    ),
    "when-in-rome": Test(
        "When in Rome, validation",
        "classical",
        {"root": "classical_root", "+quality": "classical_quality", "+bass": "classical_bass"},
    ),
    "tavern": Test(
        "TAVERN, test sets", "paper", {"events": "event_accuracy", "segment F": "segment_f1"}
    ),
    "kostka-payne": Test("Kostka-Payne", "paper", {"roots of events": "root_event_accuracy"}),
}


class Split(NamedTuple):
    """The part of a corpus that models may learn from. No test piece is in it."""

    training: Sequence[AnnotatedPiece]
    set_aside: Sequence[AnnotatedPiece]  # to choose settings on, and to calibrate


def load_training(corpus: str, corpora: Path | None) -> list[AnnotatedPiece]:
    """Return the pieces of a corpus that may train a bundled model; TAVERN's once an annotator."""
    root = corpus_root(corpus, corpora)
    if corpus == "when-in-rome":
        return when_in_rome.load(root, "train", augmented_sixths=True, progress=True)
    if corpus == "pop909-cl":
        return pop909.load(root, "train", progress=True)
    first = tavern.load(root, "train", annotator="a", progress=True)
    return first + tavern.load(root, "train", annotator="b", progress=True)


def set_aside(corpus: str, pieces: Sequence[AnnotatedPiece]) -> Split:
    """Set aside every tenth score, every twentieth song, or two sets of variations."""
    if corpus == "tavern":
        is_aside = [tavern.set_of(phrase) in _SET_ASIDE_VARIATIONS for phrase in pieces]
    else:
        first, step = (2, 10) if corpus == "when-in-rome" else (0, 20)
        is_aside = [index % step == first for index in range(len(pieces))]
    pairs = list(zip(pieces, is_aside, strict=True))
    return Split([p for p, aside in pairs if not aside], [p for p, aside in pairs if aside])


def load_test(corpus: str, corpora: Path | None) -> list[AnnotatedPiece]:
    """Return the pieces of a corpus that figures are reported on, and nothing is chosen on."""
    root = corpus_root(corpus, corpora)
    if corpus == "when-in-rome":
        return when_in_rome.load(root, "validation", progress=True)
    if corpus == "kostka-payne":
        return kostka_payne.load(root, progress=True)
    return (pop909.load if corpus == "pop909-cl" else tavern.load)(root, "test", progress=True)
