"""Make a piece of DCML's tables of notes and measures. Its parts are the staves."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from segcrf._formats.dcml.rows import Row, table_rows
from segcrf._formats.reading import limits
from segcrf._formats.reading.arrays import note_table, tempo_table
from segcrf._formats.reading.measures import Bar, Meter, summed_meter, written_measures
from segcrf._music.piece import KEY_SIGNATURE, Piece
from segcrf._support.errors import ReadError

_NOTE_COLUMNS = ("mc", "mc_onset", "duration", "midi", "tpc", "staff")
_MEASURE_COLUMNS = ("mc", "mn", "timesig", "act_dur")
_OCTAVE_LINES = {"Ottava:8va": 12, "Ottava:8vb": -12, "Ottava:15ma": 24, "Ottava:15mb": -24}
_STARTS_TIE, _ENDS_TIE = ("1", "0"), ("0", "-1")


class Table(NamedTuple):
    """The text of a table, and what messages call it."""

    text: str
    name: str


@dataclass(eq=False)
class _Note:
    onset: Fraction
    end: Fraction
    pitch: int
    fifths: int
    staff: int
    tie: str


def dcml_piece(notes: Table, measures: Table, chords: Table | None = None) -> Piece:
    """Return the sounding notes. The table of `chords` is needed only for its octave lines."""
    bars, signatures = _bars(table_rows(*measures, _MEASURE_COLUMNS))
    shifts = _octave_shifts(table_rows(*chords, ("chord_id",))) if chords else {}
    sounding = _with_ties_joined(_heads(table_rows(*notes, _NOTE_COLUMNS), bars, shifts))
    times = [time for note in sounding for time in (note.onset, note.end)]
    times += [time for bar in bars.values() for time in bar[:2]]
    ticks = math.lcm(*{time.denominator for time in times})
    limits.check_resolution(notes.name, ticks)
    limits.check_length(notes.name, float(max(times, default=0)), len(sounding))
    staves = sorted({note.staff for note in sounding})
    rows = [
        (int(n.onset * ticks), int(n.end * ticks), n.pitch, n.fifths, staves.index(n.staff))
        for n in sounding
    ]
    changes = [(int(start * ticks), fifths, False) for start, fifths in signatures]
    return Piece(
        name=notes.name,
        notes=note_table(notes.name, rows, ticks),
        ticks_per_quarter=ticks,
        measures=written_measures(list(bars.values()), ticks),
        tempos=tempo_table([]),
        part_names=tuple(f"Staff {staff}" for staff in staves),
        key_signatures=np.array(changes, KEY_SIGNATURE),
    )


def _bars(rows: Iterable[Row]) -> tuple[dict[int, Bar], list[tuple[Fraction, int]]]:
    """Return the bars by their count, ``mc``, and where the key signature changes."""
    bars: dict[int, Bar] = {}
    signatures: list[tuple[Fraction, int]] = []
    start = Fraction(0)
    for row in rows:
        count, end = row.value("mc", int), start + row.quarters("act_dur")
        if count in bars:
            raise ReadError(f"{row.name}: line {row.line}: mc {count} stands twice")
        bars[count] = Bar(start, end, _integer(row, "mn", 0, 10**6), _meter(row))
        if row.text("keysig"):
            fifths = _integer(row, "keysig", -14, 14)
            signatures += [] if signatures and signatures[-1][1] == fifths else [(start, fifths)]
        start = end
    return bars, signatures


def _meter(row: Row) -> Meter | None:
    beats, _, unit = row.text("timesig").partition("/")
    return summed_meter([(beats, unit)])


def _integer(row: Row, column: str, least: int, most: int) -> int:
    def parse(text: str) -> int:
        if not least <= (number := int(text.removesuffix(".0"))) <= most:
            raise ValueError(text)
        return number

    return row.value(column, parse)


def _octave_shifts(rows: Iterable[Row]) -> dict[str, int]:
    return {
        row.text("chord_id"): semitones
        for row in rows
        for column, semitones in _OCTAVE_LINES.items()
        if row.text(column) and row.text("chord_id")
    }


def _heads(
    rows: Iterable[Row], bars: Mapping[int, Bar], shifts: Mapping[str, int]
) -> Iterator[_Note]:
    for row in rows:
        if row.text("gracenote") or not (length := row.quarters("duration")):
            continue
        bar = bars.get(row.value("mc", int))
        if bar is None:
            raise ReadError(f"{row.name}: line {row.line}: the measures have no such mc")
        onset = bar.start_quarter + row.quarters("mc_onset")
        pitch = _integer(row, "midi", 0, 127) + shifts.get(row.text("chord_id"), 0)
        fifths, staff = _integer(row, "tpc", -35, 35), _integer(row, "staff", 1, limits.MAX_PARTS)
        tie = row.text("tied").removesuffix(".0")
        yield _Note(onset, onset + length, pitch, fifths, staff, tie)


def _with_ties_joined(heads: Iterable[_Note]) -> list[_Note]:
    """Lengthen a note by the one that continues it; of two in unison, that on the same staff."""
    notes = []
    held: dict[tuple[Fraction, int], list[_Note]] = {}
    for head in sorted(heads, key=lambda head: head.onset):
        waiting = held.get((head.onset, head.pitch)) if head.tie in _ENDS_TIE else None
        if waiting:
            note = min(waiting, key=lambda each: each.staff != head.staff)
            waiting.remove(note)
            note.end = head.end
        else:
            notes.append(note := head)
        if head.tie in _STARTS_TIE:
            held.setdefault((head.end, head.pitch), []).append(note)
    return notes
