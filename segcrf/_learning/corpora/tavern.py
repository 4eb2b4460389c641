"""TAVERN: 27 sets of piano variations, cut into phrases, each analysed by two annotators."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from segcrf._formats.kern.labels import humdrum_reference
from segcrf._formats.read import read_file
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.source import load_file
from segcrf._learning.corpora.selection import check_choice, find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece

TEST_SETS = ("B063", "B064", "B065", "B066", "B068", "B069", "K025", "K179", "K265", "K353")
REFUSED = {
    "B066_12_05d_a": "its labels do not fit its notes",
    "B064_04_02b_b": "its numerals are in C major, but the key in force is F major",
}


def load(
    root: Path,
    split: Literal["train", "test", "all"] = "all",
    *,
    annotator: Literal["a", "b"] = "a",
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the phrases of the paper's `split`, in order of name. The paper uses annotator a."""
    check_choice("split", split, ("train", "test", "all"))
    check_choice("annotator", annotator, ("a", "b"))
    files = {
        name: path
        for name, path in find_files(root, f"*/*/Joined/*_{annotator}.krn", "tavern").items()
        if name not in REFUSED and split in ("all", "test" if _set(path) in TEST_SETS else "train")
    }
    return load_chosen(
        files, _load_one, title="tavern", names=names, limit=limit, progress=progress
    )


def set_of(phrase: AnnotatedPiece) -> str:
    """Return the set of variations that a phrase is from, such as ``K265``."""
    return _set(Path(phrase.piece.name))


def _set(path: Path) -> str:
    return path.parents[1].name


def _load_one(path: Path) -> AnnotatedPiece:
    file = load_file(path)
    piece = read_file(file, parser="direct")
    text = decode_text(file.data, file.name)
    return humdrum_reference(text, piece, file.name)
