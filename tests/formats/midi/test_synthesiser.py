"""Channels by port and over time: kits, tuning, the wheel, pedals and All Notes Off."""

import pytest
from support.scores import control, meta, midi, notes_of, off, on, played, program, sysex

import segcrf

GM_ON, GS_RESET, XG_ON = "7e7f0901", "4110421240007f0041", "43104c00007e00"
C, LATER = played((0, 480, 60)), played((960, 1440, 60))
BEAT = [(120 * n, 120 * n + 60, key) for n, key in enumerate([36, 42, 38, 42])]
TUNE = [(480 * n, 480 * n + 480, key) for n, key in enumerate([60, 62, 64, 65, 67, 69])]
TUNE_HEARD = [(onset / 480, 1, key) for onset, _, key in TUNE]


def rpn(tick, number, value):
    return [control(tick, 101, 0), control(tick, 100, number), control(tick, 6, value)]


def bend(tick, share):
    position = min(round(8192 * (1 + share)), 16383)
    return tick, bytes([0xE0, position & 127, position >> 7])


def bank(tick, number, channel=0):
    return [control(tick, 0, number, channel), program(tick, 0, channel)]


def port(number, tick=0):
    return meta(tick, 0x21, bytes([number]))


# The tracks of a file, and its notes or only their pitches.
FILES = {
    "a reset makes a kit melodic again": (
        [[*bank(0, 120), *C, sysex(900, GM_ON), *LATER]],
        [(2, 1, 60)],
    ),
    "a reset in a later track does not undo the setup": (
        [[*rpn(0, 2, 66), *C], [sysex(0, GS_RESET)]],
        [62],
    ),
    "a bank waits for its program": (
        [[*C, control(600, 0, 120), *LATER, program(1500, 0), *played((1920, 2400, 40))]],
        [60, 60],
    ),
    "a note outlasts its channel's change into a kit": ([[*C, *bank(240, 120)]], [(0, 1, 60)]),
    "a GS rhythm part stays one whatever its bank": (
        [[sysex(0, "411042124011150119"), *bank(0, 0), *C], played((0, 480, 64), channel=1)],
        [64],
    ),
    "GS bank 127 is melodic": ([[sysex(0, GS_RESET), *bank(0, 127), *played(BEAT[0])]], [36]),
    "bank 127 of no standard, with a tune": ([[*bank(0, 127), *played(*TUNE)]], TUNE_HEARD),
    "XG bank 127": ([[sysex(0, XG_ON), *bank(0, 127, 1), *played(*TUNE, channel=1)], C], [60]),
    "XG bank 0 on channel 10, with a tune": (
        [[sysex(0, XG_ON), *bank(0, 0, 9), *played(*TUNE, channel=9)]],
        TUNE_HEARD,
    ),
    "XG bank 0 on channel 10, with a beat": (
        [[sysex(0, XG_ON), *bank(0, 0, 9), *played(*BEAT, channel=9)], C],
        [60],
    ),
    "XG part mode 0": ([[sysex(0, "43104c08090700"), *played((0, 9, 36), channel=9)]], [36]),
    "XG parts beyond 16 are on the next port": (
        [[sysex(0, "43104c08100702"), *C], [port(1), *played((0, 480, 36))]],
        [60],
    ),
    "channel 10 of every port is a kit": ([C, [port(3), *played(*BEAT, channel=9)]], [60]),
    "a track without a port sets up the port in use": ([rpn(0, 2, 63), [port(1), *C]], [59]),
    "a track changes its port": (
        [[port(1), *rpn(0, 2, 65)], [port(0), *C, port(1, 900), *LATER]],
        [60, 61],
    ),
    "named devices are ports": (
        [[meta(0, 9, b"A"), *rpn(0, 2, 65), *C], [meta(0, 9, b"B"), *LATER]],
        [61, 60],
    ),
    "tuning changes": ([[*C, *rpn(900, 2, 52), *LATER]], [60, 48]),
    "data for an NRPN": ([[*rpn(0, 2, 64), control(0, 99, 1), control(0, 6, 70), *C]], [60]),
    "fine tuning by a whole semitone": ([[*rpn(0, 1, 0), *C]], [59]),
    "GM2 master tuning": ([[sysex(0, "7f7f04040043"), *C]], [63]),
    "GS master and part shifts": (
        [[sysex(0, "411042124000054279"), sysex(0, "411042124011164158"), *C]],
        [63],
    ),
    "XG transposition and note shift": (
        [[sysex(0, "43104c0000063e"), sysex(0, "43104c0800083f"), *C]],
        [57],
    ),
    "tuned off the keyboard": ([[*rpn(0, 2, 88), *C, *played((0, 480, 108))]], [84]),
    "a bend with its range": ([[*rpn(0, 0, 12), bend(0, -5 / 12), *C]], [55]),
    "a bend with XG's range": ([[sysex(0, "43104c08002347"), bend(0, 1), *C]], [67]),
    "a bend from another track": ([[bend(0, 0.5)], C], [61]),
    "a note bent up and held": ([[*C, bend(30, 0.5), bend(60, 1), bend(480, 0)]], [62]),
    "a scoop": ([[bend(0, -1), *C, bend(100, 0)]], [60]),
    "a slide": ([[*C, *(bend(48 * n, n / 10) for n in range(10))]], [60]),
    "a dive": ([[*rpn(0, 0, 12), *C, bend(60, -1)]], [60]),
    "a quarter tone": ([[bend(0, 0.25), *C]], [60]),
    "controllers reset, but not the tuning": (
        [[*rpn(0, 2, 65), bend(0, 1), *C, control(900, 121, 0), *LATER]],
        [63, 61],
    ),
    "tracks with programs of their own do not share a wheel": (
        [[program(0, 30), bend(0, 1), *C], [program(0, 73), *LATER]],
        [62, 60],
    ),
    "All Sound Off": ([[on(0, 60), control(240, 120, 0), off(480, 60)]], [(0, 0.5, 60)]),
    "All Notes Off in another track spares new notes": (
        [[on(0, 60), on(480, 60), off(960, 60)], [control(480, 123, 0)]],
        [(0, 1, 60), (1, 1, 60)],
    ),
    "the sostenuto catches only keys that are down": (
        [[*C, control(240, 66, 127), *played((300, 480, 64)), control(960, 66, 0)]],
        [(0, 2, 60), (0.625, 0.375, 64)],
    ),
    "a caught key is struck again": (
        [[*C, control(240, 66, 127), *LATER, control(1440, 66, 0)]],
        [(0, 2, 60), (2, 1, 60)],
    ),
}


