"""Read what holds for all tracks of a MIDI file: tempo, meter and key signature."""

from segcrf._formats.midi.messages import META, MidiContent
from segcrf._formats.reading.measures import Meter

_TEMPO, _TIME_SIGNATURE, KEY_SIGNATURE = 0x51, 0x58, 0x59
_MICROSECONDS_PER_MINUTE = 60e6
_DROP_FRAME_RATE = 29  # stands for 29.97 frames a second
MOST_ACCIDENTALS = 7


def ticks_per_quarter(content: MidiContent) -> int:
    """Return the division. In a file timed in frames, a quarter is about a second."""
    if content.division > 0:
        return content.division
    frames, ticks_per_frame = -(content.division >> 8), content.division & 0xFF
    return (30 if frames == _DROP_FRAME_RATE else frames) * ticks_per_frame


def tempos(content: MidiContent) -> list[tuple[int, float]]:
    """Return (tick, quarters per minute). A file timed in frames keeps its seconds."""
    if content.division < 0:
        return [(0, 60 / 1.001 if -(content.division >> 8) == _DROP_FRAME_RATE else 60.0)]
    return [
        (message.tick, _MICROSECONDS_PER_MINUTE / microseconds)
        for message in content.messages(META, _TEMPO)
        if len(message.body) >= 3 and (microseconds := int.from_bytes(message.body[:3], "big"))
    ]


def meters(content: MidiContent) -> list[tuple[int, Meter]] | None:
    """Return (tick, meter), or None for a file timed in frames."""
    if content.division < 0:
        return None
    return [
        (message.tick, Meter(message.body[0], 2 ** message.body[1]))
        for message in content.messages(META, _TIME_SIGNATURE)
        if len(message.body) >= 2
    ]


def key_signatures(content: MidiContent) -> list[tuple[int, int, bool]]:
    """Return (tick, fifths, whether minor). Where tracks disagree, the first one's comes last."""
    messages = sorted(content.messages(META, KEY_SIGNATURE), key=lambda message: -message.track)
    return [
        (message.tick, fifths, message.body[1] == 1)
        for message in messages
        if len(message.body) >= 2
        and message.body[1] <= 1
        and abs(fifths := int.from_bytes(message.body[:1], "big", signed=True)) <= MOST_ACCIDENTALS
    ]
