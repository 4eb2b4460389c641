"""Bands and performances: MIDI files, each beside its chords in seconds. They only measure.

Every track is music, even one named ``Chord``.
"""

from collections.abc import Iterable
from pathlib import Path

from segcrf._formats.annotated import read_annotated
from segcrf._learning.corpora.selection import find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece

NAMES = ("rwc-pop", "mma-songs", "mma-jazz", "asap-beethoven")


def load(
    root: Path,
    *,
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the pieces of one such folder, in order of name, with keys where it has them."""
    files = find_files(root, "*.mid", root.name)
    return load_chosen(
        files, _load_one, title=root.name, names=names, limit=limit, progress=progress
    )


def _load_one(path: Path) -> AnnotatedPiece:
    return read_annotated(path, path.with_suffix(".lab"), time="seconds", parser="direct")
