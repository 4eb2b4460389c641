"""The scan against mido, and the two parsers against each other, on sound and damaged files."""

import dataclasses
import io
import os
import random
import struct
import tracemalloc
from pathlib import Path

import mido
import numpy as np
import pytest
from support.scores import control, midi, played

from segcrf import ReadError
from segcrf._formats.midi import pairing
from segcrf._formats.midi._scan import count_events, fill_events
from segcrf._formats.midi.messages import EVENT
from segcrf._formats.midi.mispairs import repaired_spans
from segcrf._formats.reading import limits

ROUNDS = int(os.environ.get("SEGCRF_FUZZ_ROUNDS", "20"))
CASES = sorted((Path(__file__).parent / "cases").glob("*.mid"))
BYTES = bytes.fromhex("00000001023c3c407b7f80809090b0c0e0f0f1f2f7ff2f")


def outcome(read, content, parser):
    try:
        piece = read(content, parser=parser)
    except ReadError as error:
        return str(error)
    assert len(piece.velocities) == len(piece.notes) and len(piece.programs) == len(
        piece.part_names
    )
    assert (piece.notes["pitch"] >= 0).all() and (piece.notes["pitch"] < 128).all()
    values = (getattr(piece, field.name) for field in dataclasses.fields(piece))
    return [value.tolist() if isinstance(value, np.ndarray) else value for value in values]


def check_parsers_agree(read, content):
    assert outcome(read, content, "direct") == outcome(read, content, "partitura")


def scanned(track):
    events = np.zeros(max(count_events(track)[0], 0), dtype=EVENT)
    fill_events(track, 0, events)
    return events


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_cases_sound_and_damaged(path, read):
    data, rng = path.read_bytes(), random.Random(path.name)
    check_parsers_agree(read, data)
    for _ in range(ROUNDS // 5):
        damaged = bytearray(data)
        for _ in range(rng.randint(1, 3)):
            damaged[rng.randrange(22, len(data))] = rng.choice([*BYTES, *rng.randbytes(20)])
        check_parsers_agree(read, bytes(damaged))


@pytest.mark.parametrize("name", ["pop909-cl/076.mid", "mma-songs/softrock--ave-maria.mid"])
def test_corpora(name, corpora, read, monkeypatch):
    monkeypatch.setattr(pairing, "_BATCH_NOTES", 500)
    check_parsers_agree(read, (corpora / name).read_bytes())


def test_the_scan_agrees_with_mido():
    for path in CASES:
        file = mido.MidiFile(path)
        for track in file.tracks:
            stream = io.BytesIO()
            mido.MidiFile(tracks=[track]).save(file=stream)
            events = scanned(stream.getvalue()[22:])
            assert np.diff(events["tick"], prepend=0).tolist() == [each.time for each in track]
            for event, message in zip(events.tolist(), track, strict=True):
                if not message.is_meta and message.type != "sysex":
                    assert list(event[4:]) == [*message.bytes(), 0][:3]


def test_the_scan_stays_within_any_bytes():
    rng, n_events = random.Random(0), 0
    for _ in range(100 * ROUNDS):
        track = bytes(rng.choices(BYTES, k=rng.randrange(16)))
        events = scanned(track)
        assert (events["start"] + events["size"] <= len(track)).all()
        n_events += len(events)
        with pytest.raises(ValueError, match="fewer events"):
            fill_events(track, 0, np.zeros(len(track) + 1, dtype=EVENT))
    assert n_events


@pytest.mark.parametrize("parser", ["partitura", "direct"])
def test_pairing_in_arrays_agrees_with_pairing_key_by_key(parser):
    rng = np.random.default_rng(0)
    for _ in range(5 * ROUNDS):
        events = np.zeros(rng.integers(1, 14), dtype=EVENT)
        events["tick"] = np.sort(rng.integers(0, 12, len(events)))
        events["status"] = 0x90
        events["number"], events["value"] = rng.integers(0, 2, (2, len(events)))
        expected = [
            (*span, key)
            for key in (0, 1)
            for span in repaired_spans(
                [(tick, on > 0) for tick, *_, n, on in events.tolist() if n == key], [], 20
            )[0]
        ]
        notes = pairing.paired_notes(events, np.zeros(0, dtype=np.int64), 20, parser)
        assert sorted(notes[["onset_tick", "end_tick", "pitch"]].tolist()) == sorted(expected)


def test_too_many_notes_are_refused_before_they_take_memory(read):
    track = b"\0\x90" + (b"\x3c\x50\1\x3c\0\0" * (limits.MAX_NOTES + 1)) + b"\xff\x2f\0"
    content = midi([])[:14] + b"MTrk" + struct.pack(">I", len(track)) + track
    read(midi(played((0, 480, 60))), parser="direct")  # imports are not counted
    tracemalloc.start()
    try:
        with pytest.raises(ReadError, match="more notes than the limit of 2,000,000"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 3 * len(content)
    finally:
        tracemalloc.stop()


def test_too_many_changes_of_sound_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SETTINGS", 2)
    with pytest.raises(ReadError, match="more changes of sound than the limit of 2"):
        read(midi([*played((0, 480, 60)), *[control(0, 6, 0)] * 3]))
