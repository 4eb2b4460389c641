"""``segcrf analyze`` on one file, and `segcrf.write`."""

import io
import json
import subprocess
import sys

import pytest
from support.files import EXAMPLE, labels_in, write_cadence

import segcrf


@pytest.fixture
def score(tmp_path):
    return write_cadence(tmp_path / "cadence.krn", "Eb")


def test_lab_is_in_seconds_unless_quarters_are_asked_for(score, command):
    seconds, quarters = (
        command("analyze", score, "--format", "lab", *flags).out
        for flags in ([], ["--time", "quarters"])
    )
    assert labels_in(seconds) == ["Eb:maj", "Ab:maj", "Bb:maj", "Eb:maj"]
    assert [float(text.splitlines()[1].split()[0]) for text in (seconds, quarters)] == [2, 4]


def test_the_example_starts_and_ends_in_its_key(command):
    status, out, err = command("analyze", EXAMPLE, "--format", "json")
    segments = json.loads(out)["segments"]
    assert (status, err, segments[0]["chord"], segments[-1]["chord"]) == (0, "", "Eb", "Eb")


def test_the_output_is_named_and_its_format_follows(score, command, tmp_path):
    assert command("analyze", score, "-o", tmp_path / "new" / "chords.JSON") == (0, "", "")
    assert json.loads((tmp_path / "new" / "chords.JSON").read_text())["segments"]
    assert command("analyze", score, "-o", tmp_path / "new", "--format", "lab").status == 0
    segcrf.write(segcrf.analyze(score), tmp_path / "same.lab")
    assert (tmp_path / "new" / "cadence.lab").read_bytes() == (tmp_path / "same.lab").read_bytes()


def test_a_dash_is_stdin(score, command, tmp_path, monkeypatch):
    expected = command("analyze", score, "--format", "kern", "--parser", "direct").out
    for flags in ([], ["-o", f"{tmp_path}/out/"]):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(score.read_bytes())))
        outcome = command("analyze", "-", "--format", "kern", "--parser", "direct", *flags)
        assert outcome == (0, "" if flags else expected, "")
    assert (tmp_path / "out" / "stdin.kern").read_text() == expected
    assert command("analyze", "-", score).status == 2


def test_write_takes_an_open_file(score, tmp_path):
    analysis, text, data = segcrf.analyze(score, parser="direct"), io.StringIO(), io.BytesIO()
    segcrf.write(analysis, text, format="lab")
    segcrf.write(analysis, data, format="lab")
    with (tmp_path / "a.lab").open("w") as named:
        segcrf.write(analysis, named)
    assert text.getvalue() == data.getvalue().decode() == (tmp_path / "a.lab").read_text()
    assert labels_in(text.getvalue())[0] == "Eb:maj"
    for file, options, message in [
        (text, {}, "give format="),
        (text, {"format": "midi"}, "needs the mode 'wb'"),
        (named, {}, "closed file"),
        (7, {}, "a path or an open file"),
    ]:
        with pytest.raises(segcrf.SegcrfError, match=message):
            segcrf.write(analysis, file, **options)


def test_no_input_is_overwritten(score, command, tmp_path):
    before, link, fix = score.read_bytes(), tmp_path / "link.krn", tmp_path / "fix.lab"
    link.hardlink_to(score)
    fix.write_text("0\t2\tEb:maj\n")
    for flags in (["-o", score], ["-o", link], ["-o", fix, "--fix", fix, "--time", "seconds"]):
        status, _, err = command("analyze", score, *flags)
        assert status == 1
        assert "is an input" in err
    with pytest.raises(segcrf.SegcrfError, match="is an input"):
        segcrf.write(segcrf.analyze(score), link)
    assert (score.read_bytes(), fix.read_text()) == (before, "0\t2\tEb:maj\n")


def test_a_failure_leaves_the_old_output(command, tmp_path):
    (tmp_path / "bad.mid").write_bytes(b"MThd\0\0")
    (tmp_path / "old.lab").write_text("old")
    status, out, err = command("analyze", tmp_path / "bad.mid", "-o", tmp_path / "old.lab")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "bad.mid" in err
    assert (tmp_path / "old.lab").read_text() == "old"


def test_a_partial_lab_fixes_chords(score, command, tmp_path):
    (tmp_path / "fix.lab").write_text("4\t8\tF:min7/b3\n")
    flags = "--fix", tmp_path / "fix.lab", "--time", "quarters", "--format", "lab"
    assert labels_in(command("analyze", score, *flags).out) == [
        "Eb:maj",
        "F:min7/b3",
        "Bb:maj",
        "Eb:maj",
    ]


def test_the_page_gets_reasons(score, command):
    assert "Every note belongs to Ab" in command("analyze", score, "--format", "html").out


@pytest.mark.parametrize(
    "flags",
    [
        ["-o", "chords.pdf"],
        ["--jobs", "0"],
        ["--resume"],
        ["--key", "H:major"],
        ["--qualities", "blue"],
        ["--form", "lab"],
        ["--reference", "x.lab"],
    ],
)
def test_a_wrong_call_exits_with_2(flags, score, command):
    status, out, err = command("analyze", score, *flags)
    assert (status, out) == (2, "")
    assert flags[0].lstrip("-") in err


@pytest.mark.parametrize("call", ["", "main(['--help'])", "main(['analyze', '--help'])"])
def test_starting_up_imports_nothing_heavy(call):
    code = (
        "import atexit, sys, segcrf; from segcrf._cli.main import main; "
        f"atexit.register(lambda: print(*sys.modules, file=sys.stderr)); {call}"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "segcrf" in done.stderr.split()
    assert not {"numpy", "scipy", "partitura"} & set(done.stderr.split())
