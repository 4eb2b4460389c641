"""The forms in which the same music may arrive: to train on, and to measure robustness with."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from segcrf._learning.training.editing import changed, retimed, with_notes
from segcrf._learning.training.performer import played
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.piece import MEASURE, UNSPELLED, Piece

Variant = Callable[[AnnotatedPiece, Generator], AnnotatedPiece]

_TIMES = ["onset_tick", "end_tick", "pitch"]
_ORCHESTRA = ((0, 40, 48), (48, 60, 71), (43, 58, 70), (48, 68, 73), (40, 72))


def unspelled(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Forget the spelling, as MIDI does."""
    notes = given.piece.notes.copy()
    notes["fifths"] = UNSPELLED
    return changed(given, notes=notes)


def spelled(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Spell MIDI in its one likeliest key, as a notation program does."""
    notes = given.piece.notes.copy()
    fifths = notes["pitch"] * 7 % 12
    centre = np.angle(np.exp(1j * np.pi / 6 * fifths).sum()) * 6 / np.pi
    guessed = fifths + 12 * ((centre - fifths + 6) // 12)
    notes["fifths"] = np.where(notes["fifths"] == UNSPELLED, guessed, notes["fifths"])
    return changed(given, notes=notes)


def unmetered(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Forget the meter."""
    return changed(given, has_meter=False)


def wrong_meter(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Bar triple time in four and anything else in three, from a random beat."""
    piece = given.piece
    numerator = 4 if piece.measures["numerator"][0] % 3 == 0 else 3
    missing = int(random.integers(numerator)) * piece.ticks_per_quarter
    return changed(given, measures=_bars(numerator, piece.ticks_per_quarter, missing, _end(piece)))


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
    scaled = changed(given, notes=notes, tempos=tempos, pedals=pedals, measures=measures)
    return retimed(changed(scaled, ticks_per_quarter=ticks_per_quarter), lambda q: q * factor)


def doubled(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Double the note values, so that each bar becomes two."""
    return rescaled(given, 2.0)


def halved(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Halve the note values, so that two bars become one."""
    return rescaled(given, 0.5)


def melody(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Keep the top line: each note that is the highest sounding when it is struck."""
    notes = given.piece.notes
    kept, pitch_before, end_before = [], 0, 0
    tops = np.flatnonzero(np.diff(notes["onset_tick"], append=-1))
    for index, (onset, end, pitch) in zip(tops, notes[tops][_TIMES].tolist(), strict=True):
        if pitch >= pitch_before or onset >= end_before:
            kept.append(index)
            pitch_before, end_before = pitch, end
    line = notes[kept]
    line["end_tick"][:-1] = np.minimum(line["end_tick"][:-1], line["onset_tick"][1:])
    line["part"] = 0
    return changed(with_notes(given, line, np.array(kept)), programs=())


def orchestrated(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Double the notes as an orchestra does: in unison, the bass below and the rest above."""
    notes = given.piece.notes
    origins = [np.arange(len(notes)), np.flatnonzero(random.random(len(notes)) < 0.7)]
    layers = [notes[chosen] for chosen in origins]
    for lowest, highest, octaves in ((36, 52, -1), (53, 88, 1), (60, 76, 2)):
        is_in_range = (lowest <= notes["pitch"]) & (notes["pitch"] <= highest)
        is_chosen = random.random(len(notes)) < random.uniform(0.3, 1.3)
        origins.append(np.flatnonzero(is_in_range & is_chosen))
        layers.append(notes[origins[-1]])
        layers[-1]["pitch"] += 12 * octaves
    for part, layer in enumerate(layers):
        layer["part"] = part
    programs = tuple(random.choice(each).item() for each in _ORCHESTRA)
    doubled = with_notes(given, np.concatenate(layers), np.concatenate(origins))
    return changed(doubled, programs=programs)


def thinned(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Leave out up to a sixth of the notes."""
    is_kept = random.random(len(given.piece.notes)) > random.random() / 6
    is_kept[0] = True
    return with_notes(given, given.piece.notes[is_kept], np.flatnonzero(is_kept))


def merged(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Put all notes in one part that names no instrument."""
    notes, pedals = given.piece.notes.copy(), given.piece.pedals.copy()
    notes["part"] = pedals["part"] = 0
    return changed(given, notes=notes, pedals=pedals, programs=())


def split(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Share the notes between two parts at a fixed pitch, as between a pianist's hands."""
    notes = given.piece.notes.copy()
    notes["part"] = notes["pitch"] < random.integers(52, 64)
    return changed(given, notes=notes, programs=(), pedals=given.piece.pedals[:0])


def unnamed(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Forget the instruments."""
    return changed(given, programs=())


def even(given: AnnotatedPiece, _: Generator) -> AnnotatedPiece:
    """Forget the velocities."""
    return changed(given, velocities=given.piece.velocities[:0])


def detached(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Halve the length of some notes, as a staccato does in MIDI."""
    notes = given.piece.notes.copy()
    is_short = random.random(len(notes)) < random.random() / 2
    notes["end_tick"] -= is_short * ((notes["end_tick"] - notes["onset_tick"]) // 2)
    return changed(given, notes=notes)


# At most one variant of each group is applied, with these chances.
Forms = tuple[dict[Variant, float], ...]

_PARTS: dict[Variant, float] = {merged: 0.35, split: 0.08, unnamed: 0.15}
_METERS: dict[Variant, float] = {unmetered: 0.03, wrong_meter: 0.04, doubled: 0.04, halved: 0.04}
SCORE_FORMS: Forms = (
    _PARTS,
    {melody: 0.02, orchestrated: 0.08, thinned: 0.3},
    {detached: 0.08},
    {unspelled: 0.25, spelled: 0.2},
    {played: 0.24, **_METERS},
    {even: 0.25},
)
SONG_FORMS: Forms = (*SCORE_FORMS[:-2], {played: 0.08, **_METERS}, {even: 0.4})
# These keep every note, for labels that depend on every note.
WHOLE_FORMS: Forms = (_PARTS, {played: 0.1, **_METERS}, {even: 0.4})


def varied(
    given: AnnotatedPiece, forms: Forms, random: Generator, strength: float
) -> AnnotatedPiece:
    """Return the piece in a random form. `strength`, from 0 to 1, scales every chance."""
    for group in forms:
        chosen = np.searchsorted(strength * np.cumsum(list(group.values())), random.random())
        if chosen < len(group):
            given = list(group)[chosen](given, random)
    return given


def _end(piece: Piece) -> int:
    return int(piece.notes["end_tick"].max())


def _bars(numerator: int, unit_ticks: int, missing_ticks: int, end_tick: int) -> NDArray[np.void]:
    starts = np.arange(-missing_ticks, end_tick, numerator * unit_ticks)
    measures = np.zeros(len(starts), dtype=MEASURE)
    measures["start_tick"], measures["number"] = np.maximum(starts, 0), np.arange(len(starts)) + 1
    measures["numerator"], measures["denominator"] = numerator, 4
    measures["missing_ticks"][0] = missing_ticks
    return measures
