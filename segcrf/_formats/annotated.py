"""Read a piece together with its chords, wherever they are kept."""

import os
import warnings
from pathlib import Path

from segcrf._formats.event_xml import is_event_xml, read_event_xml
from segcrf._formats.kern.labels import has_chord_spine, humdrum_annotations
from segcrf._formats.label_files import check_time, load_text, read_labels
from segcrf._formats.labels.evidence import share_in_chords
from segcrf._formats.midi.labels import chord_track_annotations, find_chord_track, read_music
from segcrf._formats.midi.notes import midi_part_names
from segcrf._formats.musicxml.labels import harmony_annotations
from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.read import read_file
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.parts import Parts, wanted_parts, with_parts
from segcrf._formats.reading.source import ScoreFile, load_file
from segcrf._formats.tables.rows import TimeUnit, parse_table
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError, ReadError, SegcrfWarning
from segcrf._support.files import StrPath

LABEL_SUFFIXES = (".lab", ".csv", ".tsv", ".rntxt")
_FOLDER_TABLES = ("chords.tsv", "chords.csv")
# Chords that belong to their music hold some 90% of what sounds, and chords by chance some 35%.
_POOR_FIT, _ENOUGH_TO_JUDGE = 0.45, 6


class NoLabelsError(ReadError):
    """A piece is sound, but nobody has given it chords."""


def read_annotated(
    path: StrPath,
    labels: StrPath | None = None,
    *,
    parts: Parts = None,
    time: TimeUnit | None = None,
) -> AnnotatedPiece:
    """Read a piece and its reference chords, for `segcrf.train` and `segcrf.evaluate`.

    Parameters
    ----------
    path : path
        A MusicXML, **kern or MIDI file, or a file of the BaCh corpus.
    labels : path, optional
        A .lab, CSV, TSV or RomanText file. By default the one beside `path` with the same name;
        failing that, the chords in `path` itself: MusicXML's chord symbols, a ``**harm`` or
        ``**mxhm`` spine, or a MIDI track named ``chords``, which never counts as music.
    parts : str, int or a sequence of them, optional
        The parts whose notes to keep, as in `segcrf.read`. Chords are taken from any part.
    time : {"seconds", "quarters"}, optional
        The unit of the times in `labels`, where no header states it. If it is left out, the notes
        must leave no doubt.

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
        If the unit was inferred, if the chords hardly fit the notes, or if some labels cannot be
        read. Their stretches stay unlabelled.
    """
    check_time(time)
    if not isinstance(path, str | os.PathLike):
        raise ArgumentError(f"path must be the path of a file, not {type(path).__name__}")
    file = load_file(path)
    found = labels if labels is not None else _labels_beside(file.path)
    if found is None:
        annotated = _with_own_chords(file, parts)
    else:
        piece = _notes_alone(file, parts)
        annotated = AnnotatedPiece(piece, read_labels(found, piece, time=time))
        if labels is None and _has_own_chords(file):
            _warn(f"{file.name}: its own chords are passed over for those of {found}")
    if annotated.annotations:
        _question_a_poor_fit(annotated)
        return annotated
    if found is not None:
        raise ReadError(f"{os.fspath(found)}: gives no chord to any of the notes of {file.name}")
    raise NoLabelsError(
        f"{file.name}: holds no chords, and there is no {file.path.stem}.lab, .csv, .tsv or .rntxt"
        " beside it"
    )


def _labels_beside(score: Path) -> Path | None:
    """Return the file of labels that is named like `score`, or its folder's table that lists it."""
    named = [score.with_suffix(s) for suffix in LABEL_SUFFIXES for s in (suffix, suffix.upper())]
    if score.stem == "score":  # as in When in Rome
        named.append(score.with_name("analysis.txt"))
    for path in named:
        if path != score and path.is_file():
            return path
    for path in map(score.with_name, _FOLDER_TABLES):
        if path.is_file():
            rows = parse_table(load_text(path), str(path)).rows
            if any(row.piece == score.stem for row in rows):
                return path
    return None


def _notes_alone(file: ScoreFile, parts: Parts) -> Piece:
    if is_event_xml(file):
        return with_parts(read_event_xml(file).piece, wanted_parts(parts))
    return read_music(file, parts)[0] if file.format == "midi" else read_file(file, parts=parts)


def _has_own_chords(file: ScoreFile) -> bool:
    if file.format == "midi":
        return find_chord_track(midi_part_names(file)) is not None
    if file.format == "kern":
        return has_chord_spine(decode_text(file.data, file.name))
    return is_event_xml(file) or parse_musicxml(file).find(".//harmony") is not None


def _with_own_chords(file: ScoreFile, parts: Parts) -> AnnotatedPiece:
    annotations: tuple[Annotation, ...]
    if is_event_xml(file):
        whole = read_event_xml(file)
        piece, annotations = with_parts(whole.piece, wanted_parts(parts)), whole.annotations
    elif file.format == "midi":
        piece, track = read_music(file, parts)
        annotations = () if track is None else chord_track_annotations(file, track, piece)
    elif file.format == "kern":
        piece = read_file(file, parts=parts)
        annotations = humdrum_annotations(decode_text(file.data, file.name), piece, file.name)
    else:
        piece = read_file(file, parts=parts)
        annotations = harmony_annotations(parse_musicxml(file), piece, file.name)
    return AnnotatedPiece(piece, annotations)


def _question_a_poor_fit(annotated: AnnotatedPiece) -> None:
    chords = [each for each in annotated.annotations if each.chord.root is not None]
    fit = share_in_chords(annotated.piece, chords) if len(chords) >= _ENOUGH_TO_JUDGE else 1.0
    if fit < _POOR_FIT:
        _warn(
            f"{annotated.piece.name}: only {fit:.0%} of what sounds belongs to its chords;"
            " they may be mistimed, in another key or of another piece"
        )


def _warn(message: str) -> None:
    warnings.warn(message, SegcrfWarning, stacklevel=3)
