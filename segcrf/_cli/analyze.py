"""``segcrf analyze``: find the chords of one file, or hand several to a batch."""

import argparse
import os
import sys
from pathlib import Path

from segcrf._batch.job import Job, job_digest, model_of, run_job
from segcrf._cli.analysis_options import add_analysis_arguments, job_from
from segcrf._cli.output import report, write_stdout
from segcrf._formats.write import FORMATS, LABELS, format_for
from segcrf._support.errors import ArgumentError
from segcrf._support.files import refuse_overwriting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="PATH",
        help="MusicXML, **kern or MIDI files, folders of them, or - for stdin",
    )
    add_analysis_arguments(parser)

    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        metavar="FILE|DIR",
        help="where to write; a folder gets one STEM.FORMAT for each input (default: stdout)",
    )
    output.add_argument(
        "--format", choices=FORMATS, help="default: what the extension of -o says, or table"
    )
    output.add_argument(
        "--labels",
        choices=LABELS,
        default=LABELS[0],
        help="what a MusicXML or kern score gets (default: %(default)s)",
    )
    output.add_argument(
        "--replace", action="store_true", help="drop such labels that a score already has"
    )
    output.add_argument(
        "--reference", metavar="LABELS", help="labels for the HTML page to compare with"
    )

    many = parser.add_argument_group("several files")
    many.add_argument("-j", "--jobs", type=int, metavar="N", help="processes (default: one a core)")
    many.add_argument("--scheduler", metavar="ADDRESS", help="work on this Dask cluster instead")
    many.add_argument(
        "--timeout",
        type=float,
        default=600,
        metavar="SECONDS",
        help="give up on a file after this long (default: %(default)s)",
    )
    many.add_argument(
        "--resume",
        action="store_true",
        help="skip the files whose output is there, made with the same options and model",
    )


def run(arguments: argparse.Namespace) -> int:
    paths, output = arguments.paths, None if arguments.output == "-" else arguments.output
    is_several = len(paths) > 1 or (paths[0] != "-" and os.path.isdir(paths[0]))
    to_folder = output is not None and (
        is_several or output.endswith(("/", os.sep)) or os.path.isdir(output)
    )
    chosen = _format(arguments.format, None if to_folder else output)
    job = job_from(arguments)._replace(format=chosen)
    _check(arguments, job, is_several, output)
    if is_several or arguments.scheduler or arguments.resume:
        from segcrf._cli.batch import run_batch

        return run_batch(arguments, job, output, to_folder)
    return _run_one(job, paths[0], output, to_folder)


def _run_one(job: Job, source: str, output: str | None, to_folder: bool) -> int:
    target, settings = output, ""
    if output is not None and to_folder:
        from segcrf._batch.outputs import output_name, settings_for

        stem = "stdin" if source == "-" else Path(source).stem
        target = str(Path(output, output_name(stem, job.format)))
        settings = settings_for(source, job_digest(job))
    if target is not None:
        refuse_overwriting(target, filter(None, (source, job.model, job.fix, job.reference)))
    model_of(job)
    outcome = run_job(job, source)
    report(outcome)
    if outcome.error:
        return 1
    if target is None:
        write_stdout(outcome.content)
    else:
        from segcrf._formats.saving import save_output

        save_output(target, outcome.content, settings=settings)
    return 0


def _format(named: str | None, file: str | None) -> str:
    if named or file is None or not Path(file).suffix:
        return named or "table"
    implied = format_for(file)
    if implied is None:
        raise ArgumentError(f"{file}: its extension names no format; add --format")
    return implied


def _check(arguments: argparse.Namespace, job: Job, is_several: bool, output: str | None) -> None:
    complaints = {
        "--jobs must be at least 1": arguments.jobs is not None and arguments.jobs < 1,
        "--timeout must be more than 0": not arguments.timeout > 0,
        "--resume needs -o": arguments.resume and output is None,
        "- stands for one piece on stdin; it takes no other path, --resume or --scheduler": (
            "-" in arguments.paths and (is_several or arguments.resume or arguments.scheduler)
        ),
        "--fix and --reference are about one piece": is_several and (job.fix or job.reference),
        "--reference needs --format html": job.reference and job.format != "html",
        f"{job.format} is not text; name a file with -o": (
            output is None and FORMATS[job.format].is_binary and sys.stdout.isatty()
        ),
    }
    for complaint, applies in complaints.items():
        if applies:
            raise ArgumentError(complaint)
