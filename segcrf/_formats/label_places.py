"""Where a score's labels may lie, and who wrote a file that lies there."""

import os
import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from pathlib import Path

from segcrf._support.defaults import MUSIC_EXTENSIONS
from segcrf._support.record import Records, digest

LABEL_SUFFIXES = (".lab", ".csv", ".tsv", ".rntxt")
KEYS_SUFFIX = ".keys.lab"
FOLDER_TABLES = ("chords.tsv", "chords.csv")

_WHEN_IN_ROME_SCORE, _WHEN_IN_ROME_ANALYSIS = "score", "analysis.txt"
_DCML_SUFFIX = ".harmonies.tsv"
_GUARDED_SUFFIXES = (*LABEL_SUFFIXES, ".jams", ".txt")
# How segcrf's CSV, RomanText and DCML tables begin, also once a spreadsheet has saved them.
_SIGNATURE = re.compile(
    rb"\A\W*file\W+measure\W+beat\W.*harte.*confidence"
    rb"|^Analyst: *segcrf"
    rb"|\A.*\tannotator.*\n.*\tsegcrf\b",
    re.MULTILINE,
)


class Author(IntEnum):
    """Who a file of labels is from, the best reference first."""

    OTHER = 0
    SEGCRF_EDITED = 1
    SEGCRF = 2


def files_beside(score: Path, suffixes: Iterable[str]) -> list[Path]:
    """Return the files that are named like `score` but for one of the suffixes."""
    found = []
    for suffix in suffixes:
        spellings = (score.with_name(score.stem + each) for each in (suffix, suffix.upper()))
        found += [path for path in spellings if path != score and os.path.isfile(path)][:1]  # noqa: PTH113
    return found


def labels_beside(score: Path) -> list[Path]:
    """Return the files of labels that belong to `score` by their name."""
    found = files_beside(score, (*LABEL_SUFFIXES, _DCML_SUFFIX))
    analysis = score.with_name(_WHEN_IN_ROME_ANALYSIS)
    return found + [analysis] * (score.stem == _WHEN_IN_ROME_SCORE and analysis.is_file())


def is_place_of_labels(path: Path) -> bool:
    """Return whether a file at `path` would be the labels of a score in its folder."""
    if path.suffix.lower() not in _GUARDED_SUFFIXES:
        return False
    return next(_scores_labelled_by(path), None) is not None


def author_of(path: Path, records: Records) -> Author:
    """Tell from the folder's record, or else from how the file begins."""
    try:
        content = path.read_bytes()
    except OSError:
        return Author.OTHER
    if entry := records.entry(path):
        return Author.SEGCRF if entry.content == digest(content) else Author.SEGCRF_EDITED
    return Author.SEGCRF if _SIGNATURE.search(content[:2000]) else Author.OTHER


def _scores_labelled_by(path: Path) -> Iterator[Path]:
    if path.name in FOLDER_TABLES:
        yield from (each for each in path.parent.glob("*") if _is_music(each))
    stems = {path.stem, path.name.removesuffix(KEYS_SUFFIX).removesuffix(_DCML_SUFFIX)}
    if path.name == _WHEN_IN_ROME_ANALYSIS:
        stems.add(_WHEN_IN_ROME_SCORE)
    for stem in stems:
        yield from files_beside(path.with_name(stem + path.suffix), MUSIC_EXTENSIONS)
    if _is_music(whole := path.with_suffix("")) and whole.is_file():  # a.mid.lab
        yield whole


def _is_music(path: Path) -> bool:
    return path.suffix.lower() in MUSIC_EXTENSIONS
