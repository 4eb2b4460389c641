"""One way in for every kind of source."""

import dataclasses
import os
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.kern.notes import read_kern
from segcrf._formats.midi.notes import read_midi
from segcrf._formats.musicxml.notes import read_musicxml
from segcrf._formats.objects.note_arrays import read_note_array
from segcrf._formats.objects.partitura_scores import read_object
from segcrf._formats.reading.parts import Parts, Wanted, wanted_parts, with_parts
from segcrf._formats.reading.source import ScoreFile, load_file
from segcrf._music.piece import Piece
from segcrf._support.defaults import PARSERS, Parser
from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath


class PartituraObject(Protocol):
    """A partitura Score, Part, PartGroup, Performance or PerformedPart."""

    def note_array(self, *args: Any, **kwargs: Any) -> Any: ...


Source = StrPath | Piece | NDArray[np.void] | PartituraObject

_READERS: dict[str, Callable[[ScoreFile, Wanted, Parser], Piece]] = {
    "kern": read_kern,
    "midi": lambda file, wanted, _: read_midi(file, wanted),
    "musicxml": read_musicxml,
}


def read(source: Source, *, parts: Parts = None, parser: Parser = "partitura") -> Piece:
    """Read the sounding notes of a piece, with its measures and tempo.

    Parameters
    ----------
    source : path, partitura object, note array or Piece
        A MusicXML (plain or compressed), **kern or MIDI file, whose format is told from its
        content; a partitura Score, Part, Performance or PerformedPart; a note array with the
        fields ``pitch`` and ``onset_quarter`` and ``duration_quarter``, or the same in ``_beat``
        or ``_sec``; or a Piece, which is returned as it is.
    parts : str, int or a sequence of them, optional
        The parts, spines or tracks to keep, by name or by number from 1. All by default.
    parser : {"partitura", "direct"}
        Both give the same piece. ``direct`` is faster, and never imports partitura.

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
    if isinstance(source, str | os.PathLike):
        return read_file(load_file(source), parts=wanted, parser=parser)
    if isinstance(source, np.ndarray):
        return read_note_array(source, wanted)
    return read_object(source, wanted)


def read_file(file: ScoreFile, *, parts: Parts = None, parser: Parser = "partitura") -> Piece:
    """Read a file that is already loaded."""
    piece = _READERS[file.format](file, wanted_parts(parts), check_parser(parser))
    return dataclasses.replace(piece, path=file.path)


def check_parser(parser: Parser) -> Parser:
    """Return a caller's `parser`, if there is one of that name."""
    if parser not in PARSERS:
        raise ArgumentError(f"parser must be {' or '.join(map(repr, PARSERS))}, not {parser!r}")
    return parser
