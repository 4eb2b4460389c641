"""The shape of the package: what is public, and who may import whom."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import segcrf

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "segcrf"
_BELOW_LEARNING = {"_support", "_music", "_formats", "_engine", "_core"}
MAY_IMPORT = {
    "_support": set(),
    "_music": {"_support"},
    "_formats": {"_support", "_music"},
    "_engine": {"_support", "_music", "_core"},
    "_learning": _BELOW_LEARNING,
    "_api": _BELOW_LEARNING,
    "_batch": {*_BELOW_LEARNING, "_api"},
    "_cli": {*_BELOW_LEARNING, "_learning", "_api", "_batch"},
}
# Analysis.to_partitura is a writer that users look for on the result. It imports when called.
EXCEPTIONS = {"_music/analysis.py": ["_formats"]}
# A name may join this list, but never leave it.
PUBLIC = """
    Alternative Analysis AnnotatedPiece Annotation ArgumentError Chord Evaluation Explanation Key
    KeySpan Model
    ModelError Piece ReadError Reason Result SegcrfError SegcrfWarning Segment analyze analyze_many
    cross_validate evaluate explain load_model note_roles parse_chord read read_annotated
    read_annotated_folder read_labels train write
"""


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module == "segcrf":
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("segcrf."):
            yield node.module.split(".")[1]


def test_imports_point_one_way_and_formats_and_engine_do_not_meet():
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if re.match(r"_[a-z]", own):
            allowed = {own, "__version__", *MAY_IMPORT[own]}
            others = [package for package in imported_packages(path) if package not in allowed]
            assert others == EXCEPTIONS.get(path.relative_to(PACKAGE).as_posix(), []), path


def test_only_a_model_itself_reaches_inside_a_model():
    inside = re.compile(r"\._recognizer\b")
    paths = [path for folder in ("segcrf", "benchmarks") for path in (ROOT / folder).rglob("*.py")]
    assert [p.name for p in paths if inside.search(p.read_text(encoding="utf-8"))] == ["model.py"]


def test_the_public_names_are_these_and_are_documented():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert sorted(segcrf.__all__) == PUBLIC.split()
    assert {path.stem for path in PACKAGE.glob("[a-z]*")} == {"features", "lattice", "py"}
    for name in segcrf.__all__:
        assert getattr(segcrf, name).__doc__
        assert f"### {name}\n" in reference


@pytest.mark.parametrize(
    ("code", "spared"),
    [
        ("import segcrf._cli.main", {"numpy"}),
        ("import segcrf; segcrf.load_model(); segcrf.analyze", {"partitura", "scipy", "mir_eval"}),
    ],
)
def test_heavy_libraries_wait_until_they_are_needed(code, spared):
    call = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = set(subprocess.check_output(call, text=True).split())
    assert "segcrf" in loaded
    assert not spared & loaded
