"""The forms in which the same music may arrive: to train on, and to measure robustness with."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.piece import MEASURE, PEDAL, TEMPO, UNSPELLED, Piece
from segcrf._music.tempo import seconds_at

Variant = Callable[[AnnotatedPiece, Generator], AnnotatedPiece]

_PLAYED_TICKS_PER_SECOND = 960


def unspelled(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Forget the spelling, as MIDI does."""
    notes = given.piece.notes.copy()
    notes["fifths"] = UNSPELLED
    return _with(given, notes=notes)


def spelled(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Spell MIDI in its one likeliest key, as a notation program does."""
    notes = given.piece.notes.copy()
    fifths = notes["pitch"] * 7 % 12
    centre = np.angle(np.exp(1j * np.pi / 6 * fifths).sum()) * 6 / np.pi
    guessed = fifths + 12 * ((centre - fifths + 6) // 12)
    notes["fifths"] = np.where(notes["fifths"] == UNSPELLED, guessed, notes["fifths"])
    return _with(given, notes=notes)


def unmetered(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Forget the meter."""
    return _with(given, has_meter=False)


def wrong_meter(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Bar triple time in four and anything else in three, from a random beat."""
    piece = given.piece
    numerator = 4 if piece.measures["numerator"][0] % 3 == 0 else 3
    missing = int(random.integers(numerator)) * piece.ticks_per_quarter
    return _with(given, measures=_bars(numerator, piece.ticks_per_quarter, missing, _end(piece)))


def rescaled(given: AnnotatedPiece, factor: float) -> AnnotatedPiece:
    """Multiply the note values by 2 or 1/2 under the same time signature and at the same speed."""
    piece = given.piece
    notes, tempos, pedals = piece.notes.copy(), piece.tempos.copy(), piece.pedals.copy()
    stretch, ticks_per_quarter = round(2 * factor), 2 * piece.ticks_per_quarter
    for table in (notes, tempos, pedals):
        for field in {"onset_tick", "start_tick", "end_tick"} & set(table.dtype.names or ()):
            table[field] *= stretch
    tempos["quarters_per_minute"] *= factor
    first = piece.measures[0]
    numerator, denominator = int(first["numerator"]), int(first["denominator"])
    unit = max(4 * ticks_per_quarter // denominator, 1)
    missing = int(first["missing_ticks"]) * stretch % (numerator * unit)
    measures = _bars(numerator, unit, missing, _end(piece) * stretch)
    measures["denominator"] = denominator
    changed = replace(piece, notes=notes, tempos=tempos, pedals=pedals, measures=measures)
    return AnnotatedPiece(
        replace(changed, ticks_per_quarter=ticks_per_quarter),
        tuple(Annotation(a * factor, b * factor, chord) for a, b, chord in given.annotations),
    )


def doubled(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Double the note values, so that each bar becomes two."""
    return rescaled(given, 2.0)


def halved(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Halve the note values, so that two bars become one."""
    return rescaled(given, 0.5)


def played(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Play without a click: no bars or spelling, a wandering tempo, uneven attacks and releases.

    The tempo wanders by about 15% from one second to the next, onsets miss by about 20 ms, and
    notes last from 70% to 105% of their value.
    """
    piece, notes = given.piece, given.piece.notes.copy()
    gaps = np.diff(seconds_at(piece, np.unique(notes["onset_tick"])))
    usual = float(np.median(gaps)) if len(gaps) else 1.0
    slowness = np.clip(usual * random.uniform(0.8, 1.25), 0.14, 0.8) / usual
    knots = np.arange(slowness * float(seconds_at(piece, _end(piece))) + 2)
    clock = 0.1 + np.cumsum(np.append(0, np.exp(random.normal(0, 0.15, len(knots) - 1))))

    def heard(ticks: NDArray[Any]) -> NDArray[np.float64]:
        seconds = np.interp(slowness * seconds_at(piece, ticks), knots, clock)
        return np.asarray(seconds * _PLAYED_TICKS_PER_SECOND)

    onsets, ends = heard(notes["onset_tick"]), heard(notes["end_tick"])
    misses = random.normal(0, 0.02 * _PLAYED_TICKS_PER_SECOND, len(notes))
    lengths = (ends - onsets) * random.uniform(0.7, 1.05, len(notes))
    notes["onset_tick"], notes["fifths"] = np.maximum(onsets + misses, 0), UNSPELLED
    notes["end_tick"] = notes["onset_tick"] + np.maximum(lengths, 1)
    quarter = _PLAYED_TICKS_PER_SECOND // 2
    spans = np.array([a[:2] for a in given.annotations]).reshape(-1, 2) * piece.ticks_per_quarter
    times = (heard(spans) / quarter).tolist()
    performance = replace(
        piece,
        notes=_in_order(notes),
        ticks_per_quarter=quarter,
        measures=np.array([(0, 1, 4, 4, 0)], dtype=MEASURE),
        tempos=np.array([(0, 120.0)], dtype=TEMPO),
        pedals=np.zeros(0, dtype=PEDAL),
        has_meter=False,
        is_played=True,
    )
    pairs = zip(times, given.annotations, strict=True)
    return AnnotatedPiece(performance, tuple(Annotation(s, e, a.chord) for (s, e), a in pairs))


def melody(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Keep the top line: each note that is the highest sounding when it is struck."""
    notes = given.piece.notes
    tops = notes[np.diff(notes["onset_tick"], append=-1) != 0]
    kept, pitch_before, end_before = [], 0, 0
    for index, (onset, end, pitch) in enumerate(tops[["onset_tick", "end_tick", "pitch"]].tolist()):
        if pitch >= pitch_before or onset >= end_before:
            kept.append(index)
            pitch_before, end_before = pitch, end
    line = tops[kept]
    line["end_tick"][:-1] = np.minimum(line["end_tick"][:-1], line["onset_tick"][1:])
    return _with(given, notes=line)


def orchestrated(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Double the notes as an orchestra does: in unison, the bass below and the rest above."""
    notes = given.piece.notes
    layers = [notes, notes[random.random(len(notes)) < 0.7]]
    for lowest, highest, octaves in ((36, 52, -1), (53, 88, 1), (60, 76, 2)):
        is_in_range = (lowest <= notes["pitch"]) & (notes["pitch"] <= highest)
        layers.append(notes[is_in_range & (random.random(len(notes)) < random.uniform(0.3, 1.3))])
        layers[-1]["pitch"] += 12 * octaves
    return _with(given, notes=_in_order(np.concatenate(layers)))


def thinned(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Leave out up to a sixth of the notes."""
    is_kept = random.random(len(given.piece.notes)) > random.random() / 6
    is_kept[0] = True
    return _with(given, notes=given.piece.notes[is_kept])


def detached(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Halve the length of some notes, as a staccato does in MIDI."""
    notes = given.piece.notes.copy()
    is_short = random.random(len(notes)) < random.random() / 2
    notes["end_tick"] -= is_short * ((notes["end_tick"] - notes["onset_tick"]) // 2)
    return _with(given, notes=notes)


# At most one variant of each group is applied, with these chances.
_CHANCES: tuple[dict[Variant, float], ...] = (
    {melody: 0.03, orchestrated: 0.1, thinned: 0.3},
    {detached: 0.08},
    {unspelled: 0.25, spelled: 0.25},
    {played: 0.12, unmetered: 0.05, wrong_meter: 0.05, doubled: 0.05, halved: 0.05},
)


def varied(given: AnnotatedPiece, random: Generator, strength: float) -> AnnotatedPiece:
    """Return the piece in a random form. `strength`, from 0 to 1, scales every chance."""
    for group in _CHANCES:
        chosen = np.searchsorted(strength * np.cumsum(list(group.values())), random.random())
        if chosen < len(group):
            given = list(group)[chosen](given, random)
    return given


def _with(given: AnnotatedPiece, **changes: Any) -> AnnotatedPiece:
    return AnnotatedPiece(replace(given.piece, **changes), given.annotations)


def _in_order(notes: NDArray[np.void]) -> NDArray[np.void]:
    return notes[np.lexsort((notes["pitch"], notes["onset_tick"]))]


def _end(piece: Piece) -> int:
    return int(piece.notes["end_tick"].max())


def _bars(numerator: int, unit_ticks: int, missing_ticks: int, end_tick: int) -> NDArray[np.void]:
    starts = np.arange(-missing_ticks, end_tick, numerator * unit_ticks)
    measures = np.zeros(len(starts), dtype=MEASURE)
    measures["start_tick"], measures["number"] = np.maximum(starts, 0), np.arange(len(starts)) + 1
    measures["numerator"], measures["denominator"] = numerator, 4
    measures["missing_ticks"][0] = missing_ticks
    return measures
