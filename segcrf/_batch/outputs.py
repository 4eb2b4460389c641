"""Where the outputs of a collection go, and which of them are there already."""

import os
from pathlib import Path

from segcrf._batch.collection import Collection, Member
from segcrf._batch.job import Job
from segcrf._formats.saving import save_output
from segcrf._formats.write import FORMATS, format_for
from segcrf._support.errors import ArgumentError, SegcrfError
from segcrf._support.files import refuse_overwriting
from segcrf._support.record import Records, digest


def output_name(stem: object, format: str) -> str:
    """Return the name of an output in a folder: the format's, unless that is no extension of it."""
    extensions = FORMATS[format].extensions
    return f"{stem}{f'.{format}' if f'.{format}' in extensions else extensions[0]}"


def settings_for(source: str, job_digest: str) -> str:
    """Return what a folder's record notes for an output. Its size stands for the source."""
    try:
        return digest(f"{job_digest} {Path(source).stat().st_size}".encode())
    except (OSError, ValueError):
        return job_digest


class Outputs:
    """A file for each input of a job, whose options and model have the digest `job_digest`."""

    def __init__(
        self, job: Job, job_digest: str, output: str, is_folder: bool, collection: Collection
    ) -> None:
        self._job, self._job_digest = job, job_digest
        self._output, self._is_folder = Path(output), is_folder
        self._collection, self._records = collection, Records()
        if not is_folder:
            return
        if not self._output.is_dir() and format_for(output) and not output.endswith(("/", os.sep)):
            raise ArgumentError(f"{output}: with several inputs, -o names a folder")
        try:
            self._output.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SegcrfError(f"{output}: cannot be made a folder: {error.strerror}") from None

    def has(self, member: Member) -> bool:
        """Return whether an output is there, newer than its input and not from another job.

        Outputs are written whole, so one that exists is finished.
        """
        target = self._target(member)
        try:
            is_fresh = target.stat().st_mtime >= Path(member.source).stat().st_mtime
        except OSError:
            return False
        if not is_fresh or self._collection.holds(target):
            return False
        entry = self._records.entry(target)
        if entry is None:
            return self._is_folder
        return entry.settings == settings_for(member.source, self._job_digest)

    def is_recorded(self, member: Member) -> bool:
        """Return whether it is known how a member's output was made."""
        return self._records.entry(self._target(member)) is not None

    def put(self, member: Member, content: bytes) -> str | None:
        """Write an output, or return why that was not done."""
        job, target = self._job, self._target(member)
        inputs = [member.source, job.model, job.fix, job.reference]
        try:
            refuse_overwriting(
                target, [target] if self._collection.holds(target) else filter(None, inputs)
            )
            settings = settings_for(member.source, self._job_digest)
            save_output(target, content, settings=settings, records=self._records)
        except SegcrfError as error:
            return str(error)
        return None

    def _target(self, member: Member) -> Path:
        name = output_name(member.stem, self._job.format)
        return self._output / name if self._is_folder else self._output
