"""Read a table of DCML's harmonies, and place its chords and keys on a piece."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from segcrf._formats.dcml.chords import Changes, parse_dcml_chord
from segcrf._formats.dcml.relative_keys import relative_key
from segcrf._formats.dcml.rows import Row, fraction, has_columns, table_rows
from segcrf._formats.labels.evidence import share_in_chords
from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.timeline import Mark, Skipped, between_marks, end_of
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.scales import SHARP, Scale, sharps_in
from segcrf._music.chords.spelling import note_fifths
from segcrf._music.key import key_of
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError

_COLUMNS = ("chord", "globalkey", "localkey")
_GLOBAL_KEY = re.compile(r"([A-Ga-g])(#{0,2}|b{1,2})")
_UNLABELLED = "@none"
_SILENT_END_QUARTERS = 8


def is_dcml_harmonies(text: str) -> bool:
    """Return whether a text opens with the columns of DCML's expanded harmonies."""
    return has_columns(text, _COLUMNS)


def dcml_reference(text: str, piece: Piece, name: str, *, plain: bool = False) -> AnnotatedPiece:
    """Return `piece` with the chords and local keys of the table. Each lasts until the next.

    If the table's measure counts and its quarter beats disagree, the notes decide between them.
    `plain` leaves out all changes in parentheses.
    """
    rows = [row for row in table_rows(text, name, _COLUMNS) if row.text("chord")]
    scales = [_local_key(row) for row in rows]
    skipped = Skipped(name)
    chords = [
        skipped.attempt(f"line {row.line}", _chord, row, scale, plain)
        for row, scale in zip(rows, scales, strict=True)
    ]
    end = end_of(piece)
    readings = {
        times: between_marks(map(Mark, times, chords), end) for times in _timings(rows, piece)
    }
    if not readings:
        raise ReadError(
            f"{name}: its labels cannot be placed on {piece.name}: they need mc and mc_onset "
            "within its measures, or quarterbeats"
        )
    times = max(readings, key=lambda each: share_in_chords(piece, readings[each]))
    for row, time in zip(rows, times, strict=True):
        if time > end + _SILENT_END_QUARTERS:
            skipped.add(f"line {row.line}", "the notes have ended before it")
    skipped.report(readings[times])
    keys = keys_between(map(KeyChange, times, map(key_of, scales)), end)
    return AnnotatedPiece(piece, readings[times], keys)


def _chord(row: Row, key: Scale, plain: bool) -> Chord | None:
    """Read a row's chord. segcrf's own rows mean a suspended chord, or no chord, as it stands."""
    is_own = row.text("annotator") == "segcrf"
    if row.text("chord") == _UNLABELLED:
        return SILENCE if is_own else None
    changes: Changes = "none" if plain else "all" if is_own else "harmonic"
    return parse_dcml_chord(row.text("chord"), key, changes)


def _local_key(row: Row) -> Scale:
    home = row.value("globalkey", _global_key)
    return row.value("localkey", partial(relative_key, key=home))


def _global_key(text: str) -> Scale:
    match = _GLOBAL_KEY.fullmatch(text)
    if match is None:
        raise ValueError(text)
    return Scale(note_fifths(match[1].upper()) + SHARP * sharps_in(match[2]), match[1].islower())


def _timings(rows: Sequence[Row], piece: Piece) -> Iterator[tuple[float, ...]]:
    """Yield the quarter of every row, in each way that the table's columns allow."""
    if all(row.text("mc") and row.text("mc_onset") for row in rows):
        counts, ticks = [row.value("mc", int) for row in rows], piece.measures["start_tick"]
        if all(1 <= count <= len(ticks) for count in counts):
            starts = (Fraction(int(ticks[count - 1]), piece.ticks_per_quarter) for count in counts)
            onsets = (row.quarters("mc_onset") for row in rows)
            yield tuple(float(start + onset) for start, onset in zip(starts, onsets, strict=True))
    # The second column skips first endings, and is empty within them.
    for column in ("quarterbeats_all_endings", "quarterbeats"):
        if all(row.text(column) for row in rows):
            yield tuple(float(row.value(column, fraction)) for row in rows)
            return
