"""Parse the call, run a subcommand, and turn what goes wrong into one line and an exit code.

A subcommand is a module here with ``add_arguments(parser)`` and ``run(arguments) -> int``. Only
the one that is called is imported.
"""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from segcrf import __version__
from segcrf._support.errors import ArgumentError, SegcrfError, SegcrfWarning

COMMANDS = {
    "analyze": "find the chords of scores, MIDI files or folders",
    "explain": "say why a chord was chosen",
    "notes": "list the notes that were read from a file",
    "train": "fit a model to annotated scores",
    "evaluate": "score a model or another system's labels against annotated scores",
    "reproduce": "run an experiment of Masada and Bunescu's paper",
    "models": "describe the bundled models, or rebuild one",
    "datasets": "list the annotated corpora, or fetch them",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Return 0; 1 if an input failed; 2 for a wrong call; 130 after Ctrl-C."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        arguments = build_parser(words[:1]).parse_args(words)
        with warnings.catch_warnings():
            warnings.simplefilter("always", SegcrfWarning)
            warnings.showwarning = _show_warning
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except SegcrfError as error:
        print(f"segcrf: {error}", file=sys.stderr)
        return 2 if isinstance(error, ArgumentError) else 1
    except KeyboardInterrupt:
        print("segcrf: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Keep Python from flushing again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def build_parser(wanted: Sequence[str]) -> argparse.ArgumentParser:
    """Return a parser that lists every subcommand and knows the arguments of the `wanted` ones."""
    parser = argparse.ArgumentParser(
        prog="segcrf",
        description="Find the chords in MusicXML, **kern and MIDI.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"segcrf {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # An abbreviated flag would stop working on the day that a similar flag is added.
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            allow_abbrev=False,
        )
        if name in wanted:
            command = importlib.import_module(f"{__package__}.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"segcrf: warning: {message}", file=sys.stderr)
