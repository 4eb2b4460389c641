"""Read the bytes of a MIDI file into one array of its messages."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi._scan import count_events, fill_events
from segcrf._formats.reading import limits
from segcrf._formats.reading.source import ScoreFile, midi_start
from segcrf._support.errors import ReadError
from segcrf._support.plurals import counted

EVENT = np.dtype(
    [
        ("tick", np.int64),
        ("start", np.int32),  # of the body of a meta event or SysEx, in its track's bytes
        ("size", np.int32),
        ("track", np.int32),
        ("status", np.uint8),
        ("number", np.uint8),  # the key, controller, program or kind of meta event
        ("value", np.uint8),
    ]
)
NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, BEND, SYSEX, META = 0x80, 0x90, 0xB0, 0xC0, 0xE0, 0xF0, 0xFF
N_CHANNELS = 16

_CHUNK = struct.Struct(">4sI")
_HEADER = struct.Struct(">HHh")
_END_OF_TRACK = b"\xff\x2f\x00"


class Message(NamedTuple):
    """A meta event or a SysEx, and its row among the events."""

    row: int
    tick: int
    track: int
    body: bytes


class MidiContent(NamedTuple):
    """The events, track after track. `division` is negative if time is in frames of film."""

    division: int
    tracks: list[bytes]
    events: NDArray[np.void]
    system_rows: NDArray[np.intp]  # the events that have no channel
    system_kinds: NDArray[np.intp]  # their status and number, as one number

    def messages(self, status: int, number: int = 0) -> list[Message]:
        """Return the SysEx messages, or the meta events of the kind that has this `number`."""
        rows = self.system_rows[self.system_kinds == status << 8 | number]
        if not len(rows):
            return []
        return [
            Message(row, tick, track, self.tracks[track][start : start + size])
            for row, (tick, start, size, track, _, _, _) in zip(
                rows.tolist(), self.events.take(rows).tolist(), strict=True
            )
        ]


def parse_midi(file: ScoreFile) -> MidiContent:
    """Return the content of a MIDI file of type 0 or 1."""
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
    tracks = list(_track_chunks(data, file.name))
    if len(tracks) < n_tracks:
        promised = counted(n_tracks, "track")
        raise ReadError(f"{file.name}: is cut short: it has {len(tracks)} of {promised}")
    limits.check_count(file.name, len(tracks), limits.MAX_TRACKS, "tracks")
    events = _events(tracks, file.name)
    rows = np.flatnonzero(events["status"] >= SYSEX)
    kinds = events["status"][rows].astype(np.intp) << 8 | events["number"][rows]
    return MidiContent(division, tracks, events, rows, kinds)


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


def _events(tracks: list[bytes], name: str) -> NDArray[np.void]:
    """Count first, so that too many notes are refused before they take any memory."""
    counts = [count_events(track) for track in tracks]
    for number, (n_events, _) in enumerate(counts, 1):
        if n_events < 0:
            raise ReadError(f"{name}: track {number}: its MIDI events are damaged")
    limits.check_count(name, sum(n_notes for _, n_notes in counts), limits.MAX_NOTES, "notes")
    events = np.empty(sum(n_events for n_events, _ in counts), dtype=EVENT)
    start = 0
    for index, (n_events, _) in enumerate(counts):
        fill_events(tracks[index], index, events[start : start + n_events])
        start += n_events
    return events
