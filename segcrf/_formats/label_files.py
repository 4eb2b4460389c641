"""Read a file of labels that stands apart from its score."""

import os

from segcrf._formats.labels.time_unit import UNITS
from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.source import load_bytes
from segcrf._formats.romantext.labels import is_romantext, romantext_annotations
from segcrf._formats.tables.labels import table_annotations
from segcrf._formats.tables.rows import TimeUnit, parse_table
from segcrf._music.annotated import Annotation
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath

_MAX_BYTES = 32 * limits.MEGABYTE


def read_labels(
    path: StrPath, piece: Piece, *, time: TimeUnit | None = None
) -> tuple[Annotation, ...]:
    """Read the chords that a separate file gives to a piece, or to any part of it.

    Parameters
    ----------
    path : path
        A .lab, CSV, TSV or RomanText file. The format is told from the content.
    piece : Piece
        From `segcrf.read`.
    time : {"seconds", "quarters"}, optional
        The unit of the file's times, where no header states it. If it is left out, the notes must
        leave no doubt.

    Returns
    -------
    tuple of Annotation
        In order, without overlaps, and in quarters.

    Raises
    ------
    ReadError
        If the file cannot be read, or the unit of time is in doubt.

    Warns
    -----
    SegcrfWarning
        If the unit was inferred, or some labels cannot be read. Their stretches stay unlabelled.
    """
    if not isinstance(piece, Piece):
        raise ArgumentError(f"piece must come from segcrf.read, not be a {type(piece).__name__}")
    check_time(time)
    text, name = load_text(path), os.fspath(path)
    if is_romantext(text):
        return romantext_annotations(text, piece, name)
    return table_annotations(parse_table(text, name), piece, name, time)


def check_time(time: object) -> None:
    """Refuse anything but a unit of time or None."""
    if time is not None and time not in UNITS:
        raise ArgumentError(f"time must be 'quarters' or 'seconds', not {time!r}")


def load_text(path: StrPath) -> str:
    """Return the text of a file of labels."""
    if not isinstance(path, str | os.PathLike):
        raise ArgumentError(f"labels must be the path of a file, not {type(path).__name__}")
    name, data = os.fspath(path), load_bytes(path)
    limits.check_size(name, len(data), _MAX_BYTES)
    return decode_text(data, name)
