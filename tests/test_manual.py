"""The commands in the README and the manual. Their Python examples are doctests."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from segcrf._cli.main import build_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
SCRIPTS = "\n".join(re.findall(r"^```sh\n(.*?)^```", TEXT, re.MULTILINE | re.DOTALL))
CALLS = sorted(set(re.findall(r"^segcrf (.*)", SCRIPTS, re.MULTILINE)))
SHOWN = re.findall(r"^```console\n\$ segcrf (.*?)\n(.*?)^```", TEXT, re.MULTILINE | re.DOTALL)


pytestmark = pytest.mark.usefixtures("scratch_folder")


def without_figures(text):
    """A last digit may differ from one CPU to the next."""
    return re.sub(r"\d+%|[+-]?\d+\.\d\d\b", "#", text).split()


def test_the_commands_were_found():
    assert len(CALLS) > 10 and SHOWN


@pytest.mark.parametrize("call", CALLS)
def test_a_command_parses_and_runs_if_it_is_about_the_example(call, command):
    words = shlex.split(call.partition(" < ")[0], comments=True)
    assert build_parser(words[:1]).parse_args(words).run
    if "examples/" in call:
        assert command(*words).status == 0


@pytest.mark.parametrize(("call", "shown"), SHOWN, ids=[call for call, _ in SHOWN])
def test_a_command_prints_what_is_shown(call, shown, command):
    expected = without_figures(shown.removesuffix("...\n"))
    assert without_figures(command(*shlex.split(call)).out)[: len(expected)] == expected


def test_the_reference_is_that_of_the_code():
    for path, text in runpy.run_path(str(ROOT / "tools" / "write_reference.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run python tools/write_reference.py"
