"""Recipes that convert what they fetch: analyses to tables, and lead sheets to label files.

The pinned commit says which files are meant. Each piece must also have about as many notes as its
manifest says, and labels that fit them, so that a wrong file or a wrong movement is noticed.
"""

import math
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter
from pathlib import Path, PurePosixPath

import numpy as np
from lxml import etree

from segcrf._formats.dcml.labels import dcml_reference
from segcrf._formats.dcml.notes import Table, dcml_piece
from segcrf._formats.labels.evidence import share_in_chords
from segcrf._formats.musicxml.labels import harmony_reference
from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.read import read_file
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.source import ScoreFile
from segcrf._learning.corpora.alignment import aligned_analysis
from segcrf._learning.corpora.manifest import Files, manifest_rows, one_by_one, tsv
from segcrf._learning.corpora.tables import table_files
from segcrf._learning.corpora.upstream import DownloadError, NotFoundError, Upstream
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError, SegcrfWarning

_Row = dict[str, str]

_PLAIN_CHORDS = build_vocabulary("maj,min,dim,aug,sevenths")
# Readers differ in what they make of ties, tremolos and cue notes.
_NOTES_TOLERANCE = 0.15
_LEAST_FIT = 0.45


def plain_chord(chord: Chord) -> Chord | None:
    """Return the triad, seventh or augmented sixth that `chord` reduces to, if there is one."""
    if chord.quality in AUGMENTED_SIXTHS:
        return replace(chord, degrees=())
    label = label_of(chord, _PLAIN_CHORDS)
    if label is None:
        return None
    return replace(chord, quality=_PLAIN_CHORDS.qualities[label // 12].name, degrees=())


def dcml_tables(upstream: Upstream) -> Files:
    """Convert a DCML corpus. Its metadata, which names the analysts, comes along."""

    def table(kind: str, row: _Row) -> Table:
        path = f"{kind}/{row['piece']}.{kind}.tsv"
        return Table(decode_text(upstream.file(path, None), path), path)

    def convert(row: _Row) -> Files:
        notes, measures, octave_lines = table("notes", row), table("measures", row), None
        with suppress(NotFoundError):
            octave_lines = table("chords", row)
        piece, (text, name) = dcml_piece(notes, measures, octave_lines), table("harmonies", row)
        return _tables(upstream, row, dcml_reference(text, piece, name, plain=True))

    yield from _each(upstream, convert)
    yield "metadata.tsv", upstream.file("metadata.tsv", None)


def romantext_tables(upstream: Upstream) -> Files:
    """Convert analyses of When in Rome. Each comes along, since it names its analysts."""

    @lru_cache(maxsize=1)
    def score(path: str) -> Piece:
        data = upstream.file(path, None, upstream.corpus.scores)
        return read_file(_score_file(path, data), parser="direct")

    def convert(row: _Row) -> Files:
        path = PurePosixPath("Corpus", row["analysis"])
        analysis = upstream.file(str(path), None)
        piece = score(row["score"] or str(path.with_name("score.mxl")))
        if row["movement"]:
            piece = movement(piece, int(row["movement"]))
        yield from _tables(upstream, row, aligned_analysis(decode_text(analysis, str(path)), piece))
        yield f"{row['piece']}.rntxt", analysis

    return _each(upstream, convert)


def lead_sheets(upstream: Upstream) -> Files:
    """Take OpenEWLD's songs by title, and of two with one title that with the right notes."""
    by_title: dict[str, list[ScoreFile]] = {}
    for path, data in upstream.archive(re.compile(r"dataset/.*\.mxl|LICENSE").fullmatch):
        if path == "LICENSE":
            yield path, data
        else:
            title = re.sub("[^a-z0-9]+", "-", PurePosixPath(path).stem.lower()).strip("-")
            by_title.setdefault(title, []).append(_score_file(path, data))

    def convert(row: _Row) -> Files:
        versions = [
            (_notes_off(read_file(f, parser="direct"), row), f)
            for f in by_title.get(row["piece"], ())
        ]
        off, file = min(versions, key=itemgetter(0), default=(math.inf, None))
        if file is None or off > _NOTES_TOLERANCE:
            raise upstream.mismatch(row["piece"])
        root = parse_musicxml(file)
        chords = harmony_reference(root, read_file(file, parser="direct"), file.name).annotations
        yield f"{row['piece']}.musicxml", etree.tostring(root)
        yield f"{row['piece']}.lab", tsv((f"{a:.4f}", f"{b:.4f}", c.harte) for a, b, c in chords)

    yield from _each(upstream, convert)


def _each(upstream: Upstream, convert: Callable[[_Row], Files]) -> Files:
    """Convert every piece. A few that fail their checks are left out with a warning."""
    allowance = len(manifest_rows(upstream.corpus.name)) // 10
    for row in one_by_one(upstream):
        try:
            yield from list(convert(row))
        except ReadError as error:
            if isinstance(error, DownloadError) or not allowance:
                raise
            allowance -= 1
            warnings.warn(f"{error}; {row['piece']} is left out", SegcrfWarning, stacklevel=2)


def movement(piece: Piece, number: int) -> Piece:
    """Return a movement, from 1, of a score whose measure numbers start again with each."""
    measures = piece.measures
    numbers, is_upbeat = measures["number"], measures["missing_ticks"] > 0
    firsts = np.flatnonzero((numbers[1:] <= 1) & (numbers[:-1] > 1)) + 1
    firsts -= (numbers[firsts] == 1) & is_upbeat[firsts - 1] & ~is_upbeat[firsts]
    if number > len(firsts) + 1:
        raise ReadError(f"{piece.name}: has no movement {number}")
    chosen = np.split(measures, firsts)[number - 1].copy()
    start, end = [0, *measures["start_tick"][firsts].tolist(), np.inf][number - 1 : number + 1]
    notes = piece.notes[(piece.notes["onset_tick"] >= start) & (piece.notes["onset_tick"] < end)]
    if not len(notes):
        raise ReadError(f"{piece.name}: has no notes in movement {number}")
    chosen["start_tick"] -= start
    notes["onset_tick"] -= start
    notes["end_tick"] -= start
    return Piece(
        name=piece.name,
        notes=notes,
        ticks_per_quarter=piece.ticks_per_quarter,
        measures=chosen,
        tempos=piece.tempos[:1],
        part_names=piece.part_names,
    )


def _score_file(path: str, data: bytes) -> ScoreFile:
    return ScoreFile(path, Path(path), "musicxml", data)


def _notes_off(piece: Piece, row: _Row) -> float:
    return abs(len(piece.notes) / int(row["n_notes"]) - 1)


def _tables(upstream: Upstream, row: _Row, annotated: AnnotatedPiece) -> Files:
    piece = annotated.piece
    reduced = ((annotation, plain_chord(annotation.chord)) for annotation in annotated.annotations)
    chords = tuple(annotation._replace(chord=chord) for annotation, chord in reduced if chord)
    if _notes_off(piece, row) > _NOTES_TOLERANCE or share_in_chords(piece, chords) < _LEAST_FIT:
        raise upstream.mismatch(row["piece"])
    name = re.sub(r"[^\w.-]+", "_", row["piece"], flags=re.ASCII)
    return table_files(name, replace(annotated, annotations=chords))
