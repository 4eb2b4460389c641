"""No output costs a user's labels, or passes for them."""

import json
from pathlib import Path

import pytest
from support.files import write_cadence

import segcrf
from segcrf import SegcrfWarning

pytestmark = pytest.mark.usefixtures("cases")

DIRECT = "--parser", "direct"


def test_labels_beside_their_score_survive_a_folder_run(command):
    mine = Path("hand/cadence.lab").read_text()
    call = "analyze", "hand/", "--format", "lab", "-o", "hand/", "-j", 1, *DIRECT
    status, _, err = command(*call)
    assert (status, Path("hand/cadence.lab.bak").read_text()) == (0, mine)
    assert "warning: hand/cadence.lab: is replaced; " in err and "hand/cadence.lab.bak" in err


def test_only_what_a_user_wrote_or_edited_is_copied(command):
    call = "analyze", "hand/cadence.krn", "-o", "hand/cadence.lab", *DIRECT
    mine = Path("hand/cadence.lab").read_text()
    command(*call)
    assert command(*call, "--time", "quarters") == (0, "", "")
    Path("hand/cadence.lab").write_text("0 16 Am\n")
    assert "kept as hand/cadence.lab.2.bak" in command(*call).err
    copies = [path.read_text() for path in sorted(Path("hand").glob("*.bak"))]
    assert copies == ["0 16 Am\n", mine]


@pytest.mark.parametrize(
    ("score", "labels"),
    [
        ("a.KRN", "a.CSV"),
        ("a.krn", "a.krn.lab"),
        ("a.krn", "a.keys.lab"),
        ("a.krn", "chords.csv"),
        ("score.krn", "analysis.txt"),
    ],
)
def test_write_keeps_the_labels_of_any_score(score, labels):
    write_cadence(Path("other", score))
    Path("other", labels).write_text("mine")
    analysis = segcrf.analyze("cadence.krn", parser="direct")
    with pytest.warns(SegcrfWarning, match="are kept as"):
        segcrf.write(analysis, Path("other", labels))
    assert Path("other", f"{labels}.bak").read_text() == "mine"


def test_an_output_away_from_its_score_is_simply_replaced(command):
    Path("out").mkdir()
    Path("out/cadence.lab").write_text("old")
    assert command("analyze", "cadence.krn", "-o", "out/cadence.lab", *DIRECT) == (0, "", "")
    assert [path.name for path in Path("out").iterdir()] == ["cadence.lab"]


@pytest.mark.parametrize(
    ("own", "keeps_record"), [("csv", True), ("csv", False), ("lab", True), ("tsv", False)]
)
def test_segcrfs_own_labels_do_not_hide_the_reference(own, keeps_record, command):
    command("analyze", "shadow/cadence.krn", "-o", f"shadow/cadence.{own}", *DIRECT)
    if not keeps_record:
        Path("shadow/.segcrf-outputs").unlink()
    status, out, err = command("evaluate", "shadow", "--metrics", "classical", "--json", *DIRECT)
    assert (status, max(json.loads(out)["scores"].values())) == (0, pytest.approx(75))
    assert f"the reference is shadow/cadence.rntxt, not cadence.{own}" in err


def test_segcrfs_own_labels_are_a_reference_only_with_a_warning(command):
    command("analyze", "cadence.krn", "-o", "cadence.csv", *DIRECT)
    with pytest.warns(SegcrfWarning, match="is taken as the reference, but segcrf wrote it"):
        assert segcrf.read_annotated("cadence.krn", parser="direct").annotations


def test_a_track_that_looks_like_the_answer_is_heard_with_a_warning(command):
    status, _, err = command("analyze", "answer-track.mid")
    assert status == 0
    assert "track 'chords' looks like the answer" in err and "--parts 1 " in err
    assert command("analyze", "answer-track.mid", "--parts", "1,2").err == ""
