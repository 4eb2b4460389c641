"""The options that decide an analysis, which ``analyze`` and ``explain`` share."""

import argparse

from segcrf._batch.job import Job
from segcrf._cli.reading_options import add_reading_arguments
from segcrf._support.defaults import DEFAULT_MODEL, DETAILS
from segcrf._support.errors import ArgumentError


def add_analysis_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that `job_from` reads."""
    parser.add_argument(
        "--model",
        default=DEFAULT_MODEL,
        metavar="NAME|FILE",
        help="a model's name or a model file (default: %(default)s)",
    )
    add_reading_arguments(parser)
    parser.add_argument(
        "--detail",
        choices=DETAILS,
        default="full",
        help="how much of each chord to name (default: %(default)s)",
    )
    parser.add_argument(
        "--qualities",
        metavar="LIST",
        help="choose only among these qualities or groups, such as maj,min or triads",
    )
    parser.add_argument(
        "--key", type=_key, metavar="KEY", help="the key of the whole piece, such as Eb:major"
    )
    parser.add_argument(
        "--fix",
        metavar="LABELS",
        help="a .lab, CSV or RomanText file of chords and keys that are known; the rest is "
        "decoded around them",
    )
    parser.add_argument(
        "--time",
        choices=("seconds", "quarters"),
        help="the unit of .lab files that are written or read (default: seconds are written)",
    )


def job_from(arguments: argparse.Namespace) -> Job:
    """Return the job that the options describe."""
    return Job(**{name: value for name, value in vars(arguments).items() if name in Job._fields})


def _key(text: str) -> str:
    from segcrf._music.key_names import parse_key

    try:
        return str(parse_key(text))
    except ArgumentError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
