"""Put the players' notes together as an annotated piece, written down or sequenced."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._learning.arranger.chart import QUARTER, Chart, Note
from segcrf._learning.arranger.rhythms import swung
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.spelling import nearest_spelling, note_fifths, pitch_class
from segcrf._music.key import KeyAnnotation
from segcrf._music.piece import MEASURE, NOTE, TEMPO, UNSPELLED, Piece


class Part(NamedTuple):
    """What one player plays, and on which General MIDI program."""

    notes: Sequence[Note]
    program: int


class Feel(NamedTuple):
    """How a chart is taken."""

    quarters_per_minute: float
    is_written: bool = False  # spelled, exact and without velocities, as a score is
    swings: bool = False
    looseness: float = 0.0  # the seconds by which a note usually misses its time


def record(chart: Chart, parts: Sequence[Part], feel: Feel, random: Random) -> AnnotatedPiece:
    """Return the piece that these parts make. At least one must have a note."""
    generator, parts = np.random.default_rng(random.getrandbits(32)), [p for p in parts if p.notes]
    warp = swung if feel.swings and chart.beat == QUARTER else int
    rows = [
        (warp(onset), warp(onset + length), min(max(pitch, 12), 115), UNSPELLED, index)
        for index, part in enumerate(parts)
        for onset, length, pitch in part.notes
    ]
    notes = np.array(rows, dtype=NOTE)
    if feel.is_written:
        notes["fifths"] = _spellings(chart, notes)
    else:
        ticks = feel.looseness * feel.quarters_per_minute / 60 * QUARTER
        lags = generator.normal(0, ticks / 2, len(parts))[notes["part"]]
        notes["onset_tick"] += (lags + generator.normal(0, ticks, len(notes))).astype(np.int64)
        notes["end_tick"] += generator.normal(0, 2 * ticks, len(notes)).astype(np.int64)
    notes["onset_tick"] = np.maximum(notes["onset_tick"], 0)
    notes["end_tick"] = np.maximum(notes["end_tick"], notes["onset_tick"] + QUARTER // 16)
    notes = notes[np.lexsort((notes["pitch"], notes["onset_tick"]))]
    levels = generator.normal(82, 14, len(parts))[notes["part"]]
    velocities = np.clip(generator.normal(levels, random.choice((0, 4, 10))), 1, 127)
    piece = Piece(
        name="arrangement",
        notes=notes,
        ticks_per_quarter=QUARTER,
        measures=np.array([(0, 1, *chart.meter, 0)], dtype=MEASURE),
        tempos=np.array([(0, feel.quarters_per_minute)], dtype=TEMPO),
        is_played=not feel.is_written,
        part_names=("",) * len(parts),
        velocities=velocities[: 0 if feel.is_written else None].astype(np.uint8),
        programs=tuple(part.program for part in parts),
    )
    chords = (Annotation(warp(a) / QUARTER, warp(b) / QUARTER, c) for a, b, c in chart.changes)
    keys = (KeyAnnotation(0, chart.changes[-1].end / QUARTER, chart.key),) if chart.key else ()
    return AnnotatedPiece(piece, tuple(chords), keys)


def _spellings(chart: Chart, notes: NDArray[np.void]) -> list[int]:
    """Spell a chord's tones as the chord does, and other notes as near to them as can be."""
    tables = {}
    for chord in {change.chord for change in chart.changes}:
        tones = [note_fifths(name) for name in (chord.bass or "C", *chord.tones)]
        near = {n: nearest_spelling(n, sum(tones) / len(tones)) for n in range(12)}
        tables[chord] = near | {pitch_class(tone): tone for tone in tones}
    return [
        tables[chart.at(onset).chord][pitch % 12]
        for onset, pitch in notes[["onset_tick", "pitch"]].tolist()
    ]
