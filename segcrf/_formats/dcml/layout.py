"""Find the tables of one piece in a DCML corpus, which keeps a folder for each kind of table.

The notes of a piece ``NAME`` are ``notes/NAME.notes.tsv``, or in older corpora ``notes/NAME.tsv``.
Its other tables may also lie beside them.
"""

import os
from dataclasses import replace
from pathlib import Path

from segcrf._formats.dcml.notes import Table, dcml_piece
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.source import load_bytes
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError


def is_dcml_notes(path: Path) -> bool:
    """Return whether a file is named as a table of notes is."""
    is_in_notes = Path(os.path.abspath(path)).parent.name == "notes"
    return path.name.endswith(".notes.tsv") or (is_in_notes and path.suffix == ".tsv")


def table_beside(notes: Path, kind: str) -> Path | None:
    """Return the piece's table of a `kind`, such as ``harmonies``, if it has one."""
    name = notes.name.removesuffix(".tsv").removesuffix(".notes")
    folder = Path(os.path.normpath(notes.parent / os.pardir / kind))
    places = (notes.with_name(f"{name}.{kind}.tsv"), folder / f"{name}.{kind}.tsv")
    return next(filter(os.path.isfile, (*places, folder / f"{name}.tsv")), None)


def read_dcml_notes(path: Path) -> Piece:
    """Read a table of notes, with the measures that belong to it."""
    notes = _table(path)
    measures, chords = table_beside(path, "measures"), table_beside(path, "chords")
    if measures is None:
        raise ReadError(f"{path}: has no table of measures beside it or in a folder ../measures")
    piece = dcml_piece(notes, _table(measures), _table(chords) if chords else None)
    return replace(piece, path=path)


def _table(path: Path) -> Table:
    return Table(decode_text(load_bytes(path), str(path)), str(path))
