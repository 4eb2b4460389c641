import numpy as np
import pytest
from support.scores import (
    control,
    measures_of,
    meta,
    midi,
    notes_of,
    off,
    on,
    played,
    tempo,
    time_signature,
)

import segcrf
from segcrf import ReadError, SegcrfWarning
from segcrf._music.tempo import seconds_at

C = played((0, 480, 60))
NOTES = {
    "overlapping notes of one key": (
        played((0, 960, 60), (480, 1440, 60)),
        [(0, 2, 60), (1, 2, 60)],
    ),
    "one key on two channels": (
        played((0, 1440, 60)) + played((480, 960, 60), channel=1),
        [(0, 3, 60), (1, 1, 60)],
    ),
    "a missing off does not shift later notes": (
        [on(0, 60), *played((480, 720, 60), (960, 1200, 60))],
        [(0, 1, 60), (1, 0.5, 60), (2, 0.5, 60)],
    ),
    "nor earlier ones": (
        [*played((0, 960, 60), (480, 1440, 60), (2400, 2880, 60)), on(1920, 60)],
        [(0, 2, 60), (1, 2, 60), (4, 1, 60), (5, 1, 60)],
    ),
    "a note without length does not shift later ones": (
        [off(0, 60), on(0, 60), *C, *played((960, 1440, 60)), off(1920, 60), on(1920, 60)],
        [(0, 1, 60), (2, 1, 60)],
    ),
    "a doubled on": ([on(0, 60), *C], [(0, 1, 60)]),
    "stray offs": ([off(0, 60), *C, off(960, 60), off(960, 64)], [(0, 1, 60)]),
    "notes without length": ([*C, on(0, 64), off(0, 64), off(0, 67), on(0, 67)], [(0, 1, 60)]),
    "velocity 0 in running status": ([on(0, 60), (480, bytes([60, 0]))], [(0, 1, 60)]),
    "an impossible key signature": ([meta(0, 0x59, b"\x20\xff"), *C], [(0, 1, 60)]),
    "an unknown meta event": ([meta(240, 0x60, b"x"), *C], [(0, 1, 60)]),
    "a velocity above 127": ([(0, b"\x90\x3c\xc8"), off(480, 60)], [(0, 1, 60)]),
    "GS drums": (
        [
            (0, bytes.fromhex("f00a41104212401a15020ff7")),
            *C,
            *played((0, 480, 36), channel=10),
        ],
        [(0, 1, 60)],
    ),
    "GM2 drums": ([control(0, 0, 120, 3), *C, *played((0, 480, 36), channel=3)], [(0, 1, 60)]),
}


@pytest.mark.parametrize("kind", [0, 1])
@pytest.mark.parametrize("case", NOTES)
def test_notes(case, kind, saved, recwarn):
    events, expected = NOTES[case]
    content = midi([tempo(0, 90)], events) if kind else midi(events, kind=0)
    assert notes_of(segcrf.read(saved(content))) == expected
    assert not recwarn.list


def test_a_note_never_released_ends_with_its_track(saved):
    with pytest.warns(SegcrfWarning, match=r"without a note-off \(1\)"):
        piece = segcrf.read(saved(midi([on(0, 48), *played((0, 960, 60))])))
    assert notes_of(piece) == [(0, 2, 48), (0, 2, 60)]


@pytest.mark.parametrize(
    "wrap",
    [
        lambda data: b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + data,
        lambda data: data + bytes(50),
        lambda data: data[:14] + b"XFIH\0\0\0\2ab" + data[14:],
    ],
    ids=["RIFF", "padding", "foreign chunk"],
)
def test_wrappings(wrap, read):
    assert notes_of(read(wrap(midi(C)))) == [(0, 1, 60)]


def test_tempo_changes_of_any_track_hold_for_all(read):
    piece = read(midi(played((0, 1440, 60)), [tempo(960, 240)], [tempo(480, 60)]))
    assert seconds_at(piece, [480, 960, 1440]).tolist() == [0.5, 1.5, 1.75]


def test_time_in_frames_keeps_its_seconds(read):
    piece = read(midi([tempo(0, 33), *played((500, 2000, 60))], division=-25 * 256 + 40))
    assert seconds_at(piece, piece.notes[["onset_tick", "end_tick"]].tolist()).tolist() == [
        [0.5, 2]
    ]
    assert not piece.has_meter


@pytest.mark.parametrize(
    ("signatures", "expected"),
    [
        ([], [(0, 1, "4/4", 0), (4, 2, "4/4", 0)]),
        ([(2, 3, 4)], [(0, 1, "3/4", 0), (3, 2, "3/4", 0)]),
        ([(0, 1, 4), (480, 4, 4)], [(0, 0, "4/4", 3), (1, 1, "4/4", 0)]),
        ([(0, 0, 4)], [(0, 1, "4/4", 0), (4, 2, "4/4", 0)]),
    ],
    ids=["absent", "two ticks late", "pickup", "no beats"],
)
def test_measures(signatures, expected, read):
    conductor = [time_signature(*signature) for signature in signatures]
    assert measures_of(read(midi(conductor, played((0, 2400, 60))))) == expected


def test_parts_are_the_tracks_with_notes(read):
    names = [meta(0, 3, name.encode()) for name in ("Song", "Flöte", "chords")]
    content = midi([names[0]], [names[1], *C], [names[2], *played((0, 480, 48))])
    assert (read(content).title, read(content).part_names) == ("Song", ("Flöte", "chords"))
    assert notes_of(read(content, parts="FLÖTE")) == [(0, 1, 60)]
    assert notes_of(read(content, parts=[2])) == [(0, 1, 48)]


def test_parts_of_a_lone_track_are_its_channels(read):
    content = midi(C + played((0, 480, 48), channel=4), kind=0)
    assert notes_of(read(content, parts="channel 5")) == [(0, 1, 48)]


def test_the_pedal_is_kept_apart_and_holds_for_its_channel(read):
    piece = read(midi([control(0, 64, 127), control(960, 64, 0)], played((0, 9, 1), channel=1), C))
    assert piece.pedals.tolist() == [(0, 960, 1)]
    assert (0, 1, 60) in notes_of(piece)


def test_free_playing_is_reported_once_and_loses_its_meter(saved, command):
    onsets = np.cumsum(np.random.default_rng(0).integers(250, 500, 100)).tolist()
    path = saved(midi(played(*[(onset, onset + 200, 60) for onset in onsets])))
    assert command("notes", path).err.count("do not follow") == 1
    with pytest.warns(SegcrfWarning):
        assert not segcrf.read(path).has_meter


def test_loose_playing_keeps_its_meter(read):
    onsets = (np.arange(1, 100) * 240 + np.random.default_rng(0).normal(0, 25, 99)).astype(int)
    assert read(midi(played(*[(onset, onset + 99, 60) for onset in onsets.tolist()]))).has_meter


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (midi(C, C, kind=2), "type 2"),
        (midi(C, division=0), "damaged MIDI header"),
        (midi(C, C)[: len(midi(C))], "1 of 2 tracks"),
        (midi([(0, b"\x3c\x40")]), "track 1: its MIDI events are damaged"),
        (midi(played((0, 480, 36), channel=9)), "no pitched notes"),
        (midi(), "no pitched notes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, cause, read):
    with pytest.raises(ReadError, match=cause):
        read(content)
