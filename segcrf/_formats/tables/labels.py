"""Make chords and keys of the rows of a .lab, CSV or TSV file."""

import contextlib
import warnings
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.time_unit import (
    ROUNDING,
    UNITS,
    evident_unit,
    in_quarters,
    settle_unit,
)
from segcrf._formats.labels.timeline import Skipped, end_of
from segcrf._formats.tables.agreement import question_unread_cells, refuse_two_chords
from segcrf._formats.tables.measure_rows import NextChange, placed_rows
from segcrf._formats.tables.pardo import is_pardo_label, parse_pardo_label
from segcrf._formats.tables.rows import NO_HEADER_HINT, Row, Table, TimeUnit
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.roman import parse_roman
from segcrf._music.key import Key, KeyAnnotation, scale_of
from segcrf._music.key_names import parse_key
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError, ReadError, SegcrfWarning

_UNLABELLED = ("", "X", "x", "?", "-")
_NO_KEY = (*_UNLABELLED, "N")
_LONGEST_SILENT_END_QUARTERS = 8


class LabelFile(NamedTuple):
    """A file's chords and keys, and the unit that its times were read in if it states none."""

    labels: AnnotatedPiece
    unit: TimeUnit | None = None


class _Stretch(NamedTuple):
    row: Row
    start_quarter: float
    end_quarter: float


def table_annotations(
    table: Table, piece: Piece, name: str, time: TimeUnit | None
) -> tuple[Annotation, ...]:
    """Return a table's chords of `piece`."""
    return read_table(table, piece, name, time).labels.annotations


def read_table(
    table: Table,
    piece: Piece,
    name: str,
    time: TimeUnit | None,
    next_change: NextChange | None = None,
) -> LabelFile:
    """Return a table's labels of `piece`. A unit in its header goes before `time`.

    With `next_change` they are corrections, and every row that has no effect is reported.
    """
    rows, skipped = _rows_of(piece, table.rows, name), Skipped(name, in_full=bool(next_change))
    refuse_two_chords(rows, table.columns, name)
    if "start" not in table.columns.places:
        rows = placed_rows(rows, piece, name, skipped, next_change)
    ordered = _in_order(rows, name)
    unit = table.columns.unit or _unit(ordered, piece, name, time)
    stretches = _stretches(ordered, unit, piece)
    keys = _keys(stretches, piece, skipped)
    chords = _chords(stretches, keys, piece, skipped)
    if next_change:
        question_unread_cells(rows, unit, piece, name)
    else:
        _question_a_long_tail(piece, chords, name)
    end = end_of(piece)
    chords = [a._replace(end_quarter=min(a.end_quarter, end)) for a in chords if a[0] < end]
    if next_change or not (chords or keys):
        _account_for_rows(table, rows, stretches, piece, skipped)
    skipped.report([*chords, *keys])
    labels = AnnotatedPiece(piece, tuple(chords), keys)
    return LabelFile(labels, None if table.columns.unit else unit)


def _rows_of(piece: Piece, rows: Sequence[Row], name: str) -> Sequence[Row]:
    """Where a table holds several pieces, return the rows of this one."""
    named = {row.piece for row in rows if row.piece}
    if len(named) < 2:
        return rows
    stem = Path(piece.name).stem
    if stem not in named:
        raise ReadError(f"{name}: holds the chords of several pieces, but none of {stem}")
    for row in rows:
        if not row.piece:
            raise ReadError(f"{name}: line {row.line}: does not say which piece it belongs to")
    return [row for row in rows if row.piece == stem]


def _in_order(rows: Sequence[Row], name: str) -> list[Row]:
    """Sort the rows, and end each where the next begins unless it clearly ends before."""
    ordered = sorted((row for row in rows if row.end != row.start), key=lambda row: row.start)
    for index, (row, following) in enumerate(pairwise(ordered.copy())):
        if row.end is not None and row.end > following.start + 2 * ROUNDING:
            raise ReadError(f"{name}: line {following.line} starts before line {row.line} ends")
        if row.end is None or row.end > following.start - ROUNDING:
            ordered[index] = row._replace(end=following.start)
    return ordered


