"""The formats without notation, read back by the libraries that pipelines use."""

import dataclasses
import json
import subprocess
import sys

import jams
import mir_eval
import pandas
import pytest
from support.analyses import EXAMPLE, analysis_with, symbols, written

import segcrf
from segcrf._formats.write import FORMATS, Options, format_for, render
from segcrf._music.chords.kinds import KINDS

EVERY_KIND = {
    index: segcrf.Chord("Db", kind, "Ab" if index % 2 else None).harte
    for index, kind in enumerate(KINDS)
} | {30: "N", 33: "F#:7(b9,*5)/b7"}


@pytest.fixture(scope="module")
def analysis():
    return analysis_with(EXAMPLE, EVERY_KIND, {0: "Db:major", 12: "Bb:minor"})


def named(name):
    return segcrf.analyze(dataclasses.replace(segcrf.read(EXAMPLE), name=name))


def test_each_extension_means_its_format():
    for name, format in FORMATS.items():
        assert {format_for(f"a.b{extension.upper()}") for extension in format.extensions} == {name}


def test_listing_the_formats_loads_no_library():
    code = "import sys, segcrf._formats.write; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_unknown_formats_and_units_are_refused(analysis):
    with pytest.raises(segcrf.ArgumentError, match="'pdf'"):
        render(analysis, "pdf", Options())
    with pytest.raises(segcrf.ArgumentError, match="'beats'"):
        Options(time="beats")
    with pytest.raises(segcrf.ArgumentError, match="'keys'"):
        Options(labels="keys")


@pytest.mark.parametrize(("time", "end"), [("seconds", 27), ("quarters", 36)])
def test_mir_eval_loads_a_lab_file(analysis, tmp_path, time, end):
    path = written(analysis, "lab", tmp_path, time=time)
    intervals, labels = mir_eval.io.load_labeled_intervals(str(path))
    assert intervals[:, 0].tolist() == [0, *intervals[:-1, 1]]
    assert intervals[-1, 1] == end
    roots, _, _ = mir_eval.chord.encode_many(labels)
    assert roots.tolist() == [1] * len(KINDS) + [-1, 6]


def test_jams_validates_the_document(analysis, tmp_path):
    document = jams.load(str(written(analysis, "jams", tmp_path)), validate=True, strict=True)
    intervals, labels = document.search(namespace="chord")[0].to_interval_values()
    assert labels == [segment.chord.harte for segment in analysis]
    assert intervals.tolist() == [[s.start_second, s.end_second] for s in analysis]
    intervals, keys = document.search(namespace="key_mode")[0].to_interval_values()
    assert (intervals.tolist(), keys) == ([[0, 9], [9, 27]], ["Db:major", "Bb:minor"])
    assert (document.file_metadata.title, document.file_metadata.duration) == ("Evening Song", 27)


def test_pandas_and_segcrf_read_the_csv_back(analysis, tmp_path):
    path = written(analysis, "csv", tmp_path)
    frame = pandas.read_csv(path, keep_default_na=False)
    assert set(frame.pop("file")) == {str(EXAMPLE)}
    pandas.testing.assert_frame_equal(frame, analysis.to_frame(), check_dtype=False)
    assert symbols(segcrf.read_labels(path, analysis.piece)) == symbols(analysis)


@pytest.mark.parametrize("name", ["=1+1.mid", "+a", "-a", "@a", " =a"])
def test_a_name_is_no_formula_in_csv(name, tmp_path):
    assert pandas.read_csv(written(named(name), "csv", tmp_path))["file"][0] == f"'{name}"


@pytest.mark.parametrize("format", ["table", "csv"])
def test_a_name_cannot_add_lines_or_steer_the_terminal(format):
    plain, odd = (render(named(n), format, Options()) for n in ("a", "a\n\x1b[2J\udce9"))
    assert odd.decode().count("\n") == plain.decode().count("\n")
    assert b"\x1b" not in odd


def test_json_documents_in_a_row_are_json_lines():
    text = b"".join(render(named(name), "json", Options()) for name in ("a\n.krn", "ü.mid"))
    assert [json.loads(line)["file"] for line in text.splitlines()] == ["a\n.krn", "ü.mid"]


def test_json_has_the_runners_up():
    analysis = segcrf.analyze(EXAMPLE)
    found = [s["alternatives"] for s in json.loads(render(analysis, "json", Options()))["segments"]]
    assert any(found)
    assert [[(a["chord"], a["probability"]) for a in each] for each in found] == [
        [(chord.symbol, round(share, 6)) for chord, share in s.alternatives] for s in analysis
    ]


def test_json_has_the_keys_and_numerals(analysis):
    document = json.loads(render(analysis, "json", Options()))
    assert [*document["segments"][1].items()][-2:] == [("key", "Db:major"), ("numeral", "i64")]
    assert document["keys"][1] == {
        **{"start_quarter": 12, "end_quarter": 36, "start_second": 9, "end_second": 27},
        **{"key": "Bb:minor", "confidence": 1},
    }


def test_a_bass_outside_the_chord_has_a_role_of_its_own():
    notes = json.loads(render(analysis_with(EXAMPLE, {0: "Bb/Eb"}), "json", Options()))["notes"]
    assert {note["role"] for note in notes if note["name"].startswith("Eb")} == {"bass"}


def test_json_has_the_notes_with_their_roles():
    document = json.loads(render(analysis_with(EXAMPLE, {0: "Eb"}), "json", Options()))
    assert len(document["notes"]) == 95
    assert document["notes"][4] == {
        **{"start_quarter": 1.5, "end_quarter": 2, "start_second": 1.125, "end_second": 1.5},
        **{"pitch": 68, "name": "Ab4", "part": 1, "role": "passing"},
    }
