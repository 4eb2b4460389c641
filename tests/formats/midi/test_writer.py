"""A track of chords in the user's own MIDI file, and new MIDI files."""

import random

import mido
import pytest
from support.analyses import EXAMPLE, analysis_with, labels_in, saved, symbols, written
from support.scores import (
    control,
    kern,
    measures_of,
    meta,
    midi,
    notes_of,
    off,
    played,
    program,
    tempos_of,
)
from support.vocabulary import random_chords, sound_of

import segcrf
from segcrf._formats.midi.chunks import join_file
from segcrf._formats.midi.song import new_song
from segcrf._formats.writing.voicing import block_pitches

CHORDS = {0: "Dm", 2: "N", 3: "G7/B"}
TUNE = played((0, 960, 60), (0, 960, 64), (960, 1920, 67))
BASS = played((0, 1920, 48), channel=15)


def chord_tracks(path):
    return [track for track in mido.MidiFile(path).tracks if track.name == "chords"]


def test_the_tracks_stay_and_the_chords_get_a_free_channel(tmp_path):
    data = midi(TUNE, BASS) + b"XFIH\0\0\0\2ab"
    path = written(analysis_with(saved(tmp_path, "in.mid", data), CHORDS), "midi", tmp_path)
    assert path.read_bytes()[14:].startswith(data[14:-10])
    assert path.read_bytes().endswith(data[-10:])
    [track] = chord_tracks(path)
    assert [message.text for message in track if message.type == "marker"] == [*CHORDS.values()]
    assert {message.channel for message in track if not message.is_meta} == {14}
    assert labels_in(path) == CHORDS


@pytest.mark.parametrize(
    "data",
    [
        midi(TUNE, BASS),
        midi([*TUNE, *BASS, control(0, 64, 127), meta(0, 3, b"Song")], kind=0),
        b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + midi(TUNE) + b"\0" * 20,
        midi(TUNE, division=-25 * 256 + 40),
    ],
    ids=["tracks", "channels", "wrapped", "film time"],
)
def test_the_added_track_is_not_heard(tmp_path, data):
    before = analysis_with(saved(tmp_path, "in.mid", data), {0: "F#", 1: "Ebm"})
    after = segcrf.read(written(before, "midi", tmp_path))
    assert after.notes.tolist() == before.piece.notes.tolist()
    assert after.pedals.tolist() == before.piece.pedals.tolist()
    assert (after.part_names, after.title) == (before.piece.part_names, before.piece.title)


def test_a_track_of_the_users_that_is_called_chords_is_heard_and_kept(tmp_path):
    source = saved(tmp_path, "in.mid", midi(TUNE, [meta(0, 3, b"chords"), *BASS]))
    path = written(analysis_with(source, CHORDS), "midi", tmp_path, replace=True)
    assert len(chord_tracks(path)) == 2
    assert len(segcrf.read(path).notes) == 4


def test_writing_again_adds_only_what_is_new(tmp_path):
    first = written(analysis_with(saved(tmp_path, "in.mid", midi(TUNE)), CHORDS), "midi", tmp_path)
    same = written(analysis_with(first, CHORDS), "midi", tmp_path, "same")
    assert same.read_bytes() == first.read_bytes()
    other = analysis_with(first, {0: "C"})
    assert len(chord_tracks(written(other, "midi", tmp_path, "both"))) == 2
    assert labels_in(written(other, "midi", tmp_path, "new", replace=True)) == {0: "C"}


def test_a_score_becomes_midi_with_the_same_notes_and_chords(tmp_path):
    before = segcrf.analyze(EXAMPLE, "paper")  # which, unlike the others, is deaf to spelling
    after = segcrf.analyze(written(before, "midi", tmp_path), "paper")
    for facts in (notes_of, measures_of, tempos_of):
        assert facts(after.piece) == facts(before.piece)
    assert (after.piece.title, after.piece.part_names) == ("Evening Song", ("Piano",))
    assert symbols(after) == symbols(before)


def test_a_pickup_and_a_split_bar_keep_the_barlines(tmp_path):
    lines = ["*M3/4", "4c", "=1", "2d", "=:|!", "4e", "=2", "2.f", "=3", "*M2/4", "2g", "=="]
    source = saved(tmp_path, "in.krn", kern("**kern", *lines))
    path = written(segcrf.analyze(source), "midi", tmp_path)
    assert measures_of(segcrf.read(path)) == [
        *((0, 0, "3/4", 2), (1, 1, "3/4", 0), (4, 2, "3/4", 0), (7, 3, "2/4", 0))
    ]


def fits_a_hand(pitches):
    return len(pitches) <= 5 and pitches[-1] - pitches[0] < 12


def test_two_hands_can_play_every_tone_of_any_chord():
    for chord in random_chords(random.Random(5), 500):
        pitches = block_pitches(chord)
        assert ({pitch % 12 for pitch in pitches}, pitches[0] % 12) == sound_of(chord)
        assert pitches == sorted(set(pitches))
        assert any(all(map(fits_a_hand, (pitches[:n], pitches[n:]))) for n in (1, 2, 3)), chord


def test_a_new_file_keeps_programs_velocities_and_key_signatures(tmp_path):
    track = [meta(0, 0x59, b"\xfd\1"), program(0, 33), (0, b"\x90\x30\x21"), *TUNE, off(960, 48)]
    piece = segcrf.read(saved(tmp_path, "in.mid", midi(track)))
    again = segcrf.read(saved(tmp_path, "new.mid", join_file(*new_song(piece))))
    assert (again.programs, again.velocities.tolist()) == ((33,), [0x21, 80, 80, 80])
    assert again.key_signatures.tolist() == [(0, -3, True)]
