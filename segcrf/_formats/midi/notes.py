"""Read MIDI. The parts are the tracks that have notes or the channels of a lone track."""

import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from segcrf._formats.midi.messages import parse_midi
from segcrf._formats.midi.pairing import Event, paired_notes
from segcrf._formats.reading import limits
from segcrf._formats.reading.arrays import NoteRow
from segcrf._formats.reading.decoding import narrow_encoding, one_line
from segcrf._formats.reading.measures import Meter
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.performance import DRUM_CHANNEL, SUSTAIN, pedal_spans, played_piece
from segcrf._formats.reading.source import ScoreFile
from segcrf._music.piece import UNSPELLED, Piece
from segcrf._support.errors import SegcrfWarning

# The names of a track of chords that segcrf added. It is a part only for those who ask for it.
ADDED_TRACK_NAMES = {"track_name": "chords", "instrument_name": "segcrf"}

_MICROSECONDS_PER_MINUTE = 60e6
_BANK_SELECT = 0
_GM2_DRUM_BANK, _XG_DRUM_BANK = 120, 127
_XG_ON = re.compile(rb"\x43.\x4c\x00\x00\x7e", re.DOTALL)
_GS_RHYTHM_PART = re.compile(rb"\x41.\x42\x12\x40([\x10-\x1f])\x15[\x01\x02]", re.DOTALL)
_GS_CHANNELS = (DRUM_CHANNEL, *range(DRUM_CHANNEL), *range(DRUM_CHANNEL + 1, 16))
_DROP_FRAME_RATE = 29  # stands for 29.97 frames a second


class _Part(NamedTuple):
    name: str
    events: list[Event]
    end_tick: int


@dataclass
class _Song:
    """The messages that matter, sorted by kind. Tempo, meter and pedal hold across tracks."""

    tracks: list[_Part] = field(default_factory=list)
    added_tracks: list[_Part] = field(default_factory=list)
    tempos: list[tuple[int, float]] = field(default_factory=list)
    meters: list[tuple[int, Meter]] = field(default_factory=list)
    pedals: defaultdict[int, list[tuple[int, int]]] = field(
        default_factory=lambda: defaultdict(list)
    )

    drum_channels: set[int] = field(default_factory=lambda: {DRUM_CHANNEL})
    drum_banks: set[int] = field(default_factory=lambda: {_GM2_DRUM_BANK})

    def add_track(self, messages: Sequence[Any]) -> None:
        events: list[Event] = []
        names: dict[str, str] = {}
        tick = 0
        for message in messages:
            tick += message.time
            kind = message.type
            if kind == "note_on" or kind == "note_off":
                events.append((tick, message))
            elif kind == "control_change":
                self._add_control(message, tick)
            elif kind == "sysex":
                self._add_system_message(bytes(message.data))
            elif kind == "set_tempo" and message.tempo:
                self.tempos.append((tick, _MICROSECONDS_PER_MINUTE / message.tempo))
            elif kind == "time_signature":
                self.meters.append((tick, Meter(message.numerator, message.denominator)))
            elif kind in ("track_name", "instrument_name"):
                names[kind] = names.get(kind) or _decoded(message.name)
        name = names.get("track_name") or names.get("instrument_name", "")
        tracks = self.added_tracks if names == ADDED_TRACK_NAMES else self.tracks
        tracks.append(_Part(name, events, tick))

    def _add_control(self, message: Any, tick: int) -> None:
        if message.control == SUSTAIN:
            self.pedals[message.channel].append((tick, message.value))
        elif message.control == _BANK_SELECT and message.value in self.drum_banks:
            self.drum_channels.add(message.channel)

    def _add_system_message(self, data: bytes) -> None:
        """Note the drum channels that Roland's GS and Yamaha's XG add to channel 10."""
        if _XG_ON.match(data):
            self.drum_banks.add(_XG_DRUM_BANK)
        elif match := _GS_RHYTHM_PART.match(data):
            self.drum_channels.add(_GS_CHANNELS[match[1][0] & 0x0F])

    def parts(self) -> list[_Part]:
        tracks = [track for track in self.tracks if track.events]
        if len(self.tracks) > 1 or not tracks:
            return tracks
        by_channel: defaultdict[int, list[Event]] = defaultdict(list)
        for event in tracks[0].events:
            by_channel[event[1].channel].append(event)
        if len(by_channel) == 1:
            return tracks
        return [
            _Part(f"channel {channel + 1}", by_channel[channel], tracks[0].end_tick)
            for channel in sorted(by_channel)
        ]

    def title(self) -> str:
        """Return the name of the first track, unless that names a part among others."""
        is_part = len(self.tracks) > 1 and self.tracks[0].events
        return "" if is_part or not self.tracks else self.tracks[0].name


def midi_part_names(file: ScoreFile) -> list[str]:
    """Return the names of the parts, in the order in which ``parts=`` numbers them."""
    song = _song(parse_midi(file).tracks)
    return [part.name for part in song.parts() + song.added_tracks]


def read_midi(file: ScoreFile, wanted: Wanted) -> Piece:
    """Return the piece in a MIDI file."""
    content = parse_midi(file)
    song = _song(content.tracks)
    parts = song.parts()
    if wanted is not None or not parts:
        parts = parts + song.added_tracks
    chosen = chosen_indices(file.name, [part.name for part in parts], wanted)
    parts = [parts[index] for index in chosen]
    end_tick = max((track.end_tick for track in song.tracks), default=0)
    notes: list[NoteRow] = []
    pedals = []
    n_unended = 0
    for index, part in enumerate(parts):
        events = [event for event in part.events if event[1].channel not in song.drum_channels]
        if not events:
            continue
        is_over = part.end_tick == events[-1][0] and events[-1][1].type == "note_on"
        paired, unended = paired_notes(events, end_tick if is_over else part.end_tick)
        notes += [(*note, UNSPELLED, index) for note in paired]
        n_unended += unended
        for channel in {message.channel for _, message in events} & song.pedals.keys():
            pedals += [(*span, index) for span in pedal_spans(song.pedals[channel], end_tick)]
        limits.check_count(file.name, len(pedals), limits.MAX_NOTES, "pedal strokes")
    ticks_per_quarter, tempos = content.division, song.tempos
    if content.division < 0:
        ticks_per_quarter, tempos = _film_time(content.division)
    piece = played_piece(
        file.name,
        notes,
        ticks_per_quarter,
        tempos=tempos,
        meters=song.meters if content.division > 0 else None,
        pedals=pedals,
        part_names=[part.name for part in parts],
        title=song.title(),
    )
    if n_unended:
        warnings.warn(
            f"{file.name}: notes without a note-off ({n_unended}) last until their track ends",
            SegcrfWarning,
            stacklevel=4,
        )
    return piece


def _song(tracks: Sequence[Sequence[Any]]) -> _Song:
    song = _Song()
    for messages in tracks:
        song.add_track(messages)
    return song


def _film_time(division: int) -> tuple[int, list[tuple[int, float]]]:
    """Return ticks per quarter and a tempo that keep the seconds of a file timed in frames."""
    frames, ticks_per_frame = -(division >> 8), division & 0xFF
    if frames == _DROP_FRAME_RATE:
        return 30 * ticks_per_frame, [(0, 60 / 1.001)]
    return frames * ticks_per_frame, [(0, 60.0)]


def _decoded(name: str) -> str:
    """Return a name that mido took for Latin-1, which most programs no longer write."""
    data = name.encode("latin-1", errors="replace")
    return one_line(data.decode(narrow_encoding(data)))
