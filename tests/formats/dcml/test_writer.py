"""DCML's table of harmonies."""

import csv
import random

import pytest
from support.analyses import EXAMPLE, analysis_with, saved, written
from support.scores import kern
from support.vocabulary import progression, sounds_by_time

import segcrf

pytestmark = pytest.mark.filterwarnings("ignore:.* of what sounds belongs to its chords")


def rows_of(analysis, folder):
    with written(analysis, "dcml", folder).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_labels_follow_the_standard(tmp_path):
    expected = {
        "Cm": ("c.i", "0, -3, 1"),
        "Bdim7/Ab": ("#viio2", "-4, 5, 2, -1"),
        "Dm7b5/F": ("ii%65", "-1, -4, 0, 2"),
        "Abmaj7": ("VIM7", "-4, 0, -3, 1"),
        "AbGer+6": ("Ger65", "-4, 0, -3, 6"),
        "Cm/G": ("V(64)", "1, 0, -3"),
        "G7sus4": ("V7(4)", "1, 0, 2, -1"),
        "G7(b9)": ("V7(+9)", "1, 5, 2, -1"),
        "C7/E": ("V65/iv", "4, 1, -2, 0"),
        "Fsus2": ("iv(^2)", "-1, 1, 0"),
        "N": ("@none", ""),
        "Bb5": ("III.V(-3)", "1, 2"),
        "Eb6": ("I(+6)", "0, 4, 1"),
    }
    chords = {3 * index - index // 12: name for index, name in enumerate(expected)}
    rows = rows_of(analysis_with(EXAMPLE, chords, {0: "C:minor", 33: "Eb:major"}), tmp_path)
    assert [(row["label"], row["chord_tones"]) for row in rows] == [*expected.values()]


def test_times_count_from_the_measure_and_from_its_downbeat(tmp_path):
    source = saved(tmp_path, "in.krn", kern("**kern", "*M3/4", "8c", "8d", "=1", "2.e"))
    rows = rows_of(analysis_with(source, {0: "C", 0.5: "G", 2: "C"}, {0: "C:major"}), tmp_path)
    columns = ("mc", "mn", "quarterbeats", "duration_qb", "mc_onset", "mn_onset", "timesig")
    assert [" ".join(row[column] for column in columns) for row in rows] == [
        "1 0 0 0.5 0 1/2 3/4",
        "1 0 1/2 1.5 1/8 5/8 3/4",
        "2 1 2 2 1/4 1/4 3/4",
    ]


def test_every_sort_of_chord_comes_back(tmp_path):
    keys = {0: "Eb:major", 9.5: "Bb:minor", 21: "F#:minor"}
    analysis = analysis_with(EXAMPLE, progression(random.Random(1), 144), keys)
    labels = segcrf.read_labels(written(analysis, "dcml", tmp_path), analysis.piece)
    assert sounds_by_time(labels) == sounds_by_time(analysis)
