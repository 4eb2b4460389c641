"""``segcrf analyze`` on several files: progress, and what was done, skipped and failed."""

import argparse
import contextlib
import sys
from collections import Counter

from segcrf._batch.collection import Collection, Member, is_music
from segcrf._batch.job import Job, Outcome
from segcrf._batch.outputs import Outputs, output_name
from segcrf._batch.run import Workers, checked_digest, run_collection
from segcrf._cli.output import report, write_stdout
from segcrf._formats.writing.fields import printable
from segcrf._support.defaults import MUSIC_EXTENSIONS
from segcrf._support.errors import ArgumentError, ReadError
from segcrf._support.jobs import count_jobs
from segcrf._support.plurals import counted
from segcrf._support.progress import progress_bar

_JOINABLE = ("table", "json", "csv", "lab")
_MOST_EXTENSIONS_NAMED = 6
# Notation that is not read. Each of its programs can export MusicXML.
_TO_CONVERT = {".abc", ".cap", ".capx", ".dorico", ".ly", ".mus", ".musx", ".nwc", ".sib"} | {
    f".gp{version}" for version in ("", "3", "4", "5", "x")
}


def run_batch(arguments: argparse.Namespace, job: Job, output: str | None, to_folder: bool) -> int:
    """Analyse all inputs, and return the exit code."""
    # Scores that are written into a folder among the inputs must not become inputs.
    writes_music = is_music(output_name("", job.format))
    collection = Collection(arguments.paths, output if writes_music else None)
    n_files = sum(1 for _ in collection)
    skipped = _skipped_files(collection.passed_over)
    if not n_files:
        raise ReadError(
            f"{', '.join(arguments.paths)}: no file ends in {', '.join(MUSIC_EXTENSIONS)}"
            + (f"; {skipped}" if skipped else "")
        )
    workers = Workers(count_jobs(arguments.jobs), arguments.scheduler, arguments.timeout)
    sink: _Stdout | Outputs
    if output is None:
        sink = _Stdout(job, n_files)
        checked_digest(job, workers)  # what is wrong with the job itself is said once
    else:
        sink = Outputs(job, checked_digest(job, workers), output, to_folder, collection)

    def is_due(member: Member) -> bool:
        return not (arguments.resume and isinstance(sink, Outputs) and sink.has(member))

    n_due = n_files
    if arguments.resume and isinstance(sink, Outputs):
        n_due -= _count_done(collection, sink)
    outcomes = run_collection(job, filter(is_due, collection), workers, ordered=output is None)
    failures = []
    shown = output is not None or not sys.stdout.isatty()
    with (
        progress_bar("analysing", unit="files", shown=shown, total=n_due) as bar,
        contextlib.closing(outcomes),
    ):
        for member, outcome in outcomes:
            report(Outcome(warnings=outcome.warnings), bar.write)
            if error := outcome.error or sink.put(member, outcome.content):
                failures.append(error)
                bar.set_postfix_str(f"{len(failures)} failed", refresh=False)
            bar.update()

    if skipped:
        print(f"segcrf: {skipped}", file=sys.stderr)
    done = f", {n_files - n_due} done before" if arguments.resume else ""
    print(
        f"segcrf: {n_due - len(failures)} analysed{done}, {len(failures)} failed", file=sys.stderr
    )
    for error in sorted(failures):
        report(Outcome(error=error))
    return 1 if failures else 0


def _count_done(collection: Collection, outputs: Outputs) -> int:
    done = Counter(outputs.is_recorded(member) for member in collection if outputs.has(member))
    if done[False]:
        kept = counted(done[False], "output is", "outputs are")
        report(Outcome(warnings=(f"{kept} kept without a record of the options or the model",)))
    return done.total()


def _skipped_files(extensions: Counter[str]) -> str:
    """Say how many files were not taken for music, those that could be converted first."""
    if not extensions:
        return ""
    ranked = sorted(extensions, key=lambda each: (each not in _TO_CONVERT, -extensions[each], each))
    listed = [f"{extensions[each]} {printable(each) or 'without extension'}" for each in ranked]
    listed[_MOST_EXTENSIONS_NAMED:] = ["..."] * (len(listed) > _MOST_EXTENSIONS_NAMED)
    text = f"{counted(extensions.total(), 'other file')} skipped ({', '.join(listed)})"
    if convertible := [each for each in ranked if each in _TO_CONVERT]:
        text += f"; export {', '.join(convertible)} as MusicXML first"
    return text


class _Stdout:
    """One document after another."""

    def __init__(self, job: Job, n_files: int) -> None:
        if n_files > 1 and job.format not in _JOINABLE:
            raise ArgumentError(f"several {job.format} documents need a folder; name one with -o")
        self._format = job.format if n_files > 1 else None
        self._is_first = True

    def put(self, member: Member, content: bytes) -> None:
        if self._format == "lab":
            content = f"# {printable(member.source)}\n".encode() + content
        elif self._format == "csv" and not self._is_first:
            content = content.partition(b"\n")[2]
        elif self._format == "table" and not self._is_first:
            content = b"\n" + content
        self._is_first = False
        write_stdout(content)
