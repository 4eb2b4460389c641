"""Take a MIDI file apart into chunks and put it together, without looking into its tracks."""

import io
import struct
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

import mido

from segcrf._formats.reading.source import midi_start

Event = tuple[int, Any]  # a tick, and a message of mido's

_CHUNK = struct.Struct(">4sI")
_HEADER = struct.Struct(">4sIHHh")
_TRACK = b"MTrk"
_SIMULTANEOUS_TRACKS = 1


def split_file(data: bytes) -> tuple[int, list[bytes]]:
    """Return the division of a readable file, and the chunks after its header."""
    start = midi_start(data) or 0
    _, size, _, _, division = _HEADER.unpack_from(data, start)
    position, chunks = start + _CHUNK.size + size, []
    while position + _CHUNK.size <= len(data):
        kind, size = _CHUNK.unpack_from(data, position)
        body = data[position + _CHUNK.size : position + _CHUNK.size + size]
        if kind == _TRACK or (kind.isalnum() and len(body) == size):  # else it is padding
            chunks.append(_CHUNK.pack(kind, len(body)) + body)
        position += _CHUNK.size + size
    return division, chunks


def join_file(division: int, chunks: Sequence[bytes]) -> bytes:
    """Return a file of type 1."""
    n_tracks = sum(map(is_track, chunks))
    size = _HEADER.size - _CHUNK.size
    return b"".join(
        [_HEADER.pack(b"MThd", size, _SIMULTANEOUS_TRACKS, n_tracks, division), *chunks]
    )


def is_track(chunk: bytes) -> bool:
    """Return whether a chunk is a track. Some makers add chunks of their own."""
    return chunk.startswith(_TRACK)


def track_chunk(events: Iterable[Event]) -> bytes:
    """Return a track of the events. Those at one tick keep their order."""
    track, previous = mido.MidiTrack(), 0
    for tick, message in sorted(events, key=itemgetter(0)):
        message.time, previous = tick - previous, tick
        track.append(message)
    content = io.BytesIO()
    mido.MidiFile(tracks=[track], charset="utf-8").save(file=content)
    return content.getvalue()[_HEADER.size :]
