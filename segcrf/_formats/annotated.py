"""Read a piece together with its chords and keys, wherever they are kept."""

import dataclasses
import os
import warnings
from pathlib import Path
from typing import NamedTuple

from segcrf._formats.dcml.layout import is_dcml_notes, read_dcml_notes, table_beside
from segcrf._formats.embedded_labels import has_written_chords, notes_alone, with_own_chords
from segcrf._formats.label_files import check_time, load_text, read_label_file
from segcrf._formats.label_places import (
    FOLDER_TABLES,
    KEYS_SUFFIX,
    Author,
    author_of,
    files_beside,
    labels_beside,
)
from segcrf._formats.labels.evidence import share_in_chords
from segcrf._formats.midi.answer_track import question_answer_track
from segcrf._formats.read import check_parser
from segcrf._formats.reading.parts import Parts, Wanted, wanted_parts, with_parts
from segcrf._formats.reading.source import ScoreFile, load_bytes, load_file
from segcrf._formats.tables.labels import LabelFile
from segcrf._formats.tables.rows import TimeUnit, parse_table
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.piece import Piece
from segcrf._support.defaults import Parser
from segcrf._support.errors import ArgumentError, ReadError, SegcrfWarning
from segcrf._support.files import StrPath
from segcrf._support.record import Records

# Chords that belong to their music hold some 90% of what sounds, and chords by chance some 35%.
_POOR_FIT, _ENOUGH_TO_JUDGE = 0.45, 6


class NoLabelsError(ReadError):
    """A piece is sound, but nobody has given it chords."""


class ChosenLabels(SegcrfWarning):
    """A score has labels in several places, and one of them was taken."""


class OwnLabels(SegcrfWarning):
    """The only labels of a score are segcrf's own output."""


class _Reading(NamedTuple):
    parts: Wanted
    parser: Parser
    time: TimeUnit | None


def read_annotated(
    path: StrPath,
    labels: StrPath | None = None,
    *,
    parts: Parts = None,
    time: TimeUnit | None = None,
    parser: Parser = "partitura",
) -> AnnotatedPiece:
    """Read a piece and its reference chords, for `segcrf.train` and `segcrf.evaluate`.

    Parameters
    ----------
    path : path
        A MusicXML, **kern or MIDI file, a file of the BaCh corpus, or a table of DCML's notes.
    labels : path, optional
        A .lab, CSV, TSV or RomanText file. By default the one beside `path` with the same name;
        failing that, the chords in `path` itself: MusicXML's chord symbols, a ``**harm`` or
        ``**mxhm`` spine, or a MIDI track named ``chords``, which then does not count as music.
        Labels that segcrf wrote come last. Keys are read from the same place, or from a
        ``.keys.lab`` file beside it.
    parts : str, int or a sequence of them, optional
        The parts whose notes to keep, as in `segcrf.read`. Chords are taken from any part.
    time : {"seconds", "quarters"}, optional
        The unit of the times in `labels`, where no header states it. If it is left out, the notes
        must leave no doubt.
    parser : {"partitura", "direct"}
        As for `segcrf.read`.

    Returns
    -------
    AnnotatedPiece

    Raises
    ------
    ReadError
        If a file cannot be read, no chords are found, or the unit of time is in doubt.

    Warns
    -----
    SegcrfWarning
        If there were several files to choose from, if the unit was inferred, if the chords hardly
        fit the notes, or if some labels cannot be read. Their stretches stay unlabelled.
    """
    check_time(time)
    if not isinstance(path, str | os.PathLike):
        raise ArgumentError(f"path must be the path of a file, not {type(path).__name__}")
    reading = _Reading(wanted_parts(parts), check_parser(parser), time)
    if is_dcml_notes(Path(path)):
        annotated, unit = _from_dcml(Path(path), labels, reading)
    elif labels is None:
        annotated, unit = _found_labels(load_file(path), Path(path), reading)
    else:
        annotated, unit = _with_file(
            notes_alone(load_file(path), reading.parts, parser), labels, reading
        )
    annotated = _with_keys_beside(annotated, Path(labels or path), time or unit)
    _question_a_poor_fit(annotated)
    return annotated


