"""Make annotations of the rows of a .lab, CSV or TSV file."""

import warnings
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from segcrf._formats.labels.time_unit import ROUNDING, UNITS, evident_unit, in_quarters
from segcrf._formats.labels.timeline import Skipped, end_of
from segcrf._formats.tables.pardo import is_pardo_label, parse_pardo_label
from segcrf._formats.tables.rows import Row, Table, TimeUnit
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError, SegcrfWarning

_UNLABELLED = ("", "X", "x", "?", "-")
_LONGEST_SILENT_END_QUARTERS = 8


def table_annotations(
    table: Table, piece: Piece, name: str, time: TimeUnit | None
) -> tuple[Annotation, ...]:
    """Return a table's annotations of `piece`. A unit in its header goes before `time`."""
    rows = _in_order(_rows_of(piece, table.rows, name), name)
    skipped = {unit: Skipped(name) for unit in UNITS}
    readings = {
        unit: _annotations(rows, unit, piece, skipped[unit])
        for unit in ([table.unit] if table.unit else UNITS)
    }
    if table.unit or not any(readings.values()) or readings["quarters"] == readings["seconds"]:
        unit = table.unit or time or "quarters"
    else:
        unit = _settle_unit(evident_unit(piece, readings), time, name)
    skipped[unit].report(readings[unit])
    return _within(piece, readings[unit], name)


def _rows_of(piece: Piece, rows: Sequence[Row], name: str) -> Sequence[Row]:
    """Where a table holds several pieces, return the rows of this one."""
    if len({row.piece for row in rows}) < 2:
        return rows
    stem = Path(piece.name).stem
    if chosen := [row for row in rows if row.piece == stem]:
        return chosen
    raise ReadError(f"{name}: holds the chords of several pieces, but none of {stem}")


def _in_order(rows: Sequence[Row], name: str) -> list[Row]:
    """Sort the rows, and end each where the next begins unless it clearly ends before."""
    ordered = sorted((row for row in rows if row.end != row.start), key=lambda row: row.start)
    for index, (row, following) in enumerate(pairwise(ordered.copy())):
        if row.end is not None and row.end > following.start + 2 * ROUNDING:
            raise ReadError(f"{name}: line {following.line} starts before line {row.line} ends")
        if row.end is None or row.end > following.start - ROUNDING:
            ordered[index] = row._replace(end=following.start)
    return ordered


def _annotations(
    rows: Sequence[Row], unit: TimeUnit, piece: Piece, skipped: Skipped
) -> list[Annotation]:
    starts = in_quarters([row.start for row in rows], unit, piece).tolist()
    ends = in_quarters([row.end or row.start for row in rows], unit, piece).tolist()
    if rows and rows[-1].end is None:
        # The last chord has no end of its own. Past the last note it still counts as a misfit.
        ends[-1] = end_of(piece) if starts[-1] < end_of(piece) else starts[-1] + 1
    annotations = []
    for row, start, end in zip(rows, starts, ends, strict=True):
        chord = skipped.attempt(f"line {row.line}", _chord, row.label, piece, start, end)
        if chord is not None and start < end:
            annotations.append(Annotation(start, end, chord))
    return annotations


def _chord(label: str, piece: Piece, start_quarter: float, end_quarter: float) -> Chord | None:
    if label in _UNLABELLED:
        return None
    if is_pardo_label(label):
        return parse_pardo_label(label, piece, start_quarter, end_quarter)
    return parse_chord(label)


def _settle_unit(evident: TimeUnit | None, stated: TimeUnit | None, name: str) -> TimeUnit:
    if stated is not None:
        if evident not in (None, stated):
            _warn(f"{name}: is read in {stated}, as asked, but fits the notes better in {evident}")
        return stated
    if evident is None:
        raise ReadError(
            f"{name}: the notes do not show whether its times are seconds or quarters;"
            " say which with --time (in Python, time=)"
        )
    warnings.warn(InferredUnit(name, evident), stacklevel=2)
    return evident


class InferredUnit(SegcrfWarning):
    """The unit of a file's times was not stated, but the notes left no doubt."""

    def __init__(self, name: str, unit: TimeUnit) -> None:
        super().__init__(name, unit)
        self.name, self.unit = name, unit

    def __str__(self) -> str:
        return (
            f"{self.name}: times are read as {self.unit}, which is how they fit the notes;"
            f" --time {self.unit} (in Python, time=) says so"
        )


def _within(piece: Piece, annotations: Sequence[Annotation], name: str) -> tuple[Annotation, ...]:
    """Cut off what comes after the last note, and warn if that is more than a closing rest."""
    end = end_of(piece)
    chords = [a for a in annotations if a.chord.root is not None]
    if chords and chords[-1].start_quarter > end + _LONGEST_SILENT_END_QUARTERS:
        _warn(
            f"{name}: its chords go on to quarter {chords[-1].end_quarter:g}, but the notes end at"
            f" {end:g}; the rest is left out (repeats are not unfolded)"
        )
    return tuple(
        a._replace(end_quarter=min(a.end_quarter, end))
        for a in annotations
        if a.start_quarter < end
    )


def _warn(message: str) -> None:
    warnings.warn(message, SegcrfWarning, stacklevel=3)
