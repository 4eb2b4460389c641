"""Read the System Exclusive messages of GM, GM2, GS and XG that change what a key sounds like."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from segcrf._formats.midi.messages import N_CHANNELS
from segcrf._formats.reading.performance import DRUM_CHANNEL

CENTRE = 64  # the value that stands for no shift


class Parameter(Enum):
    """What a message sets."""

    RESET = auto()
    MASTER_SHIFT = auto()
    RHYTHM_PART = auto()
    SHIFT = auto()
    BEND_RANGE = auto()
    BANK = auto()
    PROGRAM = auto()


class Change(NamedTuple):
    """A parameter's new value. Channels from 16 on are those of the next ports."""

    standard: str
    parameter: Parameter
    channel: int
    value: int


_GS_CHANNELS = (DRUM_CHANNEL, *range(DRUM_CHANNEL), *range(DRUM_CHANNEL + 1, N_CHANNELS))
_GS_SYSTEM = {0x7F: Parameter.RESET, 0x05: Parameter.MASTER_SHIFT}
_GS_PART = {  # by the upper half of the address's middle byte, and its low byte
    (1, 0x00): Parameter.BANK,
    (1, 0x01): Parameter.PROGRAM,
    (1, 0x15): Parameter.RHYTHM_PART,
    (1, 0x16): Parameter.SHIFT,
    (2, 0x10): Parameter.BEND_RANGE,
}
_XG_SYSTEM = {0x7E: Parameter.RESET, 0x7F: Parameter.RESET, 0x06: Parameter.MASTER_SHIFT}
_XG_PART = {
    0x01: Parameter.BANK,
    0x03: Parameter.PROGRAM,
    0x07: Parameter.RHYTHM_PART,
    0x08: Parameter.SHIFT,
    0x23: Parameter.BEND_RANGE,
}
_MOST_BYTES = 160  # more than the parameters of a part


def changes_in(body: bytes) -> list[Change]:
    """Return what a message sets, given its bytes after F0. Checksums are not checked.

    >>> changes_in(bytes.fromhex("41104212401a15020ff7"))
    [Change(standard='GS', parameter=<Parameter.RHYTHM_PART: 3>, channel=10, value=2)]
    """
    match list(body[:_MOST_BYTES].removesuffix(b"\xf7")):
        case [0x7E, _, 0x09, 1 | 3]:
            return [Change("GM", Parameter.RESET, 0, 0)]
        case [0x7F, _, 0x04, 0x04, _, semitones]:
            return [Change("GM", Parameter.MASTER_SHIFT, 0, semitones)]
        case [0x41, _, 0x42, 0x12, high, middle, low, value, *rest]:
            return list(_gs_changes(high, middle, low, [value, *rest[:-1]]))
        case [0x43, device, 0x4C, high, middle, low, *values] if device >> 4 == 1:
            return list(_xg_changes(high, middle, low, values))
        case [0x43, device, 0x4C, _, _, high, middle, low, *values, _] if device >> 4 == 0:
            return list(_xg_changes(high, middle, low, values))  # a bulk dump
    return []


def _gs_changes(high: int, middle: int, low: int, values: list[int]) -> Iterator[Change]:
    """Yield what is written from an address on. Block 0x50 is a two-port module's other port."""
    for address, value in enumerate(values, low):
        if (high, middle, address) == (0, 0, 0x7F):  # setting the system mode resets as well
            yield Change("GS", Parameter.RESET, 0, 0)
        elif (high, middle) == (0x40, 0) and address in _GS_SYSTEM:
            yield Change("GS", _GS_SYSTEM[address], 0, value)
        elif high in (0x40, 0x50) and (middle >> 4, address) in _GS_PART:
            channel = _GS_CHANNELS[middle & 0x0F] + N_CHANNELS * (high == 0x50)
            yield Change("GS", _GS_PART[middle >> 4, address], channel, value)


def _xg_changes(high: int, middle: int, low: int, values: list[int]) -> Iterator[Change]:
    for address, value in enumerate(values, low):
        if (high, middle) == (0, 0) and address in _XG_SYSTEM:
            yield Change("XG", _XG_SYSTEM[address], 0, value)
        elif high == 0x08 and address in _XG_PART:
            yield Change("XG", _XG_PART[address], middle, value)
