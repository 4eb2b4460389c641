"""Parse the call, run a subcommand, and turn what goes wrong into one line and an exit code.

A subcommand is a module here with ``add_arguments(parser)`` and ``run(arguments) -> int``. Only
the one that is called is imported.
"""

import argparse
import errno
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from segcrf import __version__
from segcrf._support.errors import ArgumentError, SegcrfError, SegcrfWarning
from segcrf._support.memory import is_out_of_memory

_WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)

COMMANDS = {
    "analyze": "find the chords and keys of scores, MIDI files or folders",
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
        return _run(words)
    except SegcrfError as error:
        print(f"segcrf: {error}", file=sys.stderr)
        return 2 if isinstance(error, ArgumentError) else 1
    except KeyboardInterrupt:
        print("segcrf: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        _abandon_stdout()
        return 0
    except Exception as error:
        print(f"segcrf: {_system_failure(error)}", file=sys.stderr)
        return 1


def _run(words: Sequence[str]) -> int:
    try:
        arguments = build_parser(words[:1]).parse_args(words)
        with warnings.catch_warnings():
            warnings.simplefilter("always", SegcrfWarning)
            warnings.showwarning = _show_warning
            status: int = arguments.run(arguments)
            return status
    finally:
        sys.stdout.flush()


def _system_failure(error: Exception) -> str:
    """Say what the system refused. Anything else is a bug, and keeps its traceback."""
    if is_out_of_memory(error):
        return "there is not enough memory"
    if not isinstance(error, OSError) or error.strerror is None:
        raise error
    if error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if error.errno not in _WRITE_ERRORS:
        return error.strerror
    _abandon_stdout()
    return f"stdout: cannot be written: {error.strerror}"


def _abandon_stdout() -> None:
    """Keep Python from flushing it again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def build_parser(wanted: Sequence[str]) -> argparse.ArgumentParser:
    """Return a parser that lists every subcommand and knows the arguments of the `wanted` ones."""
    parser = argparse.ArgumentParser(
        prog="segcrf",
        description="Find the chords and keys in MusicXML, **kern and MIDI.",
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
