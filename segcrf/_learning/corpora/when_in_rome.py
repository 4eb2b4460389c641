"""When in Rome: scores, each with its analysts' RomanText and a .lab of triads and sevenths."""

import re
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from segcrf._formats.label_files import load_text, read_labels
from segcrf._formats.read import read
from segcrf._formats.romantext.labels import romantext_reference
from segcrf._learning.corpora.selection import check_choice, find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS
from segcrf._music.piece import Piece
from segcrf._support.errors import SegcrfWarning


def load(
    root: Path,
    split: Literal["train", "validation"],
    *,
    augmented_sixths: bool = False,
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the pieces of a `split` in order of name, with the labels of their .lab files.

    What those mark ``X`` stays unlabelled, as the published metric needs. With `augmented_sixths`,
    those chords are filled in from the RomanText. So are the keys, always.
    The validation split may only be measured on.
    """
    check_choice("split", split, ("train", "validation"))
    return load_chosen(
        find_files(root, f"{split}/*.mxl", "when-in-rome"),
        partial(_load_one, augmented_sixths=augmented_sixths),
        title="when-in-rome",
        names=names,
        limit=limit,
        progress=progress,
    )


def plain_analysis(text: str, piece: Piece) -> AnnotatedPiece:
    """Read RomanText without the changes in brackets, such as ``[add4]``."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SegcrfWarning)  # the few slips are known
        return romantext_reference(re.sub(r"\[[^]\n]*\]", "", text), piece, piece.name)


def _load_one(path: Path, *, augmented_sixths: bool) -> AnnotatedPiece:
    piece = read(path, parser="direct")
    annotations = read_labels(path.with_suffix(".lab"), piece, time="quarters")
    analysis = plain_analysis(load_text(path.with_suffix(".rntxt")), piece)
    if augmented_sixths:
        sixths = [a for a in analysis.annotations if a.chord.quality in AUGMENTED_SIXTHS]
        annotations = _filled(annotations, sixths)
    return AnnotatedPiece(piece, annotations, analysis.keys)


def _filled(
    annotations: Sequence[Annotation], others: Sequence[Annotation]
) -> tuple[Annotation, ...]:
    """Add the parts of `others` that fall into the gaps of `annotations`."""
    starts = [0.0, *(annotation.end_quarter for annotation in annotations)]
    ends = [*(annotation.start_quarter for annotation in annotations), float("inf")]
    parts = [
        Annotation(max(start, other.start_quarter), min(end, other.end_quarter), other.chord)
        for start, end in zip(starts, ends, strict=True)
        if start < end
        for other in others
    ]
    added = [part for part in parts if part.end_quarter - part.start_quarter > 0.01]
    return tuple(sorted([*annotations, *added], key=lambda annotation: annotation.start_quarter))
