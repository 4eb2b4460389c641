"""Give times to the rows of a table that places its labels by measure and beat."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from segcrf._formats.labels.timeline import Skipped
from segcrf._formats.tables.cells import number_in
from segcrf._formats.tables.rows import Row
from segcrf._music.meter import measures_and_beats, tick_of
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError, ReadError

# Gives the quarter at which the chord that sounds at a quarter would end without corrections.
NextChange = Callable[[float], float]


def placed_rows(
    rows: Sequence[Row], piece: Piece, name: str, skipped: Skipped, next_change: NextChange | None
) -> list[Row]:
    """Return the rows with times in quarters. With `next_change`, no chord goes on without end."""
    placed = sorted(_placed(rows, piece, name, skipped), key=lambda row: row.start)
    if next_change is None:
        return placed
    limits = [*(row.start for row in placed[1:]), np.inf]
    return [
        row._replace(end=min(next_change(row.start), limit))
        if row.end is None and row.label and row.start < limit
        else row
        for row, limit in zip(placed, limits, strict=False)
    ]


def _placed(rows: Sequence[Row], piece: Piece, name: str, skipped: Skipped) -> Iterator[Row]:
    for row in rows:
        try:
            start = _quarter(piece, _number(row, "measure", name), _number(row, "beat", name, 1))
            yield row._replace(start=start, end=_end(row, start, piece, name))
        except ArgumentError as error:
            skipped.add(f"line {row.line}", str(error))


def _end(row: Row, start: float, piece: Piece, name: str) -> float | None:
    if row.cells.get("end_measure") or row.cells.get("end_beat"):
        measure = _number(row, "end_measure", name, _number(row, "measure", name))
        end = _quarter(piece, measure, _number(row, "end_beat", name, 1))
    elif row.cells.get("duration"):
        end = start + _number(row, "duration", name)
    else:
        return None
    if end < start:
        raise ReadError(f"{name}: line {row.line}: ends before it starts")
    return end


def _number(row: Row, column: str, name: str, default: float | None = None) -> float:
    cell = row.cells.get(column, "")
    value = number_in(cell) if cell else default
    is_measure = column.endswith("measure")
    if value is None or not 0 <= value < 1e6 or (is_measure and value % 1):
        wanted = "a measure number such as 12" if is_measure else f"a {column} such as 2.5"
        raise ReadError(f"{name}: line {row.line}: {cell!r:.30} is not {wanted}")
    return value


def _quarter(piece: Piece, measure: float, beat: float) -> float:
    """Return the time of a beat. One that a pickup lacks stands for the pickup's start."""
    tick = tick_of(piece, int(measure), beat)
    starts = piece.measures["start_tick"][piece.measures["number"] == measure][:1]
    if tick is None and len(starts) and 1 <= beat < measures_and_beats(piece, starts)[1][0]:
        tick = float(starts[0])
    if tick is None:
        place = f"beat {beat:g} in measure" if len(starts) else "measure"
        raise ArgumentError(f"the piece has no {place} {measure:g}")
    return tick / piece.ticks_per_quarter
