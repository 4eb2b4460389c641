"""Read the notes of a MIDI file."""

import warnings
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi import conductor
from segcrf._formats.midi.controllers import notes_off_ticks, pedal_down
from segcrf._formats.midi.hearing import Heard, hear
from segcrf._formats.midi.messages import N_CHANNELS, NOTE_ON, parse_midi
from segcrf._formats.midi.pairing import PLAYED, paired_notes
from segcrf._formats.midi.players import Part, parts_of
from segcrf._formats.midi.synthesiser import Synthesiser
from segcrf._formats.midi.tracks import ports_of, tracks_of
from segcrf._formats.reading import limits
from segcrf._formats.reading.parts import Wanted, chosen_indices, listed
from segcrf._formats.reading.performance import SUSTAIN, played_piece
from segcrf._formats.reading.source import ScoreFile
from segcrf._music.piece import NO_PROGRAM, NOTE, UNSPELLED, Piece
from segcrf._support.errors import ReadError, SegcrfWarning


class MidiSong:
    """A parsed MIDI file, from which any choice of parts can be read."""

    def __init__(self, file: ScoreFile, parser: str = "partitura") -> None:
        self._name, self._parser = file.name, parser
        self._content = content = parse_midi(file)
        tracks = tracks_of(content)
        channels = ports_of(content, tracks) * N_CHANNELS + (content.events["status"] & 0x0F)
        self._parts = parts_of(file.name, content.events, channels, tracks)
        players = [player for part in self._parts for player in part.players]
        self._synthesiser = Synthesiser(file.name, content, channels, players)
        self._own_tracks = [track for track in tracks if not track.is_added]
        self._end_tick = max((track.end_tick for track in self._own_tracks), default=0)

    @property
    def part_names(self) -> list[str]:
        """The names of the parts, in the order in which ``parts=`` numbers them."""
        return [part.name for part in self._parts]

    def piece(self, wanted: Wanted = None, without: Collection[int] = ()) -> Piece:
        """Return the `wanted` parts, or by default all that has a pitch, but for those `without`.

        `without` holds indices into `part_names`.
        """
        indices = chosen_indices(self._name, self.part_names, wanted)
        if wanted is None:
            indices = [n for n in indices if not self._parts[n].track.is_added] or indices
        indices = [index for index in indices if index not in without]
        heard = [self._hear(self._parts[index], wanted is not None) for index in indices]
        left_out = self._left_out(indices, heard)
        notes, played = _joined(heard)
        if left_out and not len(notes):
            raise ReadError(f"{self._name}: has no pitched notes; {left_out}")
        piece = played_piece(
            self._name,
            notes,
            conductor.ticks_per_quarter(self._content),
            tempos=conductor.tempos(self._content),
            meters=conductor.meters(self._content),
            pedals=self._pedals(heard),
            part_names=[self._parts[index].name for index in indices],
            title=self._title(),
            velocities=played["velocity"],
            programs=map(_usual_program, heard),
            key_signatures=conductor.key_signatures(self._content),
        )
        if left_out:
            self._warn(left_out)
        if n_unended := np.count_nonzero(played["is_unended"]):
            self._warn(f"notes without a note-off ({n_unended}) last until their track ends")
        return piece

    def _hear(self, part: Part, is_wanted: bool) -> list[Heard]:
        """Return what a part plays on each of its channels."""
        # Notes that hang when a track stops at a note-on were not meant to end with it.
        tick, status = max((p.moves["tick"][-1], p.moves["status"][-1]) for p in part.players)
        is_cut = tick == part.track.end_tick and status >= NOTE_ON
        end_tick = max(self._end_tick, part.track.end_tick) if is_cut else part.track.end_tick
        heard = []
        for player in part.players:
            channel = self._synthesiser.channel(player)
            if channel.is_kit_throughout(player.moves["tick"]):
                continue
            notes = paired_notes(player.moves, notes_off_ticks(channel), end_tick, self._parser)
            if len(notes):
                heard.append(
                    hear(
                        notes,
                        channel,
                        names=(part.track.track_name, part.track.instrument_name),
                        is_wanted=is_wanted,
                        ticks_per_quarter=conductor.ticks_per_quarter(self._content),
                        end_tick=self._end_tick,
                    )
                )
        return heard

    def _pedals(self, heard: list[list[Heard]]) -> list[tuple[int, int, int]]:
        pedals = []
        for index, part in enumerate(heard):
            for channel in (each.channel for each in part if len(each.notes)):
                pedals += [(*span, index) for span in pedal_down(channel, SUSTAIN, self._end_tick)]
                limits.check_count(self._name, len(pedals), limits.MAX_NOTES, "pedal strokes")
        return pedals

    def _left_out(self, indices: list[int], heard: list[list[Heard]]) -> str:
        """Say what has no pitch, if anything."""
        entries = []
        for index, part in zip(indices, heard, strict=True):
            if kinds := dict.fromkeys(kind for each in part for kind in each.left_out):
                name = self._parts[index].name
                label = f"part {index + 1} ({name})" if name else f"part {index + 1}"
                entries.append(f"the {' and '.join(kinds)} of {label}")
        if not entries:
            return ""
        return f"left out as pitchless: {listed(entries)}; a part named in --parts is heard whole"

    def _title(self) -> str:
        """Return the name of the first track, unless that names a part among others."""
        if not self._own_tracks:
            return ""
        first, *others = self._own_tracks
        return "" if others and any(part.track is first for part in self._parts) else first.name

    def _warn(self, message: str) -> None:
        warnings.warn(f"{self._name}: {message}", SegcrfWarning, stacklevel=6)


def read_midi(file: ScoreFile, wanted: Wanted, parser: str = "partitura") -> Piece:
    """Return the piece in a MIDI file."""
    return MidiSong(file, parser).piece(wanted)


def _joined(heard: list[list[Heard]]) -> tuple[NDArray[np.void], NDArray[np.void]]:
    """Return the notes of all parts with the fields of `NOTE`, and with those of `PLAYED`."""
    blocks = [(index, each.notes) for index, part in enumerate(heard) for each in part]
    played = np.concatenate([np.zeros(0, PLAYED), *(block for _, block in blocks)], dtype=PLAYED)
    notes = np.empty(len(played), dtype=NOTE)
    for field in ("onset_tick", "end_tick", "pitch"):
        notes[field] = played[field]
    notes["fifths"] = UNSPELLED
    notes["part"] = np.repeat([index for index, _ in blocks], [len(block) for _, block in blocks])
    return notes, played


def _usual_program(heard: list[Heard]) -> int:
    """Return the program that plays most of a part's notes."""
    programs = np.concatenate([np.zeros(0, np.int8), *(each.programs for each in heard)])
    named = programs[programs != NO_PROGRAM]
    return int(np.bincount(named).argmax()) if len(named) else NO_PROGRAM
