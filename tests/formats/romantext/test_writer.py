"""RomanText, as music21 and segcrf read it back."""

import random

import music21
import pytest
from support.analyses import EXAMPLE, analysis_with, saved, written
from support.scores import attributes, midi, musicxml, note, played
from support.vocabulary import progression, sounds_by_time

import segcrf

pytestmark = pytest.mark.filterwarnings("ignore:.* of what sounds belongs to its chords")

# Each measure's number, its length in twelfths of a quarter, and any new time signature.
LAYOUTS = {
    "pickup": [(0, 12, "4/4"), (1, 48), (2, 48), (3, 36)],
    "counted pickup": [(1, 24, "3/4"), (2, 36), (3, 36)],
    "endings": [(1, 24, "2/4"), (2, 24), (3, 24), (2, 24), (3, 24), (4, 24)],
    "short ending": [(0, 12, "3/4"), (1, 36), (2, 24), (2, 36), (3, 36)],
    "split measure": [(0, 12, "4/4"), (1, 36), (1, 12), (2, 48)],
    "numbered upbeat": [(1, 48, "4/4"), (2, 24), (3, 24), (4, 48)],
    "cadenza": [(1, 36, "6/8"), (2, 90), (3, 36), (4, 36)],
    "meters": [(1, 18, "3/8"), (2, 72, "6/4"), (3, 30, "5/8"), (4, 48, "2/2"), (5, 54, "9/8")],
}


def score_of(layout, folder):
    measures = (
        f'<measure number="{number}">{attributes(12, *meter) if meter else ""}'
        f"{note('C4', length)}</measure>"
        for number, length, *meter in layout
    )
    text = musicxml(["@"]).replace('<measure number="1">@</measure>', "".join(measures))
    return saved(folder, "in.xml", text)


def music21_sounds(path):
    """Return the sound of each numeral that differs from the one before, by its time."""
    sounds, last = {}, None
    score = music21.converter.parse(path, format="romantext", forceSource=True)
    for each in score.flatten().getElementsByClass(["RomanNumeral", "Rest"]):
        sound = (set(), None) if each.isRest else (set(each.pitchClasses), each.bass().pitchClass)
        if sound != last:
            sounds[round(float(each.offset), 3)] = last = sound
    return sounds


def assert_it_comes_back(analysis, folder):
    path = written(analysis, "romantext", folder)
    assert music21_sounds(path) == sounds_by_time(analysis)
    assert sounds_by_time(segcrf.read_labels(path, analysis.piece)) == sounds_by_time(analysis)


def test_it_reads_as_an_analyst_would_write_it(tmp_path):
    chords = {0: "N", 1: "Eb", 3: "F7/A", 4.5: "Bb", 12 + 1 / 2: "G7", 15: "Cm"}
    analysis = analysis_with(EXAMPLE, chords, {0: "Eb:major", 12.5: "C:minor"})
    assert written(analysis, "romantext", tmp_path).read_text().splitlines() == [
        "Title: Evening Song",
        f"Analyst: segcrf {segcrf.__version__}, model general",
        "",
        "Time Signature: 3/4",
        "m1 Eb: NC b2 I",
        "m2 V65/V b2.5 V",
        "m5 b1.5 c: V7",
        "m6 i",
    ]


@pytest.mark.parametrize("step", [0.75, 4.75], ids=["quick", "held"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_chords_keep_their_times_through_any_measures(tmp_path, layout, step):
    count = int(sum(each[1] for each in LAYOUTS[layout]) / 12 / step + 0.9)
    chords = {n * step: ("C", "D7/C", "Am")[n % 3] for n in range(count)}
    source = score_of(LAYOUTS[layout], tmp_path)
    assert_it_comes_back(analysis_with(source, chords, {0: "C:major"}), tmp_path)


def test_triplets_and_sextuplets_keep_their_times(tmp_path):
    chords = {0: "C", 1 / 3: "Am", 5 / 6: "C", 5 / 3: "Am"}
    source = score_of([(1, 24, "2/4")], tmp_path)
    assert_it_comes_back(analysis_with(source, chords, {0: "C:major"}), tmp_path)


def test_every_sort_of_chord_comes_back(tmp_path):
    chords = progression(random.Random(0), 72, 0.5) | {3: "N"}
    keys = {0: "Eb:major", 9.5: "Bb:minor", 21: "F#:minor"}
    assert_it_comes_back(analysis_with(EXAMPLE, chords, keys), tmp_path)


def test_played_chords_are_put_on_plain_beats(tmp_path):
    source = saved(
        tmp_path, "in.mid", midi(played((0, 950, 60), (967, 1900, 62), (1908, 2400, 64)))
    )
    analysis = analysis_with(source, {0: "C", 967 / 480: "G", 1908 / 480: "C"}, {0: "C:major"})
    assert written(analysis, "romantext", tmp_path).read_text().endswith("m1 C: I b3 V\nm2 I\n")
