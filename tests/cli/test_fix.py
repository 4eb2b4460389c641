"""``--fix``: every row takes effect, or a message names it."""

import csv
import io
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("cases")


@pytest.fixture
def fix(command):
    """Analyse the cadence around a file, or around this text. Give status, rows and stderr."""

    def run(file, *flags):
        if "\n" in file:
            Path("fix.txt").write_text(file, encoding="utf-8")
            file = "fix.txt"
        call = "analyze", "cadence.krn", "--parser", "direct", "--format", "csv"
        status, out, err = command(*call, "--fix", file, "--time", "quarters", *flags)
        return status, list(csv.DictReader(io.StringIO(out))), err

    return run


def at(rows, *quarters, column="chord"):
    return [
        next(row[column] for row in rows if float(row["end_quarter"]) > quarter)
        for quarter in quarters
    ]


@pytest.mark.parametrize(
    ("file", "chord"),
    [
        ("bar-beat.csv", "F6"),
        ("two-line-cell.csv", "F6"),
        ("humdrum-flat.lab", "Bb"),
        ("Bar;Beat;End bar;End beat;Chord\n3;3;4;1;F6\n", "F6"),
        ("measure beat duration chord\n3 3 2 F 6\n", "F6"),
        ("measure,beat,key,numeral\n3,3,C:major,ii65\n4,1,X,X\n", "Dm7/F"),
        *((f"10 12 {name}\n", name) for name in ("Fadd9", "Dm9/F", "F6/9", "G9sus4/F", "F5")),
    ],
)
def test_a_row_fixes_its_chord_and_no_other(fix, file, chord):
    status, rows, err = fix(file)
    assert (status, err) == (0, "")
    assert at(rows, 9.9, 10, 11.9, 12, 14) == ["Am", chord, chord, "G", "C"]


@pytest.mark.parametrize(
    "file",
    [
        "m1 F: V b3 I\nm2 V64 b3 V7/V\nm3 a: i b3 iv6\nm4 VII b3 III\n",
        "measure,key\n1,F major\n3,A minor\n",
        "0 8 F:major\n8 16 A:minor\n",
    ],
)
def test_keys_are_fixed_too_unless_one_is_given(fix, file):
    status, rows, err = fix(file)
    assert (status, err, at(rows, 0, 8, column="key")) == (0, "", ["F:major", "A:minor"])
    assert at(rows, 0, 8, column="numeral") == ["V", "i"]
    assert {row["key"] for row in fix(file, "--key", "G")[1]} == {"G:major"}


def test_a_lower_detail_leaves_fixed_chords_as_given(fix):
    assert at(fix("10 12 Dm9/F\n", "--detail", "triads")[1], 6, 10) == ["G", "Dm9/F"]


def test_a_beat_without_an_end_replaces_the_chord_that_sounds_there(fix):
    _, rows, _ = fix("measure,chord\n3,C6\n")
    assert at(rows, 8, column="chord") + at(rows, 8, column="end_quarter") == ["C6", "10"]


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("edited.csv", "line 7: the column chord says 'F6' but the column harte says 'D:min/b3'"),
        ("start,end,chord,harte\n0,2,H7,C:maj\n", "line 2: the column chord says 'H7'"),
        ("bar-beat-no-header.csv", "line 1: 'F6' lasts no time; if it gives a measure and a beat"),
        ("3,1,F6\n", "line 1: ends at 1, before it starts at 3; if it gives a measure and a beat"),
        ("past-end.lab", "line 1: 'F6' starts after the notes end, at quarter 16"),
        ("measure,beat,chord\n3,5,F6\n", "line 2: the piece has no beat 5 in measure 3"),
        ("measure,beat,chord\n3b,1,F6\n", "line 2: '3b' is not a measure number"),
    ],
)
def test_a_file_that_cannot_be_followed_is_refused(fix, file, message):
    status, rows, err = fix(file)
    assert (status, rows, err.count("\n")) == (1, [], 1)
    assert message in err


@pytest.mark.parametrize(
    ("file", "messages"),
    [
        ("10 12 F6\n17 18 G\n4 4 Em\n0 2 H\n2 3\n", ["line 2", "line 3", "line 4", "line 5"]),
        ("one Dm\n10 12 F6\n", ["line 1: it has no time"]),
        ("measure,beat,chord\n3,3,Dm\n3,3,F6\n9,1,C\n", ["line 2: 'Dm' lasts no", "line 4"]),
        ("start,end,chord,bass,beat\n10,12,F6,A,4\n", ["do not agree with its beat, bass"]),
        ("m3 b3 C: IV[add6]\nm3 b4 Q\nm8 V\n", ["line 2", "line 3"]),
    ],
)
def test_each_row_that_has_no_effect_is_named(fix, file, messages):
    status, rows, err = fix(file)
    assert (status, at(rows, 10), err.count("\n")) == (0, ["F6"], len(messages))
    assert all(message in err for message in messages)


def test_segcrfs_own_outputs_are_taken_back_unchanged(fix, command):
    outputs = "own.csv", "own.lab", "own.rntxt", "own.tsv"
    for output in (*outputs, "own.txt"):
        command("analyze", "cadence.krn", "--parser", "direct", "--time", "quarters", "-o", output)
    assert "write one with --format csv" in fix("own.txt")[2]
    results = [fix(output) for output in outputs]
    with Path("own.csv").open() as file:
        expected = [row["chord"] for row in csv.DictReader(file)]
    for status, rows, err in results:
        assert (status, err, [row["chord"] for row in rows]) == (0, "", expected)
