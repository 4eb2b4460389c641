"""The options that decide an analysis, which ``analyze`` and ``explain`` share."""

import argparse

from segcrf._batch.job import Job
from segcrf._cli.reading_options import add_reading_arguments
from segcrf._support.defaults import DEFAULT_MODEL


def add_analysis_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that `job_from` reads."""
    parser.add_argument(
        "--model",
        default=DEFAULT_MODEL,
        metavar="NAME|FILE",
        help="a bundled model or a model file (default: %(default)s)",
    )
    add_reading_arguments(parser)
    parser.add_argument(
        "--qualities", metavar="LIST", help="choose only among these qualities, such as maj,min"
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
