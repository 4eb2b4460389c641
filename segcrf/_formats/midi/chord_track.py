"""Make a track of block chords, each with its bass lowest and a marker that names it."""

import mido

from segcrf._formats.midi.chunks import Event, track_chunk
from segcrf._formats.midi.tracks import ADDED_TRACK_NAMES
from segcrf._formats.writing.voicing import block_pitches
from segcrf._music.analysis import Analysis

_VELOCITY = 56


def chord_track(analysis: Analysis, ticks_per_quarter: int, channel: int) -> bytes:
    """Return the track as a chunk."""
    events = _names()
    for segment in analysis:
        start = round(segment.start_quarter * ticks_per_quarter)
        end = round(segment.end_quarter * ticks_per_quarter)
        events.append((start, mido.MetaMessage("marker", text=segment.chord.symbol)))
        events += [
            (tick, mido.Message(kind, channel=channel, note=pitch, velocity=_VELOCITY))
            for tick, kind in ((start, "note_on"), (end, "note_off"))
            for pitch in block_pitches(segment.chord)
        ]
    return track_chunk(events)


def is_chord_track(chunk: bytes) -> bool:
    """Return whether a chunk starts as those of `chord_track` do."""
    return chunk[8:].startswith(track_chunk(_names())[8:-4])  # between length and end of track


def _names() -> list[Event]:
    return [(0, mido.MetaMessage(kind, name=name)) for kind, name in ADDED_TRACK_NAMES.items()]
