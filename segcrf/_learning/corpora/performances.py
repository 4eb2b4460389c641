"""Bands and performances: MIDI files, each beside its chords in seconds. They only measure.

These are ``rwc-pop``, ``asap-beethoven``, ``mma-jazz`` and ``mma-songs``. Every track is music,
even one named ``Chord``.
"""

from collections.abc import Iterable
from pathlib import Path

from segcrf._formats.label_files import load_text, read_labels
from segcrf._formats.labels.time_unit import in_quarters
from segcrf._formats.labels.timeline import end_of
from segcrf._formats.read import read
from segcrf._learning.corpora.selection import find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.key import KeyAnnotation
from segcrf._music.key_names import parse_key
from segcrf._music.piece import Piece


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
    piece, keys = read(path), path.with_suffix(".keys.lab")
    annotations = read_labels(path.with_suffix(".lab"), piece, time="seconds")
    return AnnotatedPiece(piece, annotations, _keys(keys, piece) if keys.exists() else ())


def _keys(path: Path, piece: Piece) -> tuple[KeyAnnotation, ...]:
    rows = [line.split() for line in load_text(path).splitlines()]
    starts, ends = (
        in_quarters([float(row[column]) for row in rows], "seconds", piece).clip(0, end_of(piece))
        for column in (0, 1)
    )
    return tuple(
        KeyAnnotation(start, end, parse_key(row[2]))
        for start, end, row in zip(starts.tolist(), ends.tolist(), rows, strict=True)
        if start < end and row[2] != "X"
    )