@pytest.mark.filterwarnings("error::segcrf.SegcrfWarning", "ignore:.*beat grid")
@pytest.mark.parametrize("case", FILES)
def test_notes(case, saved):
    tracks, expected = FILES[case]
    notes = notes_of(segcrf.read(saved(midi(*tracks)), parser="direct"))
    assert (notes if isinstance(expected[0], tuple) else [n[2] for n in notes]) == expected


def test_a_reset_of_the_controllers_lifts_the_pedal(read):
    piece = read(midi([control(0, 64, 127), *C, control(600, 121, 0), *LATER]))
    assert piece.pedals.tolist() == [(0, 600, 0)]


def test_programs_velocities_and_key_signatures_survive_a_choice_of_parts(read):
    content = midi(
        [meta(0, 0x59, b"\xfd\1"), meta(480, 0x59, b"\xfd\1"), meta(960, 0x59, b"\2\0")],
        [(0, b"\x90\x48\x70"), off(480, 72), meta(0, 0x59, b"\xff\1")],
        [program(0, 33, 1), (0, b"\x91\x24\x20"), (240, b"\x91\x24\x21"), *[off(480, 36, 1)] * 2],
    )
    whole = read(content)
    assert (whole.programs, whole.velocities.tolist()) == ((-1, 33), [0x20, 0x70, 0x21])
    for bass in (read(content, parts=2), segcrf.read(whole, parts=2)):
        assert (bass.programs, bass.velocities.tolist()) == ((33,), [0x20, 0x21])
        assert bass.key_signatures.tolist() == [(0, -3, True), (960, 2, False)]
