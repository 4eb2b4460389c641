"""Notice a row that says two things, as segcrf's own CSV does once a part of it is edited."""

import contextlib
import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from segcrf._formats.labels.evidence import tone_classes
from segcrf._formats.labels.time_unit import in_quarters
from segcrf._formats.tables.cells import number_in
from segcrf._formats.tables.columns import Columns, TimeUnit
from segcrf._formats.tables.rows import Row
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.roman import parse_roman
from segcrf._music.key import scale_of
from segcrf._music.key_names import parse_key
from segcrf._music.meter import measures_and_beats
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError, ReadError, SegcrfWarning
from segcrf._support.plurals import counted

_VAGUE_COLUMNS = ("harmony", "value")
_BEAT_SLACK = 0.02


def refuse_two_chords(rows: Sequence[Row], columns: Columns, name: str) -> None:
    """Raise if two columns name different chords in one row."""
    named = [column for column in columns.labels if column not in _VAGUE_COLUMNS]
    for row in rows if len(named) > 1 else ():
        filled = [(column, row.cells[column]) for column in named if row.cells.get(column)]
        for column, label in filled[1:]:
            if _differ(filled[0][1], label, must_be_chord=column == "chord"):
                raise ReadError(
                    f"{name}: line {row.line}: the column {column} says {label!r:.30} but the"
                    f" column {filled[0][0]} says {filled[0][1]!r:.30}; make them agree, or"
                    " delete one of them"
                )


def question_unread_cells(rows: Sequence[Row], unit: TimeUnit, piece: Piece, name: str) -> None:
    """Warn of cells that only repeat a row's chord or time, and do not agree with it."""
    quarters = in_quarters([row.start for row in rows], unit, piece).clip(max=1e9)
    ticks = np.rint(quarters * piece.ticks_per_quarter).astype(np.int64)
    stale = {
        row.line: columns
        for row, measure, beat in zip(rows, *measures_and_beats(piece, ticks), strict=True)
        if (columns := [*_stale_places(row, measure, beat), *_stale_parts(row)])
    }
    if stale:
        line, columns = next(iter(stale.items()))
        others = f", and likewise {counted(len(stale) - 1, 'more row')}" if len(stale) > 1 else ""
        warnings.warn(
            f"{name}: line {line} is read by its chord and its times, which do not agree with its"
            f" {', '.join(columns)}{others}",
            SegcrfWarning,
            stacklevel=2,
        )


def _differ(first: str, other: str, *, must_be_chord: bool) -> bool:
    chords = _chord(first), _chord(other)
    if chords[1] is None:
        return must_be_chord and chords[0] is not None
    return first != other and _sound(chords[0]) != _sound(chords[1])


def _chord(label: str) -> Chord | None:
    with contextlib.suppress(ArgumentError):
        return parse_chord(label)
    return None


def _sound(chord: Chord | None) -> object:
    return chord and (chord.root_pitch_class, chord.bass_pitch_class, set(tone_classes(chord)))


def _stale_places(row: Row, measure: float, beat: float) -> Iterator[str]:
    for column, value in (("measure", measure), ("beat", beat)):
        stated = number_in(row.cells.get(column, "")) if "start" in row.cells else None
        if stated is not None and abs(stated - value) > _BEAT_SLACK:
            yield column


def _stale_parts(row: Row) -> Iterator[str]:
    chord = _chord(row.label)
    if chord is None:
        return
    for column in ("root", "quality", "bass"):
        if row.cells.get(column) and row.cells[column] != getattr(chord, column):
            yield column
    with contextlib.suppress(ArgumentError):
        key = scale_of(parse_key(row.cells.get("key", "")))
        meant = parse_roman(row.cells.get("numeral", ""), key)
        if chord.root is not None and meant.root_pitch_class != chord.root_pitch_class:
            yield "numeral"
