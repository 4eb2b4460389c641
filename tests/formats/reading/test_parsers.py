"""The two parsers, and what importing partitura may not do."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.pieces import music_of

import segcrf

FORMATS = Path(__file__).parents[1]
SCORE_SUFFIXES = (".krn", ".musicxml", ".mxl")
SCORES = sorted(
    path
    for folder in ("reading", "musicxml")
    for path in (FORMATS / folder / "cases").iterdir()
    if path.suffix in SCORE_SUFFIXES
)


def run(code, *arguments):
    call = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(call, capture_output=True, text=True, check=False)


def test_direct_reads_and_writes_scores_without_partitura_or_scipy(tmp_path):
    code = """
import sys, segcrf
for path in sys.argv[2:]:
    analysis = segcrf.load_model().predict(segcrf.read(path, parser="direct"))
    segcrf.write(analysis, sys.argv[1] + path[path.rindex("."):])
print({"partitura", "scipy"} & set(sys.modules))
"""
    outcome = run(code, tmp_path / "out", SCORES[0], FORMATS / "reading/cases/kern_bom.krn")
    assert (outcome.stdout, outcome.stderr) == ("set()\n", "")


@pytest.mark.parametrize("path", SCORES, ids=lambda path: path.name)
def test_both_give_the_same_piece(path):
    assert music_of(segcrf.read(path, parser="direct")) == music_of(segcrf.read(path))


def test_an_unknown_parser_is_a_wrong_call():
    with pytest.raises(segcrf.ArgumentError, match="'partitura' or 'direct', not 'fast'"):
        segcrf.read(SCORES[0], parser="fast")


def test_partitura_neither_downloads_nor_prints_beside_pyfluidsynth(tmp_path):
    (tmp_path / "fluidsynth.py").write_text("print('found the library')\nclass Synth: pass\n")
    code = """
import sys, unittest.mock, urllib.request
sys.path.insert(0, sys.argv[1])
sys.modules["music21"] = None  # which partitura would import, slowly
def only_files(url, *args, real=urllib.request.urlopen, **options):
    assert url.startswith("file:"), url  # xmlschema opens its own files so
    return real(url, *args, **options)
urllib.request.urlopen = unittest.mock.Mock(side_effect=only_files)
import segcrf
segcrf.read(sys.argv[2])
print("partitura" in sys.modules)
import fluidsynth
"""
    outcome = run(code, tmp_path, SCORES[0])
    assert (outcome.stdout, outcome.stderr) == ("True\nfound the library\n", "")


@pytest.mark.parametrize("corpus", ["openewld", "tavern", "when-in-rome"])
def test_both_give_the_same_piece_on_a_corpus(corpus, corpora):
    """SEGCRF_WHOLE_CORPORA=1 reads every file, and not only a few."""
    paths = sorted(p for p in (corpora / corpus).rglob("*") if p.suffix in SCORE_SUFFIXES)
    assert paths
    for path in paths if os.environ.get("SEGCRF_WHOLE_CORPORA") else paths[:: len(paths) // 3]:
        assert music_of(segcrf.read(path, parser="direct")) == music_of(segcrf.read(path)), path
