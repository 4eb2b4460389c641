"""The options ``--parts`` and ``--parser``, for every subcommand that reads music."""

import argparse

from segcrf._support.defaults import PARSERS


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add both. Their values are those of ``parts=`` and ``parser=``."""
    parser.add_argument(
        "--parts",
        type=_part_list,
        metavar="LIST",
        help="the parts, spines or tracks to read, as names or numbers from 1 with commas "
        "between them (default: all that have pitches)",
    )
    parser.add_argument(
        "--parser",
        choices=PARSERS,
        default=PARSERS[0],
        help="both give the same notes; direct is faster (default: %(default)s)",
    )


def _part_list(text: str) -> tuple[str, ...]:
    parts = tuple(part.strip() for part in text.split(","))
    if not all(part.strip("0") for part in parts):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of names or numbers from 1, such as piano,3"
        )
    return parts
