"""Find and read the label files that another system wrote for a set of scores."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from segcrf._formats.label_files import read_label_file
from segcrf._formats.label_places import LABEL_SUFFIXES
from segcrf._formats.labels.time_unit import InferredUnit
from segcrf._formats.tables.rows import TimeUnit
from segcrf._music.annotated import AnnotatedPiece
from segcrf._support.errors import ReadError

Estimates = dict[AnnotatedPiece, AnnotatedPiece]


def names_labels(text: str) -> bool:
    """Return whether an argument is a label file or a folder, and so no model."""
    return text.lower().endswith(LABEL_SUFFIXES) or os.path.isdir(text)


def read_estimates(
    place: Path,
    pieces: Sequence[AnnotatedPiece],
    time: TimeUnit | None,
    on_error: Callable[[ReadError], None],
) -> Estimates:
    """Return the chords and keys of each piece whose file can be read.

    `place` is the file of the only piece, or a folder of files that are named like the scores. If
    scores share a name, their files lie in subfolders that are named like theirs.
    """
    is_folder = os.path.isdir(place)
    if not is_folder and len(pieces) > 1:
        raise ReadError(f"{place}: is no folder; {len(pieces)} pieces need one, with a file each")
    scores = [Path(annotated.piece.name) for annotated in pieces]
    files = [_file_of(score, place) if is_folder else place for score in scores]
    claims, estimates = Counter(files), {}
    for annotated, score, file in zip(pieces, scores, files, strict=True):
        try:
            if file is None:
                raise ReadError(f"{score}: has no {score.stem}.lab in {place}, and is left out")
            if claims[file] > 1:
                raise ReadError(f"{score}: is left out, as {file} could be another score's too")
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InferredUnit)
                estimates[annotated] = read_label_file(file, annotated.piece, time).labels
        except ReadError as error:
            on_error(error)
    return estimates


def _file_of(score: Path, folder: Path) -> Path | None:
    """Return the label file that shares the most of its path with `score`."""
    parts = [part for part in score.parent.parts if part not in (score.anchor, "..")]
    candidates = (
        folder.joinpath(*parts[skipped:], score.stem.removesuffix(".notes") + suffix)
        for skipped in range(len(parts) + 1)
        for suffix in LABEL_SUFFIXES
    )
    return next(filter(os.path.isfile, candidates), None)