def _from_dcml(notes: Path, labels: StrPath | None, reading: _Reading) -> LabelFile:
    found = table_beside(notes, "harmonies") if labels is None else labels
    if found is None:
        load_bytes(notes)  # a file that is missing is another error
        raise NoLabelsError(f"{notes}: has no table of harmonies beside it or in ../harmonies")
    return _with_file(with_parts(read_dcml_notes(notes), reading.parts), found, reading)


def _found_labels(file: ScoreFile, score: Path, reading: _Reading) -> LabelFile:
    """Read the best of a score's labels: a file beside it, its own, and last what segcrf wrote."""
    records = Records()
    authors = {path: author_of(path, records) for path in _candidates(score)}
    files = sorted(authors, key=authors.__getitem__)
    if not files or authors[files[0]] is Author.SEGCRF:
        annotated = with_own_chords(file, reading.parts, reading.parser)
        if annotated.annotations:
            _name_the_choice(file, "the chords inside it", files)
            return LabelFile(annotated)
    if not files:
        raise NoLabelsError(
            f"{file.name}: holds no chords, and there is no {score.stem}.lab, .csv, .tsv or .rntxt"
            " beside it"
        )
    found = _with_file(notes_alone(file, reading.parts, reading.parser), files[0], reading)
    _name_the_choice(file, str(files[0]), files[1:])
    if authors[files[0]] is Author.SEGCRF:
        _warn(f"{files[0]}: is taken as the reference, but segcrf wrote it", OwnLabels)
    elif has_written_chords(file):
        _warn(f"{file.name}: its own chords are passed over for those of {files[0]}")
    return found


def _candidates(score: Path) -> list[Path]:
    """Return the files of labels that are named like `score`, and the tables that list it."""
    named = labels_beside(score)
    for path in map(score.with_name, FOLDER_TABLES):
        if path.is_file() and path not in named:
            try:
                rows = parse_table(load_text(path), str(path)).rows
            except ReadError:
                if not named:
                    raise
            else:
                named += [path] * any(row.piece == score.stem for row in rows)
    return named


def _name_the_choice(file: ScoreFile, chosen: str, others: list[Path]) -> None:
    if others:
        passed = ", ".join(path.name for path in others)
        _warn(f"{file.name}: the reference is {chosen}, not {passed}", ChosenLabels)


def _with_file(piece: Piece, labels: StrPath, reading: _Reading) -> LabelFile:
    found = read_label_file(labels, piece, reading.time)
    if not found.labels.annotations:
        raise ReadError(f"{os.fspath(labels)}: gives no chord to any of the notes of {piece.name}")
    if reading.parts is None:
        question_answer_track(piece)
    return found


def _with_keys_beside(
    annotated: AnnotatedPiece, path: Path, time: TimeUnit | None
) -> AnnotatedPiece:
    """Add the keys of a ``.keys.lab``, unless the labels have their own."""
    for keys in () if annotated.keys else files_beside(path, [KEYS_SUFFIX]):
        try:
            found = read_label_file(keys, annotated.piece, time).labels.keys
            return dataclasses.replace(annotated, keys=found)
        except ReadError as error:
            _warn(f"{error}; the keys are left out")
    return annotated


def _question_a_poor_fit(annotated: AnnotatedPiece) -> None:
    chords = [each for each in annotated.annotations if each.chord.root is not None]
    fit = share_in_chords(annotated.piece, chords) if len(chords) >= _ENOUGH_TO_JUDGE else 1.0
    if fit < _POOR_FIT:
        _warn(
            f"{annotated.piece.name}: only {fit:.0%} of what sounds belongs to its chords;"
            " they may be mistimed, in another key or of another piece"
        )


def _warn(message: str, kind: type[SegcrfWarning] = SegcrfWarning) -> None:
    warnings.warn(message, kind, stacklevel=3)
