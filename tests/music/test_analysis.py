import dataclasses
import math
import sys

import pytest
from lxml import html
from support.analyses import EXAMPLE, analysis_with, saved

import segcrf
from segcrf._music.analysis import Alternative
from segcrf._music.display import LIKELIER_RUNNER_UP, segments_as_html, segments_as_text

CHORDS = {0: "Eb", 3: "Bb7/F", 6: "N", 9: "Cm"}


@pytest.fixture(scope="module")
def analysis():
    return analysis_with(EXAMPLE, CHORDS, {0: "Eb:major", 9: "C:minor"})


def test_it_iterates_indexes_and_slices(analysis):
    assert [segment.chord.symbol for segment in analysis] == list(CHORDS.values())
    assert analysis[-1] == list(analysis)[3]
    assert analysis[1:3] == list(analysis)[1:3]
    with pytest.raises(IndexError):
        analysis[4]


@pytest.mark.parametrize(
    ("time", "symbol"),
    [
        ({"quarter": 0}, "Eb"),
        ({"quarter": 2.999}, "Eb"),
        ({"quarter": 3}, "Bb7/F"),
        ({"second": 0}, "Eb"),
        ({"second": 2.25}, "Bb7/F"),
        ({"second": 26.9}, "Cm"),
        ({"measure": 2}, "Bb7/F"),
        ({"measure": 1, "beat": 3.9}, "Eb"),
        ({"measure": 12, "beat": 3}, "Cm"),
    ],
)
def test_a_change_belongs_to_the_new_chord(analysis, time, symbol):
    assert analysis.at(**time).chord.symbol == symbol


@pytest.mark.parametrize("quarter", [-0.1, 36, math.inf, math.nan])
def test_nothing_sounds_outside_the_piece(analysis, quarter):
    assert analysis.at(quarter=quarter) is None


@pytest.mark.parametrize(("measure", "beat"), [(0, None), (13, 1), (2, 4), (2, 0), (2, math.nan)])
def test_nothing_sounds_on_a_beat_that_the_piece_lacks(analysis, measure, beat):
    assert analysis.at(measure=measure, beat=beat) is None


def test_a_pickup_starts_on_its_own_beat(tmp_path):
    path = saved(tmp_path, "a.krn", "**kern\n*M3/4\n12c\n6d\n=1\n2.e\n*-\n")
    analysis = analysis_with(path, {0: "C", 1 / 3: "G", 1: "Am"})
    assert [analysis.at(measure=s.measure, beat=s.beat) for s in analysis] == list(analysis)
    assert analysis.at(measure=0) == analysis[0]
    assert analysis.at(measure=0, beat=1) is None


def test_each_segment_has_its_key_and_numeral(analysis):
    assert [str(segment.key) for segment in analysis] == ["Eb:major"] * 3 + ["C:minor"]
    assert [segment.numeral for segment in analysis] == ["I", "V43", "", "i"]


def test_a_likelier_runner_up_is_explained(analysis):
    def line(probability):
        other = Alternative(segcrf.Chord("G", "min"), probability)
        segment = dataclasses.replace(analysis[0], confidence=0.32, alternatives=(other,))
        return segments_as_text([segment]) + segments_as_html([segment], "")

    assert line(0.33).count(LIKELIER_RUNNER_UP) == 2
    assert LIKELIER_RUNNER_UP not in line(0.31)


@pytest.mark.parametrize(
    "time",
    [{}, {"quarter": 1, "second": 1}, {"quarter": 1, "measure": 1}, {"quarter": 1, "beat": 1}],
)
def test_a_time_has_one_unit(analysis, time):
    with pytest.raises(segcrf.ArgumentError, match="either"):
        analysis.at(**time)


def test_the_array_holds_the_segments_and_is_a_copy(analysis):
    array = analysis.to_array()
    assert array[1].item()[:12] == (2, 1, 3, 6, 2.25, 4.5, "Bb7/F", "Bb:7/5", "Bb", "7", "F", 1)
    assert array[1].item()[12:] == array[1][["key", "numeral"]].item() == ("Eb:major", "V43")
    assert array[2][["chord", "root", "bass"]].item() == ("N", "", "")
    array["measure"] = 0
    assert analysis[1].measure == 2


def test_the_frame_has_the_arrays_columns(analysis):
    frame = analysis.to_frame()
    assert tuple(frame.columns) == analysis.to_array().dtype.names
    assert frame["chord"].tolist() == list(CHORDS.values())


def test_without_pandas_the_frame_says_what_to_install(analysis, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        analysis.to_frame()


def test_it_prints_as_a_table(analysis):
    assert str(analysis).splitlines()[:3] == [
        "measure  beat    quarters     seconds  chord  confidence  runner-up  key       numeral",
        "      1     1   0.00-3.00   0.00-2.25  Eb           100%             Eb:major  I",
        "      2     1   3.00-6.00   2.25-4.50  Bb7/F        100%             Eb:major  V43",
    ]


def test_a_notebook_gets_the_title_as_text_and_the_ends_of_a_long_table():
    piece = dataclasses.replace(segcrf.read(EXAMPLE), title="<b>Lied</b> & co")
    chords = {step / 2: ("C", "Dm")[step % 2] for step in range(72)}
    table = html.fromstring(analysis_with(piece, chords)._repr_html_())
    assert table.findtext("caption") == "<b>Lied</b> & co: 72 segments"
    firsts = [row[0].text for row in table.find("tbody")]
    assert (len(firsts), firsts[0], firsts[30], firsts[-1]) == (61, "1", "…", "12")
