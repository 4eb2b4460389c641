"""Open a MIDI file with mido, as partitura does, after mending what mido would refuse."""

import io
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

from segcrf._formats.reading.source import ScoreFile, midi_start
from segcrf._support.errors import ReadError

_CHUNK = struct.Struct(">4sI")
_HEADER = struct.Struct(">HHh")
_END_OF_TRACK = b"\xff\x2f\x00"
_EMPTY_TEXT = b"\xff\x01\x00"
_TRACK_NAME, _INSTRUMENT_NAME, _TEMPO, _TIME_SIGNATURE = 0x03, 0x04, 0x51, 0x58
_MAX_NAME_BYTES = 127
_HIGH_BITS = bytes(byte & 0x80 for byte in range(256))
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}


class MidiContent(NamedTuple):
    """mido's messages for each track. `division` is negative if time is in frames of film."""

    division: int
    tracks: list[list[Any]]


def parse_midi(file: ScoreFile) -> MidiContent:
    """Return the tracks of a MIDI file of type 0 or 1."""
    data = file.data[midi_start(file.data) :]
    if len(data) < _CHUNK.size + _HEADER.size:
        raise ReadError(f"{file.name}: is cut short inside its MIDI header")
    kind, n_tracks, division = _HEADER.unpack_from(data, _CHUNK.size)
    if kind > 2 or division == 0 or (division < 0 and not division & 0xFF):
        raise ReadError(f"{file.name}: has a damaged MIDI header")
    if kind == 2 and n_tracks > 1:
        raise ReadError(
            f"{file.name}: is MIDI of type 2, whose tracks are separate pieces; save it as type 1"
        )
    chunks = list(_track_chunks(data, file.name))
    if len(chunks) < n_tracks:
        raise ReadError(f"{file.name}: is cut short: it has {len(chunks)} of {n_tracks} tracks")
    return MidiContent(
        division,
        [_messages(chunk, f"{file.name}: track {n}") for n, chunk in enumerate(chunks, 1)],
    )


def _track_chunks(data: bytes, name: str) -> Iterator[bytes]:
    """Yield the tracks, passing over chunks of other kinds and padding at the end."""
    position = 0
    while position + _CHUNK.size <= len(data):
        kind, size = _CHUNK.unpack_from(data, position)
        start, position = position + _CHUNK.size, position + _CHUNK.size + size
        if kind == b"MTrk":
            if position > len(data) and not data.endswith(_END_OF_TRACK):
                raise ReadError(f"{name}: is cut short inside a MIDI track")
            yield data[start:position]


def _messages(chunk: bytes, where: str) -> list[Any]:
    """Return a track's messages, from a plain copy of it if mido cannot take it as it is."""
    try:
        messages = _mido_track(chunk)
        # mido loses the time of a meta event that it does not know.
        if not any(message.type == "unknown_meta" for message in messages):
            return messages
    except Exception:  # mido raises a dozen kinds, some of them bare
        pass
    try:
        return _mido_track(b"".join(_plain_events(chunk)))
    except (IndexError, ValueError, EOFError, OSError):
        raise ReadError(f"{where}: its MIDI events are damaged") from None


def _mido_track(chunk: bytes) -> list[Any]:
    from mido.midifiles.midifiles import read_track

    # mido reads a number of any length, in quadratic time. One of five bytes is already damaged.
    if b"\x80" * 5 in chunk.translate(_HIGH_BITS):
        raise ValueError("a number without end")
    return list(read_track(io.BytesIO(_CHUNK.pack(b"MTrk", len(chunk)) + chunk)))


def _plain_events(chunk: bytes) -> Iterator[bytes]:
    """Yield the events with a blank for each one that the notes do not depend on.

    mido refuses a whole file for an impossible key signature, an odd byte in a system message,
    a velocity above 127, or padding after the end of a track.
    """
    position = status = 0
    while position < len(chunk):
        _, after = _number(chunk, position)
        yield chunk[position:after]
        position, lead = after + 1, chunk[after]
        if lead in (0xFF, 0xF0, 0xF7):
            size, start = _number(chunk, position + (lead == 0xFF))
            kind, position = chunk[position] if lead == 0xFF else None, start + size
            if position > len(chunk):
                raise IndexError(position)
            if kind == _END_OF_TRACK[1]:
                yield _END_OF_TRACK
                return
            yield _plain_meta(kind, chunk[start:position])
        elif lead > 0xF0:
            position += _SYSTEM_DATA_BYTES.get(lead, 0)
            yield _EMPTY_TEXT
        else:
            status, start = (lead, position) if lead & 0x80 else (status, after)
            position = start + (1 if 0xC0 <= status < 0xE0 else 2)
            if not status or (status < 0xA0 and chunk[start] > 127):
                raise ValueError(status)
            yield bytes([status, *(min(byte, 127) for byte in chunk[start:position])])


def _plain_meta(kind: int | None, body: bytes) -> bytes:
    if kind in (_TRACK_NAME, _INSTRUMENT_NAME):
        body = body[:_MAX_NAME_BYTES]
    elif kind == _TEMPO and len(body) >= 3:
        body = body[:3]
    elif kind == _TIME_SIGNATURE and len(body) >= 2 and body[1] < 8:
        body = body[:2] + b"\x18\x08"
    else:
        return _EMPTY_TEXT
    return bytes([0xFF, kind, len(body)]) + body


def _number(chunk: bytes, position: int) -> tuple[int, int]:
    """Return the variable-length number at `position`, and the position after it."""
    value = 0
    for after in range(position + 1, position + 5):
        value = value << 7 | chunk[after - 1] & 0x7F
        if chunk[after - 1] < 0x80:
            return value, after
    raise ValueError(position)
