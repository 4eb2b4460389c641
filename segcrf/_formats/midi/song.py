"""Write the tracks of a new MIDI file: one for tempo and meter, and one for each part."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import repeat

import mido
import numpy as np

from segcrf._formats.midi.chunks import Event, track_chunk
from segcrf._formats.midi.conductor import KEY_SIGNATURE, MOST_ACCIDENTALS
from segcrf._formats.reading.measures import Meter
from segcrf._formats.reading.performance import DRUM_CHANNEL, SUSTAIN
from segcrf._formats.writing.fields import printable
from segcrf._music.piece import NO_PROGRAM, Piece

CHORD_CHANNEL = 15

_CHANNELS = [channel for channel in range(CHORD_CHANNEL) if channel != DRUM_CHANNEL]
_MOST_TICKS, _USUAL_TICKS = 2**15 - 1, 20160
_MOST_MICROSECONDS, _MOST_BEATS = 2**24 - 1, 255
_VELOCITY = 80


def new_song(piece: Piece) -> tuple[int, list[bytes]]:
    """Return the ticks to a quarter, and the tracks as chunks."""
    division = piece.ticks_per_quarter if piece.ticks_per_quarter <= _MOST_TICKS else _USUAL_TICKS
    scale = Fraction(division, piece.ticks_per_quarter)
    tracks = [_conductor(piece), *(_part(piece, n) for n in range(len(piece.part_names)))]
    return division, [track_chunk((round(t * scale), m) for t, m in track) for track in tracks]


def _conductor(piece: Piece) -> Iterator[Event]:
    if piece.title:
        yield 0, mido.MetaMessage("track_name", name=printable(piece.title))
    for tick, tempo in piece.tempos.tolist():
        microseconds = min(max(mido.bpm2tempo(tempo), 1), _MOST_MICROSECONDS)
        yield tick, mido.MetaMessage("set_tempo", tempo=microseconds)
    for tick, fifths, is_minor in piece.key_signatures.tolist():
        if abs(fifths) <= MOST_ACCIDENTALS:
            yield tick, mido.UnknownMetaMessage(KEY_SIGNATURE, (fifths % 256, int(is_minor)))
    for tick, (beats, unit) in _meters(piece) if piece.has_meter else ():
        if beats <= _MOST_BEATS and not unit & (unit - 1):
            yield tick, mido.MetaMessage("time_signature", numerator=beats, denominator=unit)


def _meters(piece: Piece) -> Iterator[tuple[int, Meter]]:
    """Yield a time signature at each change, and after each bar that is not of its length."""
    expected = None
    for start, _, numerator, denominator, missing in piece.measures.tolist():
        meter = Meter(numerator, denominator)
        if missing and expected == (
            start - missing + meter.quarters * piece.ticks_per_quarter,
            meter,
        ):
            continue  # an upbeat that completes the bar before it
        if expected != (start, meter):
            yield start, meter
        expected = start + meter.quarters * piece.ticks_per_quarter, meter


def _part(piece: Piece, part: int) -> Iterator[Event]:
    channel = _CHANNELS[part % len(_CHANNELS)]
    if piece.part_names[part]:
        yield 0, mido.MetaMessage("track_name", name=printable(piece.part_names[part]))
    if piece.programs and piece.programs[part] != NO_PROGRAM:
        yield 0, mido.Message("program_change", channel=channel, program=piece.programs[part])
    rows = np.flatnonzero(piece.notes["part"] == part)
    velocities = piece.velocities[rows].tolist() if len(piece.velocities) else repeat(_VELOCITY)
    # At one tick, keys come up before any goes down.
    for kind, field in (("note_off", "end_tick"), ("note_on", "onset_tick")):
        strokes = piece.notes[rows][[field, "pitch"]].tolist()
        for (tick, pitch), velocity in zip(strokes, velocities, strict=False):
            yield tick, mido.Message(kind, channel=channel, note=pitch, velocity=velocity)
    pedals = piece.pedals[piece.pedals["part"] == part]
    for value, field in ((0, "end_tick"), (127, "start_tick")):
        for tick in pedals[field].tolist():
            yield (
                tick,
                mido.Message("control_change", channel=channel, control=SUSTAIN, value=value),
            )
