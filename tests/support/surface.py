"""Describe all that a program can rely on, as plain data.

To pin a release, check it out, run this file, and keep what it prints in ``tests/releases``.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
from pathlib import Path

import segcrf
from segcrf._cli.main import COMMANDS, build_parser, main

EXAMPLE = str(Path(__file__).parents[2] / "examples" / "evening-song.musicxml")
# Users get these from a function, and never call the class.
MADE_BY_FUNCTIONS = {"Analysis", "Evaluation", "Model"}
PROTOCOLS = {"__getitem__", "__iter__", "__len__"}


def describe():
    """Return the surface. Lists are ordered, and may only grow at their end."""
    modules = (segcrf, segcrf.features, segcrf.lattice)
    return {
        "names": {m.__name__: {n: _named(n, getattr(m, n)) for n in m.__all__} for m in modules},
        "commands": {name: _arguments(name) for name in COMMANDS},
        "outputs": _outputs(),
    }


def losses(released, current, place=""):
    """Yield a line for everything in `released` that `current` lacks or has changed."""
    if isinstance(released, dict) and isinstance(current, dict):
        for name, value in released.items():
            if name in current:
                yield from losses(value, current[name], f"{place}/{name}")
            else:
                yield f"{place}/{name} is gone"
        for name in current.get("required", {}).keys() - released.get("required", {}).keys():
            yield f"{place} now requires {name}"
    elif isinstance(released, list) and isinstance(current, list):
        if current[: len(released)] != released:
            yield f"{place} began {released}, and is {current}"
    elif released != current:
        yield f"{place} was {released!r}, and is {current!r}"


def _named(name, value):
    if not inspect.isclass(value):
        return _signature(value) if callable(value) else dict.fromkeys(value, True)
    if issubclass(value, Exception):
        return {"bases": {base.__name__: True for base in value.__mro__}}
    described = {"members": _members(value)}
    if name not in MADE_BY_FUNCTIONS:
        described["call"] = _signature(value)
    if issubclass(value, tuple):
        described["unpacks_to"] = " ".join(value._fields)  # one more would break unpacking
    return described


def _members(cls):
    names = {name for name in dir(cls) if name[0] != "_" or name in PROTOCOLS}
    if issubclass(cls, tuple):
        names -= set(dir(tuple))
    members = {name: getattr(cls, name) for name in sorted(names)}
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return {
        **{n: _signature(m) if inspect.isfunction(m) else "attribute" for n, m in members.items()},
        **{field.name: "attribute" for field in fields if field.name[0] != "_"},
    }


def _signature(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "positional": [p.name for p in parameters if p.kind is not p.KEYWORD_ONLY],
        "required": {p.name: True for p in parameters if p.default is p.empty},
        "takes": {p.name: True for p in parameters},
        "defaults": {p.name: repr(p.default) for p in parameters if p.default is not p.empty},
    }


def _arguments(command):
    choice = next(
        a for a in build_parser([command])._actions if isinstance(a, argparse._SubParsersAction)
    )
    actions = choice.choices[command]._actions
    return {
        "positional": [[a.dest, a.nargs] for a in actions if not a.option_strings],
        "required": {a.dest: True for a in actions if a.required and a.option_strings},
        "arguments": {
            name: {
                "nargs": action.nargs,
                "default": repr(action.default),
                "choices": dict.fromkeys(map(str, action.choices or ()), True),
            }
            for action in actions
            for name in action.option_strings or [action.dest]
        },
    }


def _outputs():
    analysis = segcrf.analyze(EXAMPLE)
    arrays = {n: getattr(analysis.piece, n) for n in ("notes", "measures", "tempos", "pedals")}
    return {
        "piece": {name: str(array.dtype.descr) for name, array in arrays.items()},
        "analysis": {name: True for name in vars(analysis) if name[0] != "_"},
        "array": list(analysis.to_array().dtype.names),
        "table": _printed("analyze", EXAMPLE).splitlines()[1].split(),
        "csv": _printed("analyze", EXAMPLE, "--format", "csv").splitlines()[0].split(","),
        "json": _keys(json.loads(_printed("analyze", EXAMPLE, "--format", "json"))),
        "notes": _printed("notes", EXAMPLE).splitlines()[0].split("\t"),
    }


def _printed(*words):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding="utf-8")) as out:
        assert main(words) == 0
    return out.buffer.getvalue().decode()


def _keys(value):
    """Return the keys of a JSON value at every depth."""
    if isinstance(value, list):
        return max(map(_keys, value), key=lambda keys: len(str(keys)), default=True)
    return {name: _keys(each) for name, each in value.items()} if isinstance(value, dict) else True


if __name__ == "__main__":
    print(json.dumps(describe(), indent=1))
