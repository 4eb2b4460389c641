"""Tell what each track of a MIDI file is called, and through which port it plays."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi.messages import META, N_CHANNELS, NOTE_ON, MidiContent
from segcrf._formats.midi.names import decoded_names

# The names of a track of chords that segcrf added. It is a part only for those who ask for it.
ADDED_TRACK_NAMES = {"track_name": "chords", "instrument_name": "segcrf"}

_TRACK_NAME, _INSTRUMENT_NAME, _DEVICE_NAME, _PORT, _SEQUENCER_SPECIFIC = 3, 4, 9, 0x21, 0x7F
_YAMAHA_PORT = b"\x43\x00\x01"
_N_PORTS = 256


class Track(NamedTuple):
    """A track's names, the rows of its events, and when it ends."""

    track_name: str
    instrument_name: str
    rows: slice
    end_tick: int

    @property
    def name(self) -> str:
        return self.track_name or self.instrument_name

    @property
    def is_added(self) -> bool:
        return (self.track_name, self.instrument_name) == tuple(ADDED_TRACK_NAMES.values())


def tracks_of(content: MidiContent) -> list[Track]:
    """Return the tracks. Of several names of one kind, the first that is not blank counts."""
    messages = [
        (kind, message)
        for kind in (_TRACK_NAME, _INSTRUMENT_NAME)
        for message in content.messages(META, kind)
    ]
    texts = decoded_names([message.body for _, message in messages])
    names: dict[tuple[int, int], str] = {}
    for (kind, message), text in zip(messages, texts, strict=True):
        if text:
            names.setdefault((message.track, kind), text)
    bounds = np.searchsorted(content.events["track"], np.arange(len(content.tracks) + 1)).tolist()
    return [
        Track(
            names.get((index, _TRACK_NAME), ""),
            names.get((index, _INSTRUMENT_NAME), ""),
            slice(start, stop),
            int(content.events["tick"][stop - 1]) if stop > start else 0,
        )
        for index, (start, stop) in enumerate(pairwise(bounds))
    ]


def ports_of(content: MidiContent, tracks: list[Track]) -> NDArray[np.int32]:
    """Return the port of each event. A track's first choice of a port holds from its start.

    A track that chooses none is on port 0. If no notes are, it sets up the lowest port in use.
    """
    ports = np.zeros(len(content.events), dtype=np.int32)
    choices = _port_choices(content)
    if not choices:
        return ports
    is_chosen = np.zeros(len(ports), dtype=bool)
    later_track, later_row = -1, 0
    for row, track, port in reversed(choices):
        ports[row : later_row if track == later_track else tracks[track].rows.stop] = port
        later_track, later_row = track, row
    for track, (row, port) in {track: (row, port) for row, track, port in choices[::-1]}.items():
        ports[tracks[track].rows.start : row] = port
        is_chosen[tracks[track].rows] = True
    is_own = np.array([not track.is_added for track in tracks])[content.events["track"]]
    in_use = ports[is_own & (content.events["status"] < NOTE_ON + N_CHANNELS)]
    ports[~is_chosen] = in_use.min() if len(in_use) else 0
    return ports


def _port_choices(content: MidiContent) -> list[tuple[int, int, int]]:
    """Return (row, track, port) in order. Devices count as ports in the order of their naming."""
    numbered = [(m.row, m.track, m.body[0]) for m in content.messages(META, _PORT) if m.body]
    numbered += [
        (m.row, m.track, m.body[3])
        for m in content.messages(META, _SEQUENCER_SPECIFIC)
        if m.body[:-1] == _YAMAHA_PORT
    ]
    devices: dict[bytes, int] = {}
    return sorted(numbered) or [
        (m.row, m.track, devices.setdefault(m.body, len(devices) % _N_PORTS))
        for m in content.messages(META, _DEVICE_NAME)
    ]
