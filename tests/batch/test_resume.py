"""``--resume`` skips what the same job has done, and nothing else."""

import pytest
from support.files import write_cadence

import segcrf
from segcrf._batch import run, worker
from segcrf._batch.job import run_job


@pytest.fixture
def analyze(command, tmp_path, monkeypatch):
    """Run on a folder of one score, in this process, and give what is said at the end."""

    def run_here(job, _folder, _timeout, source):
        return worker._digest(job) if source is None else run_job(job, source)

    monkeypatch.setattr(run, "run_in_child", run_here)
    monkeypatch.chdir(tmp_path)
    write_cadence(tmp_path / "in" / "a.krn")
    call = "analyze", "in", "--format", "lab", "-o", "out", "--parser", "direct"
    return lambda *flags: command(*call, *flags).err


@pytest.mark.parametrize(
    "flags",
    [
        ["--time", "quarters"],
        ["--model", "pop"],
        ["--qualities", "maj"],
        ["--parts", "1"],
        ["--detail", "triads"],
        ["--key", "a"],
    ],
    ids=" ".join,
)
def test_other_options_are_other_work(flags, analyze):
    analyze()
    assert "0 analysed, 1 done before" in analyze("--resume", "--time", "seconds", "-j", "3")
    assert "1 analysed, 0 done before" in analyze("--resume", *flags)
    assert "0 analysed, 1 done before" in analyze("--resume", *flags)


def test_a_model_file_counts_by_its_content(analyze):
    segcrf.load_model("paper").save("m.npz")
    analyze("--model", "m.npz")
    assert "1 done before" in analyze("--resume", "--model", "./m.npz")
    segcrf.load_model("pop").save("m.npz")
    assert "0 done before" in analyze("--resume", "--model", "m.npz")


def test_an_output_that_another_call_replaced_is_done_again(analyze, command):
    analyze()
    command("analyze", "in/a.krn", "-o", "out/a.lab", "--time", "quarters", "--parser", "direct")
    assert "0 done before" in analyze("--resume")


def test_an_output_without_a_sound_record_is_kept_with_a_warning(analyze, tmp_path):
    analyze()
    (tmp_path / "out" / ".segcrf-outputs").write_bytes(b'7\n[[], 1, 2]\n\xff\n["a.lab", "0')
    said = analyze("--resume")
    assert "1 output is kept without a record" in said and "1 done before" in said


def test_other_files_are_counted(analyze, tmp_path):
    for name in ("b.pdf", "c.PDF", "d.abc", ".hidden"):
        (tmp_path / "in" / name).touch()
    assert "3 other files skipped (1 .abc, 2 .pdf); export .abc as MusicXML first" in analyze()
