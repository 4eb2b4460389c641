"""Get back the file that a piece was read from, to add to it and leave the rest as it is."""

import contextlib
import warnings
from typing import NamedTuple

from segcrf._formats.read import read_file
from segcrf._formats.reading.decoding import wide_encoding
from segcrf._formats.reading.source import Format, ScoreFile, held_file, load_file
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError, SegcrfWarning

_Notes = set[tuple[float, float, int]]


class Verbatim(NamedTuple):
    """Text that `encoding` turns back into the very bytes that it came from."""

    text: str
    encoding: str


def verbatim(data: bytes) -> Verbatim:
    r"""Decode `data` well enough to find and add ASCII. Other characters may look garbled.

    >>> text, encoding = verbatim(b"\xfe\xff\x00<\x00a")
    >>> text.encode(encoding)
    b'\xfe\xff\x00<\x00a'
    """
    encoding = wide_encoding(data) or "latin-1"
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if data.startswith(b"\xff\xfe") else "-be"
    return Verbatim(data.decode(encoding), encoding)


def source_file(piece: Piece) -> ScoreFile | None:
    """Return the file that the piece kept, or else the score that is at its path."""
    if piece.content:
        return held_file(piece.content, piece.name)
    with contextlib.suppress(ReadError, OSError):
        if piece.path is not None and piece.path.is_file():
            return load_file(piece.path)
    return None


def original_file(piece: Piece, format: Format) -> ScoreFile | None:
    """Return the piece's file if it is in `format` and still holds the piece's notes."""
    file = source_file(piece)
    is_in_format = piece.path is not None if file is None else file.format == format
    if not is_in_format:
        return None
    if file is not None and _holds(file, piece):
        return file
    cause = "cannot be read again" if file is None else "has changed since it was read"
    warnings.warn(
        f"{piece.name}: {cause}, so the chords go into a new score of the analysed notes",
        SegcrfWarning,
        stacklevel=2,
    )
    return None


def _holds(file: ScoreFile, piece: Piece) -> bool:
    """Return whether the file, or a choice of its parts, gives the notes of the piece."""
    with warnings.catch_warnings(), contextlib.suppress(ReadError):
        warnings.simplefilter("ignore", SegcrfWarning)  # the first reading gave them
        whole = read_file(file, parser="direct")
        if len(piece.part_names) < len(whole.part_names):
            whole = read_file(file, parts=_likest_parts(whole, piece), parser="direct")
        return set().union(*_by_part(whole)) == set().union(*_by_part(piece))
    return False


def _likest_parts(whole: Piece, piece: Piece) -> list[int]:
    """Return the number in `whole` of each part of `piece`."""
    candidates = _by_part(whole)
    return [
        1 + min(range(len(candidates)), key=lambda index: len(candidates[index] ^ notes))
        for notes in _by_part(piece)
        if notes
    ]


def _by_part(piece: Piece) -> list[_Notes]:
    parts: list[_Notes] = [set() for _ in piece.part_names]
    ticks = piece.ticks_per_quarter
    for onset, end, pitch, part in piece.notes[
        ["onset_tick", "end_tick", "pitch", "part"]
    ].tolist():
        parts[part].add((onset / ticks, end / ticks, pitch))
    return parts
