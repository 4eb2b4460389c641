"""Kostka-Payne: 46 excerpts from a textbook as MIDI, with all their labels in ``chords.tsv``."""

from collections.abc import Iterable
from pathlib import Path

from segcrf._formats.label_files import load_text
from segcrf._formats.read import read
from segcrf._formats.tables.labels import table_annotations
from segcrf._formats.tables.rows import parse_table
from segcrf._learning.corpora.selection import find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS

LABELS = "chords.tsv"

# The labels of ex14a stand one to a beat, in the right order. These are the onsets, in quarters,
# that a model found for them in the notes. The corpus's makers have not checked them.
_EX14A_ONSETS = (
    *(0, 1, 2, 3, 4, 5.5, 7, 8, 9, 10, 13, 14, 16, 17, 18, 18.5),
    *(19, 20, 21.5, 22, 23, 24, 26.5, 27, 27.5, 28, 30, 31, 32, 33, 34, 35),
)


def load(
    root: Path,
    *,
    augmented_sixths: bool = True,
    retime_ex14a: bool = False,
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the 46 excerpts in order of name, or the 36 without `augmented_sixths`.

    The labels of ex14a are mistimed. They are left so unless `retime_ex14a` is set, because the
    better times are not the makers' own.
    """
    files, labels = find_files(root, "ex*.mid", "kostka-payne"), str(root / LABELS)
    table = parse_table(load_text(labels), labels)
    if retime_ex14a:
        onsets = iter(_EX14A_ONSETS)
        rows = [
            r._replace(start=next(onsets), end=None) if r.piece == "ex14a" else r
            for r in table.rows
        ]
        table = table._replace(rows=rows)
    if not augmented_sixths:
        for row in table.rows:
            if any(kind in row.label.lower() for kind in AUGMENTED_SIXTHS):
                files.pop(str(row.piece), None)

    def load_one(path: Path) -> AnnotatedPiece:
        piece = read(path)
        return AnnotatedPiece(piece, table_annotations(table, piece, labels, "quarters"))

    return load_chosen(
        files, load_one, title="kostka-payne", names=names, limit=limit, progress=progress
    )
