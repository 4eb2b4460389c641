"""Write files so that nothing is lost: whole or not at all, and never over an input."""

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path

from segcrf._support.errors import SegcrfError

StrPath = str | os.PathLike[str]


def refuse_overwriting(path: StrPath, inputs: Iterable[StrPath]) -> None:
    """Raise if `path` is one of `inputs`, under any name or link."""
    for source in inputs:
        with contextlib.suppress(OSError):
            if Path(path).samefile(source):
                raise SegcrfError(
                    f"{path}: is an input and is not overwritten; choose another name"
                )


def refuse_read_only(path: StrPath) -> None:
    """Raise if `path` is a file that may not be changed. Renaming onto it would succeed."""
    try:
        mode = Path(path).stat().st_mode
    except (OSError, ValueError):
        return
    if not mode & 0o222 or not os.access(path, os.W_OK):
        raise SegcrfError(f"{path}: is read-only and is not replaced; choose another name")


def write_atomically(path: StrPath, content: bytes) -> None:
    """Put `content` at `path`; after a failure or Ctrl-C, `path` is as it was."""
    refuse_read_only(path)
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise SegcrfError(f"{path}: cannot be written: {error.strerror or error}") from None


def _replace(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.parent / f".segcrf-{os.urandom(8).hex()}.tmp"
    try:
        draft.write_bytes(content)
        with contextlib.suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode & 0o777)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
