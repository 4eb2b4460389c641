"""What the bundled models learn from: corpora and arrangements, each with a part set aside."""

import functools
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from segcrf._learning.arranger import repertoire
from segcrf._learning.corpora import openewld, pop909, tables, tavern, when_in_rome
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.corpora.misfits import without_misfits
from segcrf._learning.corpora.selection import name_of
from segcrf._learning.corpora.works import work_of
from segcrf._learning.training.excerpts import Source
from segcrf._learning.training.variants import SCORE_FORMS, SONG_FORMS, WHOLE_FORMS, Forms
from segcrf._music.annotated import AnnotatedPiece

_SET_ASIDE_VARIATIONS = ("B070", "B076")
_ARRANGEMENTS_SET_ASIDE = 250


class Material(NamedTuple):
    """A kind of training music."""

    forms: Forms
    unsaid: float | None  # see `targets_of`
    part: str = ""  # of a corpus, in the words of a model's card
    n_arrangements: int = 0


# Analysts hear most added tones as figuration, and so only one that hardly stops is left open.
MATERIALS = {
    "when-in-rome": Material(SCORE_FORMS, 0.9, "one piece in ten only calibrates"),
    "tavern": Material(
        SCORE_FORMS, 0.9, "the 17 training sets, both annotators; two of the sets only calibrate"
    ),
    "open-tables": Material(SCORE_FORMS, 0.9, "one work in ten only calibrates"),
    "dcml-tables": Material(SCORE_FORMS, 0.9, "one work in twenty only calibrates"),
    "pop909-cl": Material(
        SONG_FORMS, 0.45, "the songs outside BACHI's test set; one in twenty only calibrates"
    ),
    "openewld": Material(
        SONG_FORMS, None, "without the songs of mma-songs; one in ten only calibrates"
    ),
    "plain-charts": Material(WHOLE_FORMS, None, n_arrangements=36_000),
    "drills": Material(WHOLE_FORMS, None, n_arrangements=16_000),
    "bands": Material(WHOLE_FORMS, 0.6, n_arrangements=10_000),
    "made-up-bands": Material(WHOLE_FORMS, 0.6, n_arrangements=3_000),
    "combos": Material(WHOLE_FORMS, 0.3, n_arrangements=5_000),
}


class Split(NamedTuple):
    """The pieces that models may learn from. No test piece is in it."""

    training: Sequence[AnnotatedPiece]
    set_aside: Sequence[AnnotatedPiece]  # to choose settings on, and to calibrate


def source_of(name: str, pieces: Sequence[AnnotatedPiece], share: float) -> Source:
    """Return pieces of a material, ready to be trained on."""
    return Source(pieces, share, MATERIALS[name].forms, MATERIALS[name].unsaid)


@functools.cache
def load_split(name: str, corpora: Path | None) -> Split:
    """Load or arrange a material."""
    if n_pieces := MATERIALS[name].n_arrangements:
        sizes = n_pieces, _ARRANGEMENTS_SET_ASIDE
        return Split(*(_arranged(name, size, side, corpora) for side, size in enumerate(sizes)))
    return set_aside(name, load_training(name, corpora))


def load_training(name: str, corpora: Path | None) -> list[AnnotatedPiece]:
    """Return the pieces of a corpus that may train a bundled model; TAVERN's once an annotator."""
    if name.endswith("-tables"):
        roots = [corpus_root(corpus, corpora) for corpus in corpora_of(name)]
        pieces = [p for root in roots for p in tables.load(root, augmented_sixths=True)]
        # These examples come from the book behind the Kostka-Payne test corpus.
        return [piece for piece in pieces if not name_of(piece).startswith("kostka-")]
    root = corpus_root(name, corpora)
    if name == "when-in-rome":
        pieces = when_in_rome.load(root, "train", augmented_sixths=True, progress=True)
        return [without_misfits(piece) for piece in pieces]
    if name == "pop909-cl":
        return pop909.load(root, "train", progress=True)
    if name == "openewld":
        return openewld.load(root, progress=True)
    first = tavern.load(root, "train", annotator="a", progress=True)
    return first + tavern.load(root, "train", annotator="b", progress=True)


def corpora_of(name: str) -> tuple[str, ...]:
    """Return the corpora that a material consists of, or takes its charts from."""
    from segcrf._learning.corpora import facts

    groups: dict[str, tuple[str, ...]] = {
        "open-tables": facts.OPEN_TABLES,
        "dcml-tables": facts.DCML_TABLES,
        "bands": ("pop909-cl", "openewld"),
        "combos": ("openewld",),
    }
    return groups.get(name, () if MATERIALS[name].n_arrangements else (name,))


def set_aside(name: str, pieces: Sequence[AnnotatedPiece]) -> Split:
    """Set aside every tenth or twentieth piece or work, or two sets of variations."""
    if name == "tavern":
        is_aside = [tavern.set_of(phrase) in _SET_ASIDE_VARIATIONS for phrase in pieces]
    elif name.endswith("-tables"):
        step = 10 if name == "open-tables" else 20
        is_aside = [zlib.crc32(work_of(piece).encode()) % step == 0 for piece in pieces]
    else:
        first, step = (0, 20) if name == "pop909-cl" else (2, 10)
        is_aside = [index % step == first for index in range(len(pieces))]
    pairs = list(zip(pieces, is_aside, strict=True))
    return Split([p for p, aside in pairs if not aside], [p for p, aside in pairs if aside])


def _arranged(name: str, n_pieces: int, side: int, corpora: Path | None) -> list[AnnotatedPiece]:
    """Arrange the charts of one side of the corpora's splits, with that side as the seed."""
    if name == "plain-charts":
        return repertoire.plain_charts(n_pieces, side)
    if name == "drills":
        return repertoire.drills(n_pieces, side)
    if name == "made-up-bands":
        return repertoire.bands(n_pieces, side, (), ())
    lead_sheets = load_split("openewld", corpora)[side]
    if name == "combos":
        return repertoire.combos(n_pieces, side, lead_sheets)
    return repertoire.bands(n_pieces, side, load_split("pop909-cl", corpora)[side], lead_sheets)
