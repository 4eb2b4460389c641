"""Write MIDI with a track of chords."""

import numpy as np

from segcrf._formats.midi.chord_track import chord_track, is_chord_track
from segcrf._formats.midi.chunks import is_track, join_file, split_file
from segcrf._formats.midi.messages import N_CHANNELS, NOTE_ON, SYSEX, MidiContent, parse_midi
from segcrf._formats.midi.song import CHORD_CHANNEL, new_song
from segcrf._formats.midi.sysex import changes_in
from segcrf._formats.midi.tracks import tracks_of
from segcrf._formats.reading.performance import DRUM_CHANNEL
from segcrf._formats.write import Options
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    original = original_file(analysis.piece, "midi")
    if original is None:
        division, chunks = new_song(analysis.piece)
        return join_file(division, [*chunks, chord_track(analysis, division, CHORD_CHANNEL)])

    division, chunks = split_file(original.data)
    channel = _quietest_channel(parse_midi(original))
    added = chord_track(analysis, analysis.piece.ticks_per_quarter, channel)
    if options.replace:
        chunks = [chunk for chunk in chunks if not is_chord_track(chunk)]
    if added not in chunks:
        after_tracks = max(index for index, chunk in enumerate(chunks) if is_track(chunk)) + 1
        chunks.insert(after_tracks, added)
    return join_file(division, chunks)


def _quietest_channel(content: MidiContent) -> int:
    """Return a channel that is not in use, or else the one with the fewest notes."""
    is_own = np.array([not track.is_added for track in tracks_of(content)])
    statuses = content.events["status"][is_own[content.events["track"]]]
    notes = np.bincount(statuses[statuses & 0xF0 == NOTE_ON] & 0x0F, minlength=N_CHANNELS)
    used = set((statuses[statuses < SYSEX] & 0x0F).tolist()) | {
        change.channel for message in content.messages(SYSEX) for change in changes_in(message.body)
    }
    channels = (channel for channel in reversed(range(N_CHANNELS)) if channel != DRUM_CHANNEL)
    return min(channels, key=lambda channel: (notes[channel], channel in used))
