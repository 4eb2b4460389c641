"""Lay out an analysed piece as a score: its measures, key signatures, parts and staves."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from segcrf._formats.notation.barring import measures_until, written_changes
from segcrf._formats.notation.quantizing import Grid
from segcrf._formats.notation.short_score import short_score
from segcrf._formats.notation.signatures import key_signatures
from segcrf._formats.notation.voices import Measure, Note, Stroke, written_voices
from segcrf._formats.writing.changes import Change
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
    measures: list[Measure]
    signatures: list[int]  # the sharps, or minus the flats, in each measure
    tempos: dict[int, float]  # quarters a minute, by the index of each measure that changes it
    parts: list[Part]
    changes: list[Change]


def lay_out(analysis: Analysis, *, is_short: bool = False) -> Sheet:
    """Return the score of the notes as they sound, or else a `short_score` of them."""
    piece, fifths = analysis.piece, spellings(analysis)
    onsets, ends = sounding_times(piece)
    grid = Grid(piece, onsets)
    by_part: list[list[Note]] = [[] for _ in piece.part_names]
    columns = (onsets, ends, piece.notes["pitch"], fifths, piece.notes["part"])
    for onset, end, pitch, spelling, part in zip(*(c.tolist() for c in columns), strict=True):
        start = grid.quarter(onset)
        by_part[part].append(Note(start, grid.quarter_after(end, start), pitch, spelling))

    changes = written_changes(analysis, grid)
    last_end = max(note.end for notes in by_part for note in notes)
    measures = measures_until(piece, max(last_end, grid.quarter_after(0, changes[-1].quarter)))

    if is_short:
        upper, lower = (written_voices(each, measures) for each in short_score(by_part, measures))
        parts = [Part("", [Staff("G2", upper), Staff("F4", lower)])]
    else:
        named = zip(piece.part_names, by_part, strict=True)
        parts = [Part(name, _staves(notes, measures)) for name, notes in named if notes]
    if (file := source_file(piece)) and file.format == "kern":
        parts.reverse()  # its spines run from the lowest staff
    signatures = key_signatures(changes, measures)
    return Sheet(piece.title, measures, signatures, _tempos(piece, measures), parts, changes)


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
