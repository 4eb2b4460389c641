"""What the command does with each file, as plain data that can go to another process."""

import contextlib
import functools
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from segcrf import __version__
from segcrf._support.defaults import Detail, Parser
from segcrf._support.errors import SegcrfError, SegcrfWarning
from segcrf._support.memory import NO_MEMORY, is_out_of_memory

if TYPE_CHECKING:
    from segcrf._engine.models.model import Model
    from segcrf._formats.write import Labels
    from segcrf._music.analysis import Analysis
    from segcrf._music.annotated import Annotation
    from segcrf._music.piece import Piece


class Job(NamedTuple):
    """The command's options. `fix` and `reference` name files of labels."""

    model: str
    parts: tuple[str, ...] | None = None
    qualities: str | None = None
    fix: str | None = None
    time: Literal["seconds", "quarters"] | None = None
    format: str = "table"
    replace: bool = False
    reference: str | None = None
    labels: "Labels" = "chords"
    parser: Parser = "partitura"
    detail: Detail = "full"
    key: str | None = None


class Outcome(NamedTuple):
    """A file's output or its one-line error, and its warnings."""

    content: bytes = b""
    error: str | None = None
    warnings: tuple[str, ...] = ()


def run_job(job: Job, source: str) -> Outcome:
    """Analyse one file and render the result. Whatever goes wrong becomes the outcome's error."""
    from segcrf._api import render

    content, error = b"", None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SegcrfWarning)
        try:
            analysis = analyze_file(job, source)
            reference = _labels(job.reference, analysis.piece, job) if job.reference else None
            content = render(
                analysis,
                job.format,
                time=job.time or "seconds",
                replace=job.replace,
                reference=reference,
                labels=job.labels,
            )
        except SegcrfError as failure:
            error = str(failure)
        except Exception as failure:
            failure.__traceback__ = None  # its frames may hold all the memory there is
            error = (
                f"{source}: {NO_MEMORY}"
                if is_out_of_memory(failure)
                else f"{source}: segcrf has a bug; please report this file ({failure!r})"
            )
    ours = [str(each.message) for each in caught if issubclass(each.category, SegcrfWarning)]
    return Outcome(content, error, tuple(dict.fromkeys(ours)))


def analyze_file(job: Job, source: str) -> "Analysis":
    """Read a file and find its chords, as the job says."""
    from segcrf._api import hear

    model, piece = model_of(job), hear(source, job.parts, job.parser)
    predict = functools.partial(model.predict, piece, qualities=job.qualities, detail=job.detail)
    if job.fix is None:
        return predict(key=job.key)
    from segcrf._batch.fixing import predict_around

    return predict_around(predict, piece, job.fix, job.time, job.key)


def job_digest(job: Job) -> str:
    """Return a digest of all that decides a job's outputs, having checked the job."""
    from segcrf._support.record import digest

    model = model_of(job)
    files = {}
    for field in ("model", "fix", "reference"):
        with contextlib.suppress(OSError, ValueError):
            if (path := Path(getattr(job, field) or "")).is_file():
                files[field] = digest(path.read_bytes())
    settings = job._asdict() | files | {"parser": None}  # both parsers give the same notes
    if job.format == "lab" and job.fix is None:
        settings["time"] = job.time or "seconds"
    return digest(repr([__version__, model.name, model.card, settings]).encode())


def model_of(job: Job) -> "Model":
    """Return the job's model, having checked that it has the job's qualities."""
    try:
        status = Path(job.model).stat()
        stamp = status.st_ino, status.st_mtime_ns
    except (OSError, ValueError):
        stamp = 0, 0
    return _load(job.model, job.qualities, stamp)


@functools.lru_cache(maxsize=1)
def _load(name: str, qualities: str | None, _stamp: tuple[int, int]) -> "Model":
    from segcrf._engine.models.corrections import narrow
    from segcrf._engine.models.loading import load_model
    from segcrf._engine.models.model import recognizer_of

    model = load_model(name)
    narrow(recognizer_of(model).spec.vocabulary, qualities)
    return model


def _labels(path: str, piece: "Piece", job: Job) -> "tuple[Annotation, ...]":
    from segcrf._formats.label_files import read_labels

    return read_labels(path, piece, time=job.time)
