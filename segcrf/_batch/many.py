"""Analyse many sources from Python."""

import functools
import io
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from segcrf._api import analyze
from segcrf._batch.stream import stream
from segcrf._engine.keys.given import GivenKeys, checked_keys
from segcrf._engine.models.corrections import narrow
from segcrf._engine.models.loading import as_model
from segcrf._engine.models.model import Model, recognizer_of
from segcrf._formats.read import STANDARD_INPUT, Source, as_file, check_parser
from segcrf._formats.reading.parts import Parts
from segcrf._music.analysis import Analysis
from segcrf._support.defaults import DEFAULT_MODEL, DETAILS, Detail, Parser
from segcrf._support.errors import ArgumentError, SegcrfError
from segcrf._support.files import StrPath
from segcrf._support.memory import NO_MEMORY


@dataclass(frozen=True, eq=False)
class Result:
    """What became of one source: it has an `analysis` or an `error`, and None for the other."""

    source: Source
    analysis: Analysis | None
    error: SegcrfError | None


def analyze_many(
    sources: Iterable[Source],
    model: Model | StrPath = DEFAULT_MODEL,
    *,
    executor: Executor | None = None,
    ahead: int = 64,
    parts: Parts = None,
    qualities: str | Iterable[str] | None = None,
    detail: Detail = "full",
    key: GivenKeys = None,
    parser: Parser = "partitura",
) -> Iterator[Result]:
    """Analyse sources lazily and yield a `Result` for each, in their order.

    A source that cannot be analysed gives a result with an error, and the rest go on.

    Parameters
    ----------
    sources : iterable
        Of whatever `segcrf.analyze` takes. It may be endless.
    model : str, path or Model
        As for `segcrf.analyze`, like `parts`, `qualities`, `detail`, `key` and `parser`.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to work in. Without one, each source is analysed when its
        result is asked for.
    ahead : int
        The most sources that the executor has at a time. Make it a few times its workers.
    """
    if isinstance(sources, str | os.PathLike):
        raise ArgumentError(f"sources is the one path {sources}; give a list or an iterator")
    if isinstance(sources, bytes | bytearray) or _is_open_file(sources):
        raise ArgumentError("sources is the content of one file; give a list or an iterator")
    if not isinstance(ahead, int) or ahead < 1:
        raise ArgumentError(f"ahead is {ahead!r}; it must be a whole number, at least 1")
    if detail not in DETAILS:
        raise ArgumentError(f"detail must be one of {', '.join(DETAILS)}, not {detail!r}")
    loaded = as_model(model)
    if qualities is not None and not isinstance(qualities, str):
        qualities = tuple(qualities)
    narrow(recognizer_of(loaded).spec.vocabulary, qualities)
    if isinstance(parts, Iterator):
        parts = tuple(parts)
    attempt = functools.partial(
        _attempt,
        model=loaded,
        parts=parts,
        qualities=qualities,
        detail=detail,
        key=checked_keys(key),
        parser=check_parser(parser),
    )
    if executor is None:
        return (Result(source, *attempt(source)) for source in sources)
    finished = stream(executor, attempt, sources, ahead=ahead, ordered=True, pack=_portable)
    return (Result(source, *future.result()) for source, future in finished)


def _is_open_file(source: object) -> bool:
    return callable(getattr(source, "read", None))


def _portable(source: Source) -> Source | SegcrfError:
    """Load an open file or stdin, which another process could not, or say why that fails."""
    if not (_is_open_file(source) or (isinstance(source, str) and source == STANDARD_INPUT)):
        return source
    try:
        file = as_file(source)
    except SegcrfError as error:
        return error
    assert file is not None
    copy = io.BytesIO(file.data)
    copy.name = file.name
    return copy


def _attempt(source: Source, **options: Any) -> tuple[Analysis | None, SegcrfError | None]:
    if isinstance(source, SegcrfError):
        return None, source
    try:
        return analyze(source, **options), None
    except SegcrfError as error:
        return None, error
    except MemoryError:
        name = source if isinstance(source, str | os.PathLike) else type(source).__name__
        return None, SegcrfError(f"{name}: {NO_MEMORY}")
