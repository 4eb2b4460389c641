"""Write MIDI with a track of chords."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from segcrf._formats.midi.chord_track import chord_track, is_chord_track
from segcrf._formats.midi.chunks import is_track, join_file, split_file
from segcrf._formats.midi.messages import parse_midi
from segcrf._formats.midi.song import CHORD_CHANNEL, new_song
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
    tracks = zip(filter(is_track, chunks), parse_midi(original).tracks, strict=False)
    channel = _quietest_channel([track for chunk, track in tracks if not is_chord_track(chunk)])
    added = chord_track(analysis, analysis.piece.ticks_per_quarter, channel)
    if options.replace:
        chunks = [chunk for chunk in chunks if not is_chord_track(chunk)]
    if added not in chunks:
        after_tracks = max(index for index, chunk in enumerate(chunks) if is_track(chunk)) + 1
        chunks.insert(after_tracks, added)
    return join_file(division, chunks)


def _quietest_channel(tracks: Sequence[Sequence[Any]]) -> int:
    """Return a channel that is not in use, or else the one with the fewest notes."""
    messages = [message for track in tracks for message in track if hasattr(message, "channel")]
    notes = Counter(message.channel for message in messages if message.type == "note_on")
    used = {message.channel for message in messages}
    channels = (channel for channel in reversed(range(16)) if channel != DRUM_CHANNEL)
    return min(channels, key=lambda channel: (notes[channel], channel in used))
