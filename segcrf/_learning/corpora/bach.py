"""BaCh: 60 chorales in event XML, and the ten folds that the paper's authors used.

The files list 5,670 events. Cutting the pieces gives those, and 16 rests inside segments, for
which the files have no event. The silence that pads a pickup is unlabelled.
"""

from collections.abc import Iterable
from pathlib import Path

from segcrf._formats.event_xml import read_event_xml
from segcrf._formats.reading.source import load_file
from segcrf._learning.corpora.selection import find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece


def load(
    root: Path,
    *,
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the chorales, in order of name."""
    return load_chosen(
        _files(root), _load_one, title="bach", names=names, limit=limit, progress=progress
    )


def folds(root: Path) -> list[list[int]]:
    """Return the test pieces of each fold, as indices into what ``load(root)`` returns."""
    index = {path.name: position for position, path in enumerate(_files(root).values())}
    rows = [line.split() for line in (root / "folds.tsv").read_text().splitlines()[1:]]
    return [
        sorted(index[name] for name, number in rows if int(number) == fold) for fold in range(1, 11)
    ]


def _files(root: Path) -> dict[str, Path]:
    return find_files(root, "*annotated_events.xml", "bach")


def _load_one(path: Path) -> AnnotatedPiece:
    return read_event_xml(load_file(path))