def _unit(rows: Sequence[Row], piece: Piece, name: str, time: TimeUnit | None) -> TimeUnit:
    """Return the unit of a table whose header states none."""
    stretches = {unit: _stretches(rows, unit, piece) for unit in UNITS}
    if stretches["quarters"] == stretches["seconds"]:
        return time or "quarters"
    unheard = Skipped(name)
    readings = {unit: _chords(stretches[unit], (), piece, unheard) for unit in UNITS}
    if not any(readings.values()):
        if not any("key" in row.cells for row in rows):
            return time or "quarters"
        readings = {u: [Annotation(*each[1:], SILENCE) for each in stretches[u]] for u in UNITS}
    return settle_unit(evident_unit(piece, readings), time, name)


def _stretches(rows: Sequence[Row], unit: TimeUnit, piece: Piece) -> list[_Stretch]:
    starts = in_quarters([row.start for row in rows], unit, piece).tolist()
    ends = in_quarters([row.end or row.start for row in rows], unit, piece).tolist()
    if rows and rows[-1].end is None:
        # The last chord has no end of its own. Past the last note it still counts as a misfit.
        ends[-1] = end_of(piece) if starts[-1] < end_of(piece) else starts[-1] + 1
    return [_Stretch(*each) for each in zip(rows, starts, ends, strict=True) if each[1] < each[2]]


def _keys(
    stretches: Sequence[_Stretch], piece: Piece, skipped: Skipped
) -> tuple[KeyAnnotation, ...]:
    """Return the keys. An empty cell goes on with the key of the row that ends where it starts."""
    changes: list[KeyChange] = []
    key: Key | None = None
    for row, start, end in stretches:
        cell = row.cells.get("key", "")
        if cell or not changes or changes[-1].quarter < start:
            key = None if cell in _NO_KEY else skipped.attempt(f"line {row.line}", parse_key, cell)
        changes += [KeyChange(start, key), KeyChange(end, None)]
    return keys_between(changes, end_of(piece))


def _chords(
    stretches: Sequence[_Stretch], keys: Sequence[KeyAnnotation], piece: Piece, skipped: Skipped
) -> list[Annotation]:
    chords = (
        (skipped.attempt(f"line {stretch.row.line}", _chord, stretch, keys, piece), stretch)
        for stretch in stretches
    )
    return [Annotation(start, end, chord) for chord, (_, start, end) in chords if chord]


def _chord(stretch: _Stretch, keys: Sequence[KeyAnnotation], piece: Piece) -> Chord | None:
    row, start, end = stretch
    if not row.label and (numeral := row.cells.get("numeral", "")) not in _UNLABELLED:
        key = next((key for first, last, key in keys if first <= start < last), None)
        if key is None:
            raise ArgumentError(f"{numeral!r:.40} has no key")
        return parse_roman(numeral, scale_of(key))
    if row.label in _UNLABELLED:
        return None
    if is_pardo_label(row.label):
        return parse_pardo_label(row.label, piece, start, end)
    return parse_chord(row.label)


def _account_for_rows(
    table: Table, rows: Sequence[Row], stretches: Sequence[_Stretch], piece: Piece, skipped: Skipped
) -> None:
    """Count each row as left out that was meant to fix something and cannot."""
    for title in table.titles:
        with contextlib.suppress(ArgumentError):
            words = " ".join(title.cells).split()
            if 1 < len(words) < 4 and parse_chord(words[-1]):
                skipped.add(f"line {title.line}", "it has no time, and is taken for a title")
    starts, end = {each.row.line: each.start_quarter for each in stretches}, end_of(piece)
    for row in rows:
        place = f"line {row.line}"
        said = row.label or row.cells.get("numeral") or row.cells.get("key")
        if not said:
            skipped.add(place, "it names no chord; X leaves a stretch to the model")
        elif said in _UNLABELLED:
            continue
        elif row.line not in starts:
            hint = "" if table.columns.has_header else f"; {NO_HEADER_HINT}"
            skipped.add(place, f"{said!r:.30} lasts no time{hint}")
        elif starts[row.line] >= end:
            skipped.add(place, f"{said!r:.30} starts after the notes end, at quarter {end:g}")


def _question_a_long_tail(piece: Piece, annotations: Sequence[Annotation], name: str) -> None:
    """Warn if the chords go on after the last note for more than a closing rest."""
    end = end_of(piece)
    chords = [a for a in annotations if a.chord.root is not None]
    if chords and chords[-1].start_quarter > end + _LONGEST_SILENT_END_QUARTERS:
        warnings.warn(
            f"{name}: its chords go on to quarter {chords[-1].end_quarter:g}, but the notes end at"
            f" {end:g}; the rest is left out (repeats are not unfolded)",
            SegcrfWarning,
            stacklevel=3,
        )
