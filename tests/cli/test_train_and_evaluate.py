import json
import signal
import subprocess
import sys

import pytest
from support.annotated import CADENCE, cadence_rows, lab, write

import segcrf

SMALL = ("--vocabulary", "maj,min,7", "--max-length", 3, "--min-count", 1)


@pytest.fixture
def folder(tmp_path):
    for name in "abc":
        write(tmp_path / "scores" / f"{name}.krn", CADENCE)
        write(tmp_path / "scores" / f"{name}.lab", lab(cadence_rows()))
    return tmp_path / "scores"


def estimates(folder, **n_wrong):
    """Write labels in seconds, the first few of each file wrong, and return their folder."""
    for name, count in n_wrong.items():
        rows = [(a, b, "F#" if n < count else c) for n, (a, b, c) in enumerate(cadence_rows(0.5))]
        write(folder.parent / "theirs" / f"{name}.lab", lab(rows))
    return folder.parent / "theirs"


def report(command, *arguments):
    return json.loads(command("evaluate", *arguments, "--metrics", "paper", "--json").out)


@pytest.mark.parametrize("options", [SMALL, ("--method", "hmperceptron")])
def test_a_trained_model_can_be_evaluated(command, folder, tmp_path, options):
    path = tmp_path / "new" / "mine.npz"
    status, out, _ = command("train", folder, "-o", path, *options)
    assert status == 0
    assert "24 events of 3 pieces" in out
    assert segcrf.load_model(path).name == "mine"
    assert report(command, folder, "--model", path)["scores"]["event_accuracy"] == 100


def test_options_reach_the_model(command, folder, tmp_path):
    command("train", folder, "-o", tmp_path / "m.npz", *SMALL, "--l2", 2, "--features", "purity")
    model = segcrf.load_model(tmp_path / "m.npz")
    assert (model.qualities, model.card["training"]["l2"]) == (("maj", "min", "7"), 2)
    assert all(name.startswith("purity") for name in model.weights())


def test_a_broken_score_is_reported_and_the_others_are_used(command, folder, tmp_path):
    write(folder / "broken.musicxml", "<score-partwise>")
    status, out, err = command("train", folder, "-o", tmp_path / "m.npz", *SMALL)
    assert (status, "broken.musicxml" in err, "3 pieces" in out) == (1, True, True)


@pytest.mark.parametrize("output", ["a.krn", "a.lab", ".", "a.krn/model.npz"])
def test_a_bad_output_is_refused_before_training(command, folder, output):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    status, _, err = command("train", folder, "-o", folder / output)
    assert (status, len(err.splitlines())) == (1, 1)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_leaves_no_file(corpora, tmp_path):
    code = "import sys; sys.stderr.isatty = lambda: True; from segcrf.__main__ import main; "
    call = [sys.executable, "-c", f"{code}sys.exit(main())"]
    call += ["train", corpora / "bach", "-o", tmp_path / "m.npz"]
    with subprocess.Popen(
        call,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while b"training" not in (shown := process.stderr.read1()):
            assert shown
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith(b"segcrf: interrupted\n")
    assert (process.returncode, list(tmp_path.iterdir())) == (130, [])


def test_another_system_s_labels_are_scored_per_piece_and_pooled(command, folder):
    found = report(command, folder, "--labels", estimates(folder, a=0, b=1, c=2), "--per-piece")
    assert [piece["scores"]["event_accuracy"] for piece in found["pieces"]] == [100, 87.5, 75]
    assert (found["n_events"], found["scores"]["event_accuracy"]) == (24, 87.5)
    mistake = {"reference": "maj", "estimate": "maj", "interval": 6, "n_events": 2}
    assert found["confusions"][0] == mistake


def test_a_piece_without_an_estimate_fails_alone(command, folder):
    status, out, err = command("evaluate", folder, "--labels", estimates(folder, a=0, c=0))
    assert status == 1
    assert "has no b.lab" in err
    assert out.startswith("pieces: 2,")


def test_scores_of_one_name_need_estimates_in_subfolders(command, tmp_path):
    for name in ("x/a", "y/a"):
        write(tmp_path / "scores" / f"{name}.krn", CADENCE)
        write(tmp_path / "scores" / f"{name}.lab", lab(cadence_rows()))
    folder = tmp_path / "scores"
    status, _, err = command("evaluate", folder, "--labels", estimates(folder, a=0))
    assert (status, "another score's" in err) == (1, True)
    found = report(command, folder, "--labels", estimates(folder, **{"x/a": 0, "y/a": 2}))
    assert found["scores"]["event_accuracy"] == 87.5


def test_two_systems_are_compared(command, folder):
    arguments = folder, "--model", "harman", "--against", estimates(folder, a=1, b=2, c=3)
    found = report(command, *arguments)
    assert found["against"]["scores"]["event_accuracy"] == 75
    assert found["p_values"]["event_accuracy"] < 0.05
    out = command("evaluate", *arguments, "--metrics", "all", "--per-piece").out
    rows = {line.split()[0]: line.split()[1:3] for line in out.splitlines() if line}
    for name in ("event_accuracy", "mir_eval_root", "classical_root", "bachi_root"):
        assert rows[name] == ["100.0", "75.0"]


def test_an_undefined_figure_is_null(command, folder):
    found = report(command, folder / "a.krn", "--model", "harman", "--against", folder / "a.lab")
    assert found["p_values"]["event_accuracy"] is None


def test_folds_compare_two_methods_and_warn_once(command, folder):
    write(folder / "a.lab", lab([(0, 2, "Csus4"), *cadence_rows()[1:]]))
    arguments = "--folds", 3, "--against", "hmperceptron", "--metrics", "paper", "--json"
    status, out, err = command("evaluate", folder, *SMALL, *arguments)
    found = json.loads(out)
    assert (status, found["system"], found["against"]["system"]) == (0, "semi-crf", "hmperceptron")
    assert found["n_events"] == 24
    assert err.count("outside the vocabulary") == 1


@pytest.mark.parametrize(
    "words",
    ["--l2 1", "--folds 4", "--folds 2 --model paper", "--metrics f", "--vocabulary major"],
)
def test_wrong_calls_exit_with_2(command, folder, words):
    assert command("evaluate", folder, *words.split())[:2] == (2, "")
