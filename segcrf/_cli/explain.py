"""``segcrf explain``: say why a chord was chosen."""

import argparse
import re

from segcrf._batch.job import analyze_file
from segcrf._cli.analysis_options import add_analysis_arguments, job_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a MusicXML, **kern or MIDI file, or - for stdin"
    )
    parser.add_argument(
        "--at",
        required=True,
        type=_place,
        metavar="MEASURE[:BEAT]",
        help="where the chord sounds, such as 12:3 or 12:2.5",
    )
    parser.add_argument(
        "--against", metavar="CHORD", help="the rival, such as Dm7 (default: the runner-up)"
    )
    add_analysis_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from segcrf._engine.explaining.explainer import explain

    analysis = analyze_file(job_from(arguments), arguments.file)
    print(explain(analysis, *arguments.at, against=arguments.against))
    return 0


def _place(text: str) -> tuple[int, float]:
    match = re.fullmatch(r"(\d{1,9})(?::(\d{1,4}(?:\.\d+)?))?", text.strip())
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a measure and beat such as 12:3")
    return int(match[1]), float(match[2] or 1)
