"""Lay out an analysed piece as a score: its measures, key signature, parts and staves."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.notation.quantizing import Grid
from segcrf._formats.notation.voices import Measure, Note, Stroke, written_voices
from segcrf._formats.reading.measures import Meter
from segcrf._formats.writing.changes import Change, chord_changes
from segcrf._formats.writing.note_spelling import spellings
from segcrf._formats.writing.original import source_file
from segcrf._music.analysis import Analysis
from segcrf._music.piece import Piece
from segcrf._music.sounding import sounding_times
from segcrf._music.tempo import seconds_at

_MIDDLE_C = 60
_LOWEST_IN_TREBLE, _HIGHEST_IN_BASS = 53, 67


class Staff(NamedTuple):
    """A clef, and the strokes of each voice in each measure."""

    clef: Literal["G2", "F4"]
    voices: list[list[list[Stroke]]]


class Part(NamedTuple):
    """One staff, or two from the top."""

    name: str
    staves: list[Staff]


class Sheet(NamedTuple):
    """A score, with its parts from the top, and the chords at their written times."""

    title: str
    key_fifths: int
    measures: list[Measure]
    tempos: dict[int, float]  # quarters a minute, by the index of each measure that changes it
    parts: list[Part]
    changes: list[Change]


def lay_out(analysis: Analysis) -> Sheet:
    """Return the score of the notes as they sound, so the sustain pedal becomes ties."""
    piece, fifths = analysis.piece, spellings(analysis)
    onsets, ends = sounding_times(piece)
    grid = Grid(piece, onsets)
    by_part: list[list[Note]] = [[] for _ in piece.part_names]
    columns = (onsets, ends, piece.notes["pitch"], fifths, piece.notes["part"])
    for onset, end, pitch, spelling, part in zip(*(c.tolist() for c in columns), strict=True):
        start = grid.quarter(onset)
        by_part[part].append(Note(start, grid.quarter_after(end, start), pitch, spelling))

    changes: list[Change] = []
    for quarter, chord in chord_changes(analysis):
        tick = int(quarter * piece.ticks_per_quarter)
        start = grid.quarter_after(tick, changes[-1].quarter) if changes else quarter
        changes.append(Change(start, chord))
    last_end = max(note.end for notes in by_part for note in notes)
    measures = _measures(piece, max(last_end, grid.quarter_after(0, changes[-1].quarter)))

    parts = [
        Part(name, _staves(notes, measures))
        for name, notes in zip(piece.part_names, by_part, strict=True)
        if notes
    ]
    if (file := source_file(piece)) and file.format == "kern":
        parts.reverse()  # its spines run from the lowest staff
    key = _key_signature(fifths, ends - onsets)
    return Sheet(piece.title, key, measures, _tempos(piece, measures), parts, changes)


def _measures(piece: Piece, end_quarter: Fraction) -> list[Measure]:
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


def _tempos(piece: Piece, measures: Sequence[Measure]) -> dict[int, float]:
    """Give each measure its mean tempo, which keeps the barlines at their seconds."""
    barlines = np.array([0, *(measure.end for measure in measures)], dtype=np.float64)
    seconds = seconds_at(piece, barlines * piece.ticks_per_quarter)
    tempos = np.round(60 * np.diff(barlines) / np.diff(seconds), 3)
    return {n: float(tempos[n]) for n in np.flatnonzero(np.diff(tempos, prepend=0)).tolist()}


def _staves(notes: Sequence[Note], measures: Sequence[Measure]) -> list[Staff]:
    low, middle, high = np.percentile([note.pitch for note in notes], [5, 50, 95])
    if low >= _LOWEST_IN_TREBLE or high <= _HIGHEST_IN_BASS:
        return [Staff("G2" if middle >= _MIDDLE_C else "F4", written_voices(notes, measures))]
    return [
        Staff("G2", written_voices([n for n in notes if n.pitch >= _MIDDLE_C], measures)),
        Staff("F4", written_voices([n for n in notes if n.pitch < _MIDDLE_C], measures)),
    ]


def _key_signature(fifths: NDArray[np.int64], lengths: NDArray[np.int64]) -> int:
    """Return the signature under which the notes need accidentals for the least time."""
    return max(
        sorted(range(-7, 8), key=abs),
        key=lambda key: int(lengths[(key - 1 <= fifths) & (fifths <= key + 5)].sum()),
    )
