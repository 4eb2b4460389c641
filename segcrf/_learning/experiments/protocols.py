"""What each experiment trains and tests on, and with which labels."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from segcrf._learning.corpora import bach, kostka_payne, pop909, tavern
from segcrf._learning.evaluation.evaluate import deal
from segcrf._learning.experiments import published
from segcrf._learning.experiments.published import Published
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord

POP_SONGS = 30  # about as many events as the paper's Rock corpus has

Folds = list[list[int]]  # the test pieces of each
_WITH_SEVENTHS = "maj,min,dim,majadd7,minadd7,dimadd7"
_HARMAN_KINDS = ("maj", "7", "min", "dim7", "hdim7", "dim")


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """An experiment, ready to run with any system."""

    description: str
    pieces: list[AnnotatedPiece]
    repeats: list[Folds]  # for each repeat, the test pieces of each fold
    vocabulary: str
    published: Published
    scored_vocabulary: str | None = None  # if it is finer than the one that is trained
    max_length: int = 20
    ablations: tuple[str, ...] = ("accent", "figuration")  # families of features
    keeps_repeats: bool = False  # whether the authors' copy of the corpus has equal neighbours


def on_bach(root: Path, *, repeats: int | None = None, progress: bool = False) -> Protocol:
    """Ten folds: the authors' own, or as many shuffles as `repeats`."""
    pieces = bach.load(root, progress=progress)
    folds = f"ten folds, {_shuffles(repeats)}" if repeats else "the authors' ten folds"
    return Protocol(
        description=f"BaCh, {len(pieces)} chorales: {folds}",
        pieces=pieces,
        repeats=_dealt(pieces, 10, repeats) if repeats else [bach.folds(root)],
        vocabulary="triads",
        published=published.BACH_SHUFFLED if repeats else published.BACH,
    )


def on_tavern(root: Path, *, progress: bool = False) -> Protocol:
    """Train on 17 sets of variations and test on the paper's other ten."""
    train, test = (tavern.load(root, split, progress=progress) for split in ("train", "test"))
    return Protocol(
        description=f"TAVERN: trained on {len(train)} phrases, tested on {len(test)}",
        pieces=test + train,
        repeats=[[list(range(len(test)))]],
        vocabulary=f"{_WITH_SEVENTHS},maj6,min6,dim6",
        published=published.TAVERN,
        max_length=32,
        keeps_repeats=True,
    )


def on_kostka_payne(root: Path, *, repeats: int | None = None, progress: bool = False) -> Protocol:
    """Eleven folds of all 46 excerpts, with augmented sixths."""
    pieces = kostka_payne.load(root, retime_ex14a=True, progress=progress)
    return Protocol(
        description=f"Kostka-Payne, {len(pieces)} excerpts: eleven folds, {_shuffles(repeats)}",
        pieces=pieces,
        repeats=_dealt(pieces, 11, repeats),
        vocabulary=f"{_WITH_SEVENTHS},augmented-sixths",
        published=published.KOSTKA_PAYNE_46,
        ablations=("augmented-sixth",),
    )


def on_kostka_payne_36(root: Path, *, progress: bool = False) -> Protocol:
    """Leave one out of the 36 excerpts that have no augmented sixth."""
    pieces = kostka_payne.load(root, retime_ex14a=True, augmented_sixths=False, progress=progress)
    return Protocol(
        description=f"Kostka-Payne, {len(pieces)} excerpts: leave one out",
        pieces=pieces,
        repeats=[[[index] for index in range(len(pieces))]],
        vocabulary=_WITH_SEVENTHS,
        published=published.KOSTKA_PAYNE_36,
    )


def on_kostka_payne_harman(
    root: Path, *, repeats: int | None = None, progress: bool = False
) -> Protocol:
    """Eleven folds, with only those chords labelled for which HarmAn has a template."""
    loaded = kostka_payne.load(root, retime_ex14a=True, progress=progress)
    pieces = _keeping(loaded, lambda chord: chord.quality in _HARMAN_KINDS)
    return Protocol(
        description=f"Kostka-Payne, {len(pieces)} excerpts, HarmAn's six qualities: "
        f"eleven folds, {_shuffles(repeats)}",
        pieces=pieces,
        repeats=_dealt(pieces, 11, repeats),
        vocabulary="maj,min,dim,majadd7,dimadd7",
        scored_vocabulary="maj,min,dim,sevenths",
        published=published.KOSTKA_PAYNE_HARMAN,
    )


def on_pop(root: Path, *, songs: int = POP_SONGS, progress: bool = False) -> Protocol:
    """Train on the first training `songs` and test on BACHI's, leaving out N as Rock does."""
    train = pop909.load(root, "train", limit=songs, progress=progress)
    test = pop909.load(root, "test", progress=progress)
    return Protocol(
        description="POP909-CL, which stands in for the paper's unpublished Rock corpus: "
        f"trained on {len(train)} songs, tested on {len(test)}",
        pieces=_keeping(test + train, lambda chord: chord.root is not None),
        repeats=[[list(range(len(test)))]],
        vocabulary="triads,suspended-power",
        published=published.ROCK,
        ablations=("suspended-power",),
    )


def _dealt(pieces: list[AnnotatedPiece], n_folds: int, repeats: int | None) -> list[Folds]:
    return [deal(len(pieces), n_folds, seed) for seed in range(repeats or 1)]


def _shuffles(repeats: int | None) -> str:
    return f"mean of {repeats} shuffles" if repeats and repeats > 1 else "one shuffle"


def _keeping(
    pieces: Iterable[AnnotatedPiece], is_kept: Callable[[Chord], bool]
) -> list[AnnotatedPiece]:
    """Leave all other chords unlabelled."""
    return [
        AnnotatedPiece(each.piece, tuple(a for a in each.annotations if is_kept(a.chord)))
        for each in pieces
    ]
