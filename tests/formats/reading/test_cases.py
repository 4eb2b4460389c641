"""The small files that partitura alone misreads or rejects."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

import segcrf

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", EXPECTED)
def test_notes_command_gives_the_expected_notes(case, command):
    outcome = command("notes", CASES / case)
    rows = csv.DictReader(io.StringIO(outcome.out), delimiter="\t")
    notes = [
        [float(row[key]) for key in ("onset_quarter", "duration_quarter", "pitch")] for row in rows
    ]
    assert (outcome.status, outcome.err) == (0, "")
    np.testing.assert_allclose(sorted(notes), sorted(EXPECTED[case]["notes"]), atol=1e-6)


@pytest.mark.parametrize("case", [case for case in EXPECTED if "bar_starts" in EXPECTED[case]])
def test_bars_start_where_expected(case):
    piece = segcrf.read(CASES / case)
    starts = piece.measures["start_tick"] / piece.ticks_per_quarter
    assert starts.tolist() == EXPECTED[case]["bar_starts"]


def test_additive_meter_is_summed():
    measures = segcrf.read(CASES / "xml_additive_meter.musicxml").measures
    assert measures[["numerator", "denominator"]].tolist() == [(5, 8), (5, 8)]
