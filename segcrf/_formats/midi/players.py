"""Find the parts of a MIDI file: the tracks that have notes, or the channels of a lone track."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi.messages import N_CHANNELS, NOTE_ON
from segcrf._formats.midi.tracks import Track
from segcrf._formats.reading import limits


class Player(NamedTuple):
    """A track on one channel. Channels are numbered through the ports: 16 is port 1's first."""

    track: int
    channel: int
    moves: NDArray[np.void]  # its note-ons and note-offs


class Part(NamedTuple):
    """What ``parts=`` chooses."""

    name: str
    track: Track
    players: list[Player]


def parts_of(
    name: str, events: NDArray[np.void], channel_of_event: NDArray[np.int32], tracks: list[Track]
) -> list[Part]:
    """Return the parts, with those that segcrf added last."""
    is_move = events["status"] < NOTE_ON + N_CHANNELS
    is_lone = sum(not track.is_added for track in tracks) == 1
    parts = []
    for index, track in enumerate(tracks):
        rows = np.flatnonzero(is_move[track.rows]) + track.rows.start
        channels = channel_of_event[rows]
        players = [
            Player(index, channel, events.take(rows[channels == channel]))
            for channel in np.flatnonzero(np.bincount(channels)).tolist()
        ]
        if is_lone and len(players) > 1 and not track.is_added:
            nameless = track._replace(track_name="", instrument_name="")  # those are the song's
            parts += [Part(f"channel {each.channel + 1}", nameless, [each]) for each in players]
        elif players:
            parts.append(Part(track.name, track, players))
        limits.check_count(name, len(parts), limits.MAX_PARTS, "parts")
    return sorted(parts, key=lambda part: part.track.is_added)
