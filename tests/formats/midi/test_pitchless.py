"""What has no pitch is left out with one warning, and comes back when its part is named."""

import pytest
from support.scores import control, meta, midi, played, program, sysex

import segcrf
from segcrf import ReadError, SegcrfWarning


def strokes(*steps, length=100):
    """Return eighth notes on channel 2. A step is a key or a chord."""
    notes = [
        (240 * n, 240 * n + length, key)
        for n, step in enumerate(steps * 2)
        for key in (step if isinstance(step, tuple) else [step])
    ]
    return played(*notes, channel=1)


def named(name):
    return meta(0, 3, name.encode())


PIANO = played((0, 1920, 72))
KIT = strokes((36, 42), 42, (38, 42), 42)
LATIN = strokes(62, 63, 64, 70, 69, 62, 75, 70)
TUNE = strokes(60, 62, 64, 65, 67, 69, 71, 72)
BASS = strokes(40, 42, 44, 42, 35, 42, 38, 42)
CHORDS = strokes((60, 64, 67), (60, 64, 67))
PITCHLESS = {
    **{
        name: ([named(name), *KIT], "drums")
        for name in ("Drums", "DR", "BD&SD", "myKit2", "Schlagzeug", "ドラム", "Ударные", "Rhythm")
    },
    "Drum pad": ([named("Drum pad"), *KIT], "drums"),
    "by its instrument": ([named("Track 2"), meta(0, 4, b"Drum Kit"), *KIT], "drums"),
    "on a default instrument": ([named("Kick"), meta(0, 4, b"Piano"), *strokes(36)], "drums"),
    "Latin": ([named("Perc."), *LATIN], "drums"),
    "bank 127": ([control(0, 0, 127, 1), program(0, 0, 1), *KIT], "drums"),
    "taiko": ([program(0, 116, 1), *TUNE], "percussion"),
    "seashore": ([program(0, 122, 1), *TUNE], "sound effects"),
    "XG effects": (
        [sysex(0, "43104c00007e00"), control(0, 0, 64, 1), program(0, 0, 1), *TUNE],
        "sound effects",
    ),
    "a track of switches": (strokes(0, 1), "keyswitches"),
}
PITCHED = {
    "a tune named Drums": [named("Drums"), *TUNE],
    "chords named Drums": [named("Drums"), *CHORDS],
    "a kit's keys without its name": [named("Synth"), *KIT],
    "steel drums": [named("Steel Drums"), program(0, 114, 1), *strokes(60, 67)],
    "kettledrums": [named("Kettledrums"), program(0, 47, 1), *strokes(38, 45)],
    "a percussive organ": [named("Perc. Organ"), *strokes(60, 67)],
    "a rhythm guitar": [named("Rhythm"), *strokes((40, 47), (42, 49))],
    "a bass on a kit's keys": [named("Drum & Bass"), *BASS],
    "a word within a word": [named("Atomic Drone"), *BASS],
    "a maker's own bank": [control(0, 0, 87, 1), program(0, 125, 1), *TUNE],
    "a bass below the piano": strokes(14, 19, 26, 31),
}


@pytest.mark.parametrize("case", PITCHLESS)
def test_left_out(case, saved):
    track, kind = PITCHLESS[case]
    path = saved(midi(PIANO, track))
    with pytest.warns(SegcrfWarning, match=f"the {kind} of part 2.*--parts"):
        assert segcrf.read(path, parser="direct").notes["pitch"].tolist() == [72]
    assert 1 in segcrf.read(path, parts=[1, 2], parser="direct").notes["part"]


@pytest.mark.filterwarnings("error::segcrf.SegcrfWarning")
@pytest.mark.parametrize("case", PITCHED)
def test_kept(case, saved):
    assert 1 in segcrf.read(saved(midi(PIANO, PITCHED[case])), parser="direct").notes["part"]


def test_only_the_pitchless_notes_of_a_part_go_and_all_is_said_at_once(saved, command):
    strings = [named("Violin"), *played((0, 480, 67), (0, 480, 14), (480, 960, 23))]
    changing = [*played((0, 480, 48), (480, 960, 50), channel=2), program(480, 127, 2)]
    path = saved(midi(strings, [named("Drums"), *KIT], changing))
    outcome = command("notes", path)
    [warning] = outcome.err.splitlines()
    assert "keyswitches of part 1 (Violin), the drums of part 2 (Drums), the sound" in warning
    assert [line.split("\t")[2] for line in outcome.out.splitlines()[1:]] == ["48", "67"]


def test_a_file_with_nothing_else_says_how_to_hear_it(read):
    with pytest.raises(ReadError, match=r"no pitched notes.*percussion of part 1.*--parts"):
        read(midi([program(0, 115, 1), *TUNE]))


@pytest.mark.parametrize(
    ("song", "parts"),
    [("P003", {"DR"}), ("P007", {"PERC"}), ("P085", {"SUBDRUMS"}), ("P091", {"BD&SD", "SE"})],
)
def test_the_drums_of_real_bands(song, parts, corpora):
    path = corpora / "rwc-pop" / f"{song}.mid"
    with pytest.warns(SegcrfWarning, match="pitchless"):
        piece = segcrf.read(path, parser="direct")
    whole = segcrf.read(path, parts=range(1, len(piece.part_names) + 1), parser="direct")
    lost = set(whole.notes["part"].tolist()) - set(piece.notes["part"].tolist())
    assert {piece.part_names[part] for part in lost} == parts
