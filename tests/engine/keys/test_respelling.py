"""The spelling of tonics, and of the chords of notes that have none."""

import itertools
from pathlib import Path

import pytest
from support.charts import keyed, keys_of, sound

import segcrf
from segcrf._engine.keys.respelling import spelled_in
from segcrf._music.chords.spelling import note_name

F_SHARP, D_FLAT = "F# B C#7 F# D#m G#m C#7 F# ", "C# F# G#7 C# A#m D#m G#7 C# "


def test_a_midi_file_in_d_flat_has_flats():
    analysis = segcrf.analyze(Path(__file__).parents[1] / "models/chord_cases/spell_key.mid")
    assert [segment.chord.symbol for segment in analysis] == ["Db", "Gb", "Gbm", "Db", "Cb", "Db"]
    assert not any("#" in other.chord.root for s in analysis for other in s.alternatives)


@pytest.mark.parametrize(
    ("text", "writing", "keys"),
    [
        (D_FLAT, {}, ["Db:major"]),
        (D_FLAT, {"spelled": True}, ["C#:major"]),
        (D_FLAT, {"signature": 7}, ["C#:major"]),
        (D_FLAT, {"signature": 3}, ["Db:major"]),  # which is not believed
        (F_SHARP, {}, ["F#:major"]),
        (F_SHARP, {"signature": -6}, ["Gb:major"]),
        (D_FLAT * 2 + F_SHARP * 3, {"key": [(0, 64, "Db")]}, ["Db:major", "Gb:major"]),
        ("D#m G#m A#7 D#m", {}, ["Eb:minor"]),
        ("Abm Dbm Eb7 Abm", {}, ["G#:minor"]),
        ("Abm Dbm Eb7 Abm", {"spelled": True, "signature": 5}, ["Ab:minor"]),
    ],
)
def test_a_tonic_follows_the_notes_the_signature_or_its_neighbours(text, writing, keys):
    assert keys_of(text, **writing) == keys


@pytest.mark.parametrize(
    ("key", "found", "written"),
    [
        ("C", "A# G# D# C#7 Dbdim7 Gbm7b5 Abdim7", "Bb Ab Eb Db7 C#dim7 F#m7b5 G#dim7"),
        ("E", "Abm Db7 Ebdim B/Eb Dbm/C", "G#m C#7 D#dim B/D# C#m/C"),
        ("a", "A#/D Abdim7 Am/Ab Am/Gb Ebdim7", "Bb/D G#dim7 Am/G# Am/F# D#dim7"),
        ("F#", "E#dim Bb7 Db/F", "Fdim A#7 C#/E#"),
        ("eb", "B F# E/G#", "Cb Gb E/G#"),
    ],
)
def test_the_key_spells_the_chords(key, found, written):
    assert keyed(found, key=key)[0] == written


def test_no_key_changes_a_sound_or_gives_an_unreadable_root():
    keys = [segcrf.Key(note_name(n), mode) for n in range(-7, 11) for mode in ("major", "minor")]
    for key, root, kind in itertools.product(keys, range(12), ("maj", "min7", "dim7", "ger6")):
        chord = segcrf.Chord(note_name(root), kind, "D")
        spelled = spelled_in(chord, key)
        assert spelled.root not in ("E#", "B#", "Fb") and len(spelled.root) <= 2
        assert [*map(sound, spelled.tones), sound(spelled.bass)] == [*map(sound, chord.tones), 2]


def test_written_notes_and_fixed_chords_keep_their_spelling():
    assert keyed("C A# G# C", key="C", spelled=True)[0] == "C A# G# C"
    fixed = [segcrf.Annotation(4, 8, segcrf.parse_chord("A#"))]
    assert keyed("C A# G# A#", key="C", fixed=fixed)[0] == "C A# Ab Bb"
