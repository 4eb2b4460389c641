"""Analyse a piece around the chords and keys of a user's file."""

import functools
import warnings
from collections.abc import Callable, Sequence

from segcrf._formats.label_files import read_label_file
from segcrf._formats.labels.timeline import end_of
from segcrf._formats.tables.rows import TimeUnit
from segcrf._music.analysis import Analysis
from segcrf._music.annotated import Annotation
from segcrf._music.piece import Piece
from segcrf._support.errors import SegcrfWarning

_LATE_QUARTERS = 1 / 8  # how long after its beat a player may change the chord


def predict_around(
    predict: Callable[..., Analysis],
    piece: Piece,
    path: str,
    time: TimeUnit | None,
    key: str | None,
) -> Analysis:
    """Call `predict` with the corrections at `path`, and warn of any that has no effect.

    A `key` for the whole piece goes before the keys of the file.
    """
    uncorrected = functools.cache(predict)

    def next_change(quarter: float) -> float:
        segment = uncorrected().at(quarter=quarter + _LATE_QUARTERS)
        return segment.end_quarter if segment else max(end_of(piece), quarter + 1)

    labels = read_label_file(path, piece, time, next_change).labels
    if not (labels.annotations or labels.keys):
        warnings.warn(f"{path}: fixes nothing", SegcrfWarning, stacklevel=2)
    analysis = predict(fixed=labels.annotations, key=key or labels.keys)
    _question_the_unheeded(analysis, labels.annotations, path)
    return analysis


def _question_the_unheeded(analysis: Analysis, fixed: Sequence[Annotation], path: str) -> None:
    for start, end, chord in fixed:
        segment = analysis.at(quarter=(start + end) / 2)
        if segment is None or segment.chord.root_pitch_class != chord.root_pitch_class:
            warnings.warn(
                f"{path}: {chord} at quarter {start:g} is not in the result: it is too short, or"
                " nothing sounds there",
                SegcrfWarning,
                stacklevel=2,
            )
