"""Load the pieces of a corpus that were asked for, one by one."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from segcrf._music.annotated import AnnotatedPiece
from segcrf._support.errors import ArgumentError, ReadError
from segcrf._support.progress import progress_bar

NOTES_SUFFIX = ".notes.tsv.gz"


def name_of(annotated: AnnotatedPiece) -> str:
    """Return what a corpus calls one of its pieces: the file's name without its extension."""
    return _stem(Path(annotated.piece.name))


def set_of(annotated: AnnotatedPiece) -> str:
    """Return the name of the folder that a piece lies in, such as ``corelli``.

    The commit that ends the name of a folder in the cache is no part of it.
    """
    return re.sub(r"-[0-9a-f]{7}$", "", Path(annotated.piece.name).parent.name)


def check_choice(argument: str, value: str, choices: Sequence[str]) -> None:
    """Refuse a `value` that is none of the `choices`."""
    if value not in choices:
        raise ArgumentError(f"{argument} must be one of {', '.join(choices)}, not {value!r}")


def find_files(folder: Path, pattern: str, corpus: str) -> dict[str, Path]:
    """Return the files of a corpus by name, in order of name. There is at least one."""
    files = {_stem(path): path for path in folder.glob(pattern) if not path.name.startswith(".")}
    if not files:
        raise ReadError(f"{folder}: is not the {corpus} corpus: it holds no {pattern}")
    return dict(sorted(files.items()))


def load_chosen(
    files: Mapping[str, Path],
    load_one: Callable[[Path], AnnotatedPiece],
    *,
    title: str,
    names: Iterable[str] | None,
    limit: int | None,
    progress: bool,
) -> list[AnnotatedPiece]:
    """Load the first `limit` of `names`, or of all `files`."""
    chosen = list(files if names is None else names)[:limit]
    for name in chosen:
        if name not in files:
            raise ArgumentError(f"{title} has no usable piece named {name!r}")
    pieces = []
    with progress_bar(f"reading {title}", unit="pieces", shown=progress, total=len(chosen)) as bar:
        for name in chosen:
            pieces.append(load_one(files[name]))
            bar.update()
    return pieces


def _stem(path: Path) -> str:
    is_table = path.name.endswith(NOTES_SUFFIX)
    return path.name.removesuffix(NOTES_SUFFIX) if is_table else path.stem.strip()
