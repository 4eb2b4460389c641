"""One way in for every kind of source."""

import dataclasses
import importlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.objects.libraries import as_midi, is_a, is_frame
from segcrf._formats.reading.parts import Parts, Wanted, wanted_parts, with_parts
from segcrf._formats.reading.source import OpenFile, ScoreFile, held_file, load_file, load_open_file
from segcrf._music.piece import Piece
from segcrf._support.defaults import PARSERS, Parser
from segcrf._support.errors import ArgumentError, ReadError
from segcrf._support.files import StrPath

STANDARD_INPUT = "-"


class LibraryObject(Protocol):
    """A score, song or data frame of another library. They have no method in common."""


Source = StrPath | bytes | OpenFile | Piece | NDArray[np.void] | LibraryObject

# Each is imported when it is first used, so that MIDI needs no XML library.
_READERS = {
    "kern": "kern.notes",
    "match": "objects.partitura_files",
    "mei": "objects.partitura_files",
    "midi": "midi.notes",
    "musicxml": "musicxml.notes",
}


def read(source: Source, *, parts: Parts = None, parser: Parser = "partitura") -> Piece:
    """Read the sounding notes of a piece, with its measures and tempo.

    Parameters
    ----------
    source : path, bytes, open file, another library's object, table of notes or Piece
        A MusicXML (plain or compressed), **kern, MIDI, MEI, match or MuseScore file, whose format
        is told from its content, and ``"-"`` for standard input; a score or song of partitura,
        music21, mido, pretty_midi or symusic; a note array or data frame with ``pitch`` and
        ``onset_quarter`` and ``duration_quarter``, or the same in ``_beat`` or ``_sec``; or a
        Piece, which is returned as it is.
    parts : str, int or a sequence of them, optional
        The parts, spines or tracks to keep, by name or by number from 1. All by default.
    parser : {"partitura", "direct"}
        Both give the same piece. ``direct`` is faster and never imports partitura, so it reads no
        MEI or match files.

    Returns
    -------
    Piece

    Raises
    ------
    ReadError
        If the source is missing, damaged, not music, without notes or beyond the limits, or
        lacks one of the `parts`. The message is one line with the file and the cause.

    Warns
    -----
    SegcrfWarning
        If played notes do not follow the file's meter, or are never released.

    Examples
    --------
    >>> import numpy as np
    >>> fields = [("onset_quarter", float), ("duration_quarter", float), ("pitch", int)]
    >>> read(np.array([(0, 2, 60), (0, 2, 64), (2, 4, 67)], dtype=fields))
    <Piece 'note array': 3 notes, 2 measures>
    """
    wanted = wanted_parts(parts)
    check_parser(parser)
    if isinstance(source, Piece):
        return with_parts(source, wanted)
    if (file := as_file(source)) is not None:
        return read_file(file, parts=wanted, parser=parser)
    return _read_object(source, wanted)


def as_file(source: Source) -> ScoreFile | None:
    """Load a source that is a file or stands for one. Return None for any other."""
    if isinstance(source, str) and source == STANDARD_INPUT:
        if sys.stdin is None:
            raise ReadError("standard input: is closed")
        return load_open_file(getattr(sys.stdin, "buffer", sys.stdin), "standard input")
    if isinstance(source, str | os.PathLike):
        return load_file(source)
    if isinstance(source, bytes | bytearray | memoryview):
        return held_file(bytes(source), "bytes")
    if song := as_midi(source):
        return held_file(song[1], song[0])
    opened: Any = source
    return load_open_file(opened) if callable(getattr(source, "read", None)) else None


def read_file(file: ScoreFile, *, parts: Parts = None, parser: Parser = "partitura") -> Piece:
    """Read a file that is already loaded."""
    module = importlib.import_module(f"segcrf._formats.{_READERS[file.format]}")
    reader: Callable[[ScoreFile, Wanted, Parser], Piece] = getattr(module, f"read_{file.format}")
    return with_origin(reader(file, wanted_parts(parts), check_parser(parser)), file)


def with_origin(piece: Piece, file: ScoreFile) -> Piece:
    """Return `piece` with what a writer needs to get its file back."""
    path = None if file.path == Path() else file.path
    return dataclasses.replace(piece, path=path, content=b"" if file.is_at_path else file.data)


def check_parser(parser: Parser) -> Parser:
    """Return a caller's `parser`, if there is one of that name."""
    if parser not in PARSERS:
        raise ArgumentError(f"parser must be {' or '.join(map(repr, PARSERS))}, not {parser!r}")
    return parser


def _read_object(source: Any, wanted: Wanted) -> Piece:
    from segcrf._formats.objects import music21_streams, note_arrays, partitura_scores

    if isinstance(source, np.ndarray):
        return note_arrays.read_note_array(source, wanted)
    if is_frame(source):
        return note_arrays.read_frame(source, wanted)
    if is_a(source, "music21", "Stream"):
        return music21_streams.read_stream(source, wanted)
    if is_a(source, "partitura", "Score", "Part", "PartGroup", "Performance", "PerformedPart"):
        return partitura_scores.read_partitura(source, wanted, f"partitura {type(source).__name__}")
    raise ArgumentError(
        "source must be a path, bytes, an open file, a score or song of partitura, music21, mido, "
        f"pretty_midi or symusic, a table of notes or a Piece, not {type(source).__name__}"
    )
