"""Load a file's bytes within the limits, and tell its format from its content."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import wide_encoding
from segcrf._support.errors import ReadError
from segcrf._support.files import StrPath

Format = Literal["kern", "midi", "musicxml"]

ZIP_MARK = b"PK"
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://|(https?|ftp):/")
_HEAD_BYTES = 4096
_SIZE_LIMITS = {
    "kern": limits.MAX_KERN_BYTES,
    "midi": limits.MAX_MIDI_BYTES,
    "musicxml": limits.MAX_BYTES,
}


@dataclass(frozen=True)
class ScoreFile:
    """The content of a file of music. Compressed MusicXML is still compressed."""

    name: str
    path: Path
    format: Format
    data: bytes = field(repr=False)


def load_file(path: StrPath) -> ScoreFile:
    """Return the content and format of the file at `path`, whatever its extension."""
    name = os.fspath(path)
    data = load_bytes(path)
    found = detect_format(data, name)
    limits.check_size(name, len(data), _SIZE_LIMITS[found])
    return ScoreFile(name, Path(path), found, data)


def load_bytes(path: StrPath) -> bytes:
    """Return the bytes of any file that is neither empty nor too large."""
    name = os.fspath(path)
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check_size(name, size, limits.MAX_BYTES)
            data = file.read((size or limits.MAX_BYTES) + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        raise ReadError(f"{name}: {_why_unopened(name, error)}") from None
    limits.check_size(name, len(data), limits.MAX_BYTES)
    if not data:
        raise ReadError(f"{name}: is empty")
    return data


def detect_format(data: bytes, name: str) -> Format:
    r"""Return the format that `data` starts like.

    >>> detect_format(b"!!!COM: Bach\n**kern\n4c\n*-\n", "prelude.txt")
    'kern'
    """
    if midi_start(data) is not None:
        return "midi"
    if data.startswith(ZIP_MARK) and data[2:4] in (b"\3\4", b"\5\6"):
        return "musicxml"
    encoding = wide_encoding(data)
    head = (data if encoding else data.lstrip())[:_HEAD_BYTES].decode(
        encoding or "utf-8", "replace"
    )
    head = head.lstrip("\ufeff").lstrip()
    if head.startswith("<"):
        return "musicxml"
    if head.startswith(("!", "**")):
        return "kern"
    if not head:
        raise ReadError(f"{name}: is empty but for white space")
    raise ReadError(f"{name}: is not MusicXML, **kern or MIDI")


def midi_start(data: bytes) -> int | None:
    """Return where the MIDI header is: at 0, or inside a RIFF or MacBinary wrapper."""
    if data.startswith(b"MThd"):
        return 0
    start = data.find(b"MThd\0\0\0\6", 0, _HEAD_BYTES)
    return start if start > 0 and not data.startswith(ZIP_MARK) else None


def _why_unopened(name: str, error: Exception) -> str:
    if _URL.match(name):
        return "is a URL, and nothing is downloaded; save the file and give its path"
    if isinstance(error, FileNotFoundError):
        return "no such file"
    if os.path.isdir(name):  # Path.is_dir raises for some names
        return "is a folder, not a file"
    return f"cannot be opened: {getattr(error, 'strerror', None) or error}"
