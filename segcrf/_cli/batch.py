"""``segcrf analyze`` on several files: where each output goes, progress, and what failed."""

import argparse
import contextlib
import sys
from pathlib import Path

from segcrf._batch.collection import MUSIC_EXTENSIONS, Collection, Member, is_music
from segcrf._batch.job import Job, Outcome, model_of
from segcrf._batch.run import Workers, run_collection
from segcrf._cli.output import report, write_stdout
from segcrf._formats.write import format_for
from segcrf._formats.writing.fields import printable
from segcrf._support.errors import ArgumentError, ReadError, SegcrfError
from segcrf._support.files import refuse_overwriting, write_atomically
from segcrf._support.jobs import count_jobs
from segcrf._support.progress import progress_bar

_JOINABLE = ("table", "json", "csv", "lab")


def run_batch(arguments: argparse.Namespace, job: Job, output: str | None, to_folder: bool) -> int:
    """Analyse all inputs, and return the exit code."""
    # Scores that are written into a folder among the inputs must not become inputs.
    collection = Collection(arguments.paths, output if is_music(f".{job.format}") else None)
    n_files = sum(1 for _ in collection)
    if not n_files:
        raise ReadError(
            f"{', '.join(arguments.paths)}: no file ends in {', '.join(MUSIC_EXTENSIONS)}"
        )
    sink = _Stdout(job, n_files) if output is None else _Files(job, output, to_folder, collection)
    model_of(job)

    def is_due(member: Member) -> bool:
        return not (arguments.resume and sink.has(member))

    n_due = sum(map(is_due, collection)) if arguments.resume else n_files
    workers = Workers(count_jobs(arguments.jobs), arguments.scheduler, arguments.timeout)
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

    skipped = f", {n_files - n_due} done before" if arguments.resume else ""
    print(
        f"segcrf: {n_due - len(failures)} analysed{skipped}, {len(failures)} failed",
        file=sys.stderr,
    )
    for error in sorted(failures):
        report(Outcome(error=error))
    return 1 if failures else 0


class _Stdout:
    """One document after another."""

    def __init__(self, job: Job, n_files: int) -> None:
        if n_files > 1 and job.format not in _JOINABLE:
            raise ArgumentError(f"several {job.format} documents need a folder; name one with -o")
        self._format = job.format if n_files > 1 else None
        self._is_first = True

    def has(self, member: Member) -> bool:
        return False

    def put(self, member: Member, content: bytes) -> None:
        if self._format == "lab":
            content = f"# {printable(member.source)}\n".encode() + content
        elif self._format == "csv" and not self._is_first:
            content = content.partition(b"\n")[2]
        elif self._format == "table" and not self._is_first:
            content = b"\n" + content
        self._is_first = False
        write_stdout(content)


class _Files:
    """A file for each input."""

    def __init__(self, job: Job, output: str, is_folder: bool, collection: Collection) -> None:
        self._job, self._output, self._is_folder = job, Path(output), is_folder
        self._collection = collection
        if not is_folder:
            return
        if not self._output.is_dir() and format_for(output) and not output.endswith("/"):
            raise ArgumentError(f"{output}: with several inputs, -o names a folder")
        try:
            self._output.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SegcrfError(f"{output}: cannot be made a folder: {error.strerror}") from None

    def has(self, member: Member) -> bool:
        """Return whether the output exists and is no older than its input. Outputs are whole."""
        target = self._target(member)
        try:
            is_fresh = target.stat().st_mtime >= Path(member.source).stat().st_mtime
        except OSError:
            return False
        return is_fresh and not self._collection.holds(target)

    def put(self, member: Member, content: bytes) -> str | None:
        """Write an output, or return why that was not done."""
        job, target = self._job, self._target(member)
        inputs = [member.source, job.model, job.fix, job.reference]
        try:
            refuse_overwriting(
                target, [target] if self._collection.holds(target) else filter(None, inputs)
            )
            write_atomically(target, content)
        except SegcrfError as error:
            return str(error)
        return None

    def _target(self, member: Member) -> Path:
        return (
            self._output / f"{member.stem}.{self._job.format}" if self._is_folder else self._output
        )
