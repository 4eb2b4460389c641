"""Put the chords of an analysis at times that can be written, and into measures."""

import bisect
from collections.abc import Sequence
from fractions import Fraction

from segcrf._formats.notation.quantizing import Grid
from segcrf._formats.notation.voices import Measure
from segcrf._formats.reading.measures import Meter
from segcrf._formats.writing.changes import Change, chord_changes
from segcrf._music.analysis import Analysis
from segcrf._music.piece import Piece
from segcrf._music.sounding import sounding_times


def barred_changes(analysis: Analysis) -> tuple[list[Change], list[Measure], Fraction]:
    """Return the changes as a new score would have them, its measures, and the last chord's end."""
    piece = analysis.piece
    grid = Grid(piece, sounding_times(piece)[0])
    changes = written_changes(analysis, grid)
    end_tick = round(analysis[-1].end_quarter * piece.ticks_per_quarter)
    end = grid.quarter_after(end_tick, changes[-1].quarter)
    return changes, measures_until(piece, end), end


def written_changes(analysis: Analysis, grid: Grid) -> list[Change]:
    """Return a change for each segment, each on a step of its own."""
    changes: list[Change] = []
    for change in chord_changes(analysis):
        tick = int(change.quarter * analysis.piece.ticks_per_quarter)
        start = grid.quarter_after(tick, changes[-1].quarter) if changes else change.quarter
        changes.append(change._replace(quarter=start))
    return changes


def measures_until(piece: Piece, end_quarter: Fraction) -> list[Measure]:
    """Return the piece's measures, and more in the last meter until `end_quarter`."""
    ticks = piece.ticks_per_quarter
    measures: list[Measure] = []
    for start_tick, number, numerator, denominator, missing_ticks in piece.measures.tolist():
        start, missing = Fraction(start_tick, ticks), Fraction(missing_ticks, ticks)
        meter = Meter(numerator, denominator)
        if measures:
            measures[-1] = measures[-1]._replace(end=start)
        measures.append(Measure(start, start - missing + meter.quarters, missing, number, meter))
    while (last := measures[-1]).end < end_quarter:
        end = last.end + last.meter.quarters
        measures.append(Measure(last.end, end, Fraction(0), last.number + 1, last.meter))
    return measures


def measure_index(measures: Sequence[Measure], quarter: Fraction) -> int:
    """Return the index of the measure that holds a time."""
    return bisect.bisect_right(measures, quarter, key=lambda measure: measure.start) - 1


def change_index(changes: Sequence[Change], quarter: Fraction) -> int:
    """Return the index of the change that is in force at a time."""
    return bisect.bisect_right(changes, quarter, key=lambda change: change.quarter) - 1
