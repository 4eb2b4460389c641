"""Small files that a synthesiser plays otherwise than their note-ons say."""

import json
import re
from pathlib import Path

import pytest
from support.scores import notes_of

import segcrf
from segcrf._music.sounding import sounding_times

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))

pytestmark = pytest.mark.filterwarnings("ignore:.*left out as pitchless")


def having(key):
    return [case for case in EXPECTED if key in EXPECTED[case]]


@pytest.mark.parametrize("parser", ["partitura", "direct"])
@pytest.mark.parametrize("case", having("notes"))
def test_notes(case, parser):
    piece = segcrf.read(CASES / case, parser=parser)
    assert notes_of(piece) == sorted(map(tuple, EXPECTED[case]["notes"]))


@pytest.mark.parametrize("case", having("chords"))
def test_chords(case):
    analysis = segcrf.analyze(CASES / case)
    found = [[each.start_quarter, each.end_quarter, each.chord.harte] for each in analysis]
    assert found == EXPECTED[case]["chords"]


def test_each_port_has_its_own_pedal():
    assert segcrf.read(CASES / "ports_pedal.mid").pedals.tolist() == [(0, 1920, 0)]


def test_the_sostenuto_holds_its_bass():
    piece = segcrf.read(CASES / "sostenuto.mid")
    assert sounding_times(piece)[1][piece.notes["pitch"] == 36].tolist() == [1920]


@pytest.mark.parametrize("options", [(), ("--parts", "1")])
def test_no_octave_is_written_that_musicxml_forbids(options, command, tmp_path):
    output = tmp_path / "out.musicxml"
    assert command("analyze", CASES / "octave_minus_one.mid", "-o", output, *options).status == 0
    octaves = re.findall(r"<octave>(.*?)</octave>", output.read_text(encoding="utf-8"))
    assert octaves and all(0 <= int(octave) <= 9 for octave in octaves)
