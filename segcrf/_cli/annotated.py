"""The arguments that name annotated scores, for every subcommand that reads them."""

import argparse
import sys

from segcrf._cli.reading_options import add_reading_arguments
from segcrf._formats.annotated_folder import read_annotated_folder
from segcrf._formats.labels.time_unit import UNITS
from segcrf._music.annotated import AnnotatedPiece
from segcrf._support.errors import SegcrfError


class Failures:
    """Reports each input that fails, and remembers that one did."""

    def __init__(self) -> None:
        self.status = 0

    def __call__(self, error: SegcrfError) -> None:
        print(f"segcrf: {error}", file=sys.stderr)
        self.status = 1


def add_annotated_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the paths, ``--parts``, ``--parser`` and ``--time``."""
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="PATH",
        help="scores or folders of scores, with chords in them or in a file of the same name",
    )
    add_reading_arguments(parser)
    parser.add_argument(
        "--time",
        choices=UNITS,
        help="the unit of the times in the scores' label files (default: tell it from the notes)",
    )


def read_pieces(arguments: argparse.Namespace, failures: Failures) -> list[AnnotatedPiece]:
    """Return the pieces that can be read."""
    return read_annotated_folder(
        arguments.paths,
        parts=arguments.parts,
        parser=arguments.parser,
        time=arguments.time,
        progress=sys.stderr.isatty(),
        on_error=failures,
    )
