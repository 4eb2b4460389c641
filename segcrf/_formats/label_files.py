"""Read a file of labels that stands apart from its score."""

import os
from pathlib import Path

from segcrf._formats.dcml.labels import dcml_reference, is_dcml_harmonies
from segcrf._formats.label_places import KEYS_SUFFIX
from segcrf._formats.labels.time_unit import UNITS
from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.source import load_bytes
from segcrf._formats.romantext.labels import is_romantext, romantext_reference
from segcrf._formats.tables.labels import LabelFile, read_table
from segcrf._formats.tables.measure_rows import NextChange
from segcrf._formats.tables.rows import TimeUnit, as_keys, parse_table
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
        A .lab, CSV, TSV or RomanText file, or a table of DCML's harmonies.
        The format is told from the content.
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
    return read_label_file(path, piece, time).labels.annotations


def read_label_file(
    path: StrPath, piece: Piece, time: TimeUnit | None, next_change: NextChange | None = None
) -> LabelFile:
    """Return the chords and keys in a file. With `next_change`, they are a user's corrections."""
    text, name = load_text(path), os.fspath(path)
    if is_dcml_harmonies(text):
        return LabelFile(dcml_reference(text, piece, name))
    if is_romantext(text):
        return LabelFile(romantext_reference(text, piece, name, in_full=bool(next_change)))
    table = parse_table(text, name)
    if Path(name).name.lower().endswith(KEYS_SUFFIX):
        table = as_keys(table)
    return read_table(table, piece, name, time, next_change)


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
