"""Gather annotated pieces from files and folders."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from segcrf._formats.annotated import ChosenLabels, NoLabelsError, OwnLabels, read_annotated
from segcrf._formats.dcml.layout import is_dcml_notes
from segcrf._formats.label_files import check_time
from segcrf._formats.labels.time_unit import InferredUnit
from segcrf._formats.midi.answer_track import AnswerHeard
from segcrf._formats.reading.parts import Parts, wanted_parts
from segcrf._formats.tables.rows import TimeUnit
from segcrf._music.annotated import AnnotatedPiece
from segcrf._support.defaults import MUSIC_EXTENSIONS, Parser
from segcrf._support.errors import ReadError, SegcrfWarning
from segcrf._support.files import StrPath
from segcrf._support.plurals import counted
from segcrf._support.progress import progress_bar

_TOLD_ONCE = (AnswerHeard, ChosenLabels, OwnLabels)


def read_annotated_folder(
    paths: StrPath | Iterable[StrPath],
    *,
    parts: Parts = None,
    time: TimeUnit | None = None,
    progress: bool = False,
    on_error: Callable[[ReadError], object] | None = None,
    parser: Parser = "partitura",
) -> list[AnnotatedPiece]:
    """Read each file, and the scores at any depth of each folder, as `read_annotated` does.

    A file counts once, however often it is named. Scores in a folder that have no chords are left
    out with one warning. The error of any other file that cannot be read is raised, or else given
    to `on_error`. It is an error too if no piece is left.
    """
    check_time(time)
    given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    files, wanted = _files(given), wanted_parts(parts)
    pieces, unlabelled = [], []
    with (
        _one_warning_of_a_kind(),
        progress_bar("reading", unit="files", shown=progress, total=len(files)) as bar,
    ):
        for file in files:
            try:
                pieces.append(read_annotated(file, parts=wanted, time=time, parser=parser))
            except ReadError as error:
                if isinstance(error, NoLabelsError) and file not in given:
                    unlabelled.append(file)
                elif on_error is None:
                    raise
                else:
                    on_error(error)
            bar.update()
    if not pieces:
        place = ", ".join(map(str, given[:3])) + (", ..." if len(given) > 3 else "")
        raise ReadError(f"{place or 'paths'}: no score with chords in it or beside it was read")
    if unlabelled:
        others = f", like {len(unlabelled) - 1} more" if len(unlabelled) > 1 else ""
        message = f"{unlabelled[0]}: has no chords and is left out{others}"
        warnings.warn(message, SegcrfWarning, stacklevel=2)
    return pieces


def _files(paths: Iterable[Path]) -> list[Path]:
    files: dict[str, Path] = {}
    for path in paths:
        for file in _scores_in(path) if os.path.isdir(path) else [path]:
            files.setdefault(os.path.realpath(file), file)
    return list(files.values())


def _scores_in(folder: Path) -> Iterator[Path]:
    """Yield the scores in order of name, passing over hidden files and folders."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            is_score = name.lower().endswith(MUSIC_EXTENSIONS) or is_dcml_notes(Path(parent, name))
            if is_score and not name.startswith("."):
                yield Path(parent, name)


@contextmanager
def _one_warning_of_a_kind() -> Iterator[None]:
    """Hold warnings back, and then give those that a whole folder tends to share only once."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SegcrfWarning)
            yield
    finally:
        inferred = [each.message for each in caught if isinstance(each.message, InferredUnit)]
        for each in caught:
            if not isinstance(each.message, (InferredUnit, *_TOLD_ONCE)):
                warnings.warn(each.message, stacklevel=4)
        for kind in _TOLD_ONCE:
            if alike := [each.message for each in caught if isinstance(each.message, kind)]:
                others = f"; likewise for {counted(len(alike) - 1, 'more score')}"
                warnings.warn(f"{alike[0]}{others * (len(alike) > 1)}", kind, stacklevel=4)
        for unit, count in Counter(each.unit for each in inferred).items():
            name = next(each.name for each in inferred if each.unit == unit)
            name += f" and {count - 1} more" if count > 1 else ""
            warnings.warn(InferredUnit(name, unit), stacklevel=4)
