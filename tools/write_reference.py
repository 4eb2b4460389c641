"""Write the reference of the Python API and of the commands, from docstrings and parsers.

python tools/write_reference.py
"""

import argparse
import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import segcrf
from segcrf._cli.main import COMMANDS

DOCS = Path(__file__).parents[1] / "docs"
MARKER = "<!-- From here on, this page is written by tools/write_reference.py. -->\n"
SECTIONS = {
    "Analysing": "analyze analyze_many read write explain note_roles",
    "Results": "Analysis Segment Alternative Chord parse_chord Key KeySpan Explanation Reason "
    "Result Piece",
    "Models": "load_model Model train",
    "Annotations": "read_annotated read_annotated_folder read_labels AnnotatedPiece Annotation",
    "Evaluating": "evaluate cross_validate Evaluation",
    "Errors": "SegcrfError ReadError ModelError ArgumentError SegcrfWarning",
}
_MADE_BY_FUNCTIONS = ("Analysis", "Evaluation", "Model")
_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)\n?((?: +.*\n?)*)", re.MULTILINE)


def api() -> Iterator[str]:
    """Yield the paragraphs of the API's reference."""
    for title, names in SECTIONS.items():
        yield f"## {title}"
        for name in names.split():
            yield from _described(name, getattr(segcrf, name))
    for module in (segcrf.features, segcrf.lattice):
        yield f"## {module.__name__}"
        yield from _docstring(module)
        for name in module.__all__:
            yield from _described(name, getattr(module, name))


def commands() -> Iterator[str]:
    """Yield a table of the arguments of each command."""
    for name, summary in COMMANDS.items():
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"segcrf._cli.{name}").add_arguments(parser)
        rows = [f"| `{_usage(action)}` | {_help(action)} |" for action in parser._actions]
        yield f"## {name}"
        yield f"{summary[0].upper()}{summary[1:]}."
        yield "\n".join(["| Argument | Meaning |", "|---|---|", *rows])


def pages() -> dict[Path, str]:
    """Return what each page should hold."""
    written = {}
    for name, paragraphs in (("api.md", api()), ("commands.md", commands())):
        head = (DOCS / name).read_text(encoding="utf-8").partition(MARKER)[0]
        written[DOCS / name] = f"{head}{MARKER}\n" + "\n\n".join(paragraphs) + "\n"
    return written


def _described(name: str, value: Any) -> Iterator[str]:
    yield f"### {name}"
    if not callable(value):
        yield ", ".join(f"`{each}`" for each in value)
        return
    is_error = inspect.isclass(value) and issubclass(value, Exception)
    if not is_error and name not in _MADE_BY_FUNCTIONS:
        yield f"`{name}{_signature(value)}`"
    yield from _docstring(value)
    for member, each in vars(value).items() if inspect.isclass(value) else ():
        is_method = inspect.isfunction(each)
        if member[0] != "_" and (is_method or hasattr(each, "fget") or hasattr(each, "func")):
            yield f"#### `{name}.{member}{_signature(each) if is_method else ''}`"
            yield from _docstring(each)


def _signature(function: Any) -> str:
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(parameters)).replace("<factory>", "...")


def _docstring(value: Any) -> Iterator[str]:
    """Turn NumPy's style into Markdown. The examples are left to `help`."""
    summary, *sections = _HEADING.split((inspect.getdoc(value) or "").replace("``", "`"))
    yield summary.partition(">>>")[0].strip()
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Notes":
            yield body.strip()
        elif title != "Examples":
            yield f"{title}:"
            yield "\n".join(_item(*entry) for entry in _ENTRY.findall(body))


def _item(head: str, text: str) -> str:
    name, _, kind = head.partition(" : ")
    return f"- `{name}`" + f" ({kind})" * bool(kind) + f": {' '.join(text.split())}" * bool(text)


def _usage(action: argparse.Action) -> str:
    value = action.metavar or "|".join(map(str, action.choices or ())) or action.dest.upper()
    taken = "" if action.nargs == 0 else f" {value}" + " ..." * (action.nargs in ("*", "+"))
    return f"{', '.join(action.option_strings)}{taken}".strip().replace("|", " or ")


def _help(action: argparse.Action) -> str:
    return ((action.help or "") % vars(action)).replace("|", "\\|").replace("*", "\\*")


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
