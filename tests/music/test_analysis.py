import dataclasses
import math
import sys

import pytest
from lxml import html
from support.analyses import EXAMPLE, analysis_with

import segcrf

CHORDS = {0: "Eb", 3: "Bb7/F", 6: "N", 9: "Cm"}


@pytest.fixture(scope="module")
def analysis():
    return analysis_with(EXAMPLE, CHORDS)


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
    ],
)
def test_a_change_belongs_to_the_new_chord(analysis, time, symbol):
    assert analysis.at(**time).chord.symbol == symbol


@pytest.mark.parametrize("quarter", [-0.1, 36, math.inf, math.nan])
def test_nothing_sounds_outside_the_piece(analysis, quarter):
    assert analysis.at(quarter=quarter) is None


@pytest.mark.parametrize("time", [{}, {"quarter": 1, "second": 1}])
def test_a_time_has_one_unit(analysis, time):
    with pytest.raises(segcrf.ArgumentError, match="either"):
        analysis.at(**time)


def test_the_array_holds_the_segments_and_is_a_copy(analysis):
    array = analysis.to_array()
    assert array[1].item() == (2, 1, 3, 6, 2.25, 4.5, "Bb7/F", "Bb:7/5", "Bb", "7", "F", 1)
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
        "measure  beat    quarters     seconds  chord  confidence  runner-up",
        "      1     1   0.00-3.00   0.00-2.25  Eb           100%",
        "      2     1   3.00-6.00   2.25-4.50  Bb7/F        100%",
    ]


def test_a_notebook_gets_the_title_as_text_and_the_ends_of_a_long_table():
    piece = dataclasses.replace(segcrf.read(EXAMPLE), title="<b>Lied</b> & co")
    chords = {step / 2: ("C", "Dm")[step % 2] for step in range(72)}
    table = html.fromstring(analysis_with(piece, chords)._repr_html_())
    assert table.findtext("caption") == "<b>Lied</b> & co: 72 segments"
    firsts = [row[0].text for row in table.find("tbody")]
    assert (len(firsts), firsts[0], firsts[30], firsts[-1]) == (61, "1", "…", "12")
