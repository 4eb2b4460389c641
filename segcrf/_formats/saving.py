"""Put an output in its place without losing labels that a user keeps there."""

import itertools
import os
import warnings
from pathlib import Path
from typing import IO, Any

from segcrf._formats.label_places import is_place_of_labels
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.write import FORMATS
from segcrf._support.errors import ArgumentError, SegcrfError, SegcrfWarning
from segcrf._support.files import StrPath, refuse_read_only, write_atomically
from segcrf._support.record import Entry, Records, digest


def save_output(
    path: StrPath, content: bytes, *, settings: str = "", records: Records | None = None
) -> None:
    """Write `content` atomically. Labels beside a score that are not segcrf's are copied first.

    The output enters its folder's record if it has `settings`, lies beside its score, or is
    there already.
    """
    target, records = Path(path), records or Records()
    entry = records.entry(target)
    if os.path.isfile(target) and _may_be_labels(target):  # noqa: PTH113
        refuse_read_only(path)
        _keep_a_copy(target, unless={digest(content), entry.content if entry else ""})
    write_atomically(path, content)
    if settings or entry or is_place_of_labels(target):
        records.add(target, Entry(digest(content), settings))


def save_to_open_file(file: IO[Any], content: bytes, format: str, name: str) -> None:
    """Write `content` to a file that is open for bytes or for text, and leave it open."""
    try:
        if not _takes_text(file):
            file.write(content)
        elif FORMATS[format].is_binary:
            raise ArgumentError(f"{name}: is open for text, but {format} needs the mode 'wb'")
        elif format in ("musicxml", "kern") and hasattr(file, "buffer"):
            file.flush()
            file.buffer.write(content)  # a score keeps the encoding that it declares
        else:
            file.write(decode_text(content, name))
    except SegcrfError:
        raise
    except (OSError, ValueError) as error:
        raise SegcrfError(f"{name}: cannot be written: {error}") from None


def _takes_text(file: IO[Any]) -> bool:
    try:
        file.write(b"")
    except TypeError:
        return True
    return False


def _may_be_labels(target: Path) -> bool:
    return is_place_of_labels(target) or (
        target.is_symlink() and is_place_of_labels(target.resolve())
    )


def _keep_a_copy(target: Path, unless: set[str]) -> None:
    """Copy a file to the first free name of ``a.lab.bak``, ``a.lab.2.bak`` and so on."""
    try:
        old = target.read_bytes()
    except OSError as error:
        raise SegcrfError(f"{target}: cannot be read, so it stays: {error.strerror}") from None
    if not old or digest(old) in unless:
        return
    endings = itertools.chain([".bak"], (f".{number}.bak" for number in itertools.count(2)))
    copy = next(name for end in endings if not os.path.lexists(name := f"{target}{end}"))
    write_atomically(copy, old)
    warnings.warn(
        f"{target}: is replaced; the labels that it held are kept as {copy}",
        SegcrfWarning,
        stacklevel=4,
    )
