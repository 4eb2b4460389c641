"""Load a file's bytes within the limits, and tell its format from its content."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol

from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import wide_encoding
from segcrf._support.errors import ReadError
from segcrf._support.files import StrPath

Format = Literal["kern", "match", "mei", "midi", "musicxml"]

ZIP_MARK = b"PK"
_MUSESCORE = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:<\?[^>]*>\s*)?<museScore[\s/>]")
_MUSESCORE_MEMBER = re.compile(rb"PK\x01\x02.{42}[^\0]{0,255}\.mscx", re.DOTALL)  # in a zip's index
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://|(https?|ftp):/")
_HEAD_BYTES = 4096
_SIZE_LIMITS = {
    "kern": limits.MAX_KERN_BYTES,
    "match": limits.MAX_KERN_BYTES,
    "midi": limits.MAX_MIDI_BYTES,
}
_MEI = re.compile(r"<mei[\s>]")
_ABC = re.compile(r"\A%abc|^X:\s*[0-9]", re.MULTILINE)
_OTHER_PROGRAMS = {
    "Capella": (".cap", ".capx"),
    "Dorico": (".dorico",),
    "Finale": (".mus", ".musx"),
    "Guitar Pro": (".gp", ".gp3", ".gp4", ".gp5", ".gpx"),
    "Sibelius": (".sib",),
}


class OpenFile(Protocol):
    """A file that is open for reading, as bytes or as text."""

    def read(self, size: int, /) -> bytes | str: ...


@dataclass(frozen=True)
class ScoreFile:
    """The content of a file of music. Compressed MusicXML is still compressed.

    `path` is ``Path()`` if there is none, and `is_at_path` says whether `data` can be found there.
    """

    name: str
    path: Path
    format: Format
    data: bytes = field(repr=False)
    is_at_path: bool = True


def load_file(path: StrPath) -> ScoreFile:
    """Return the content and format of the file at `path`, whatever its extension."""
    data = load_bytes(path)
    return _score_file(data, os.fspath(path), Path(path), is_at_path=Path(path).is_file())


def held_file(data: bytes, name: str) -> ScoreFile:
    """Return the file whose content is `data`."""
    return _score_file(_checked(data, name), name, Path(), is_at_path=False)


def load_open_file(file: OpenFile, name: str | None = None) -> ScoreFile:
    """Return the rest of an open file, which stays open."""
    own_name = getattr(file, "name", None)
    path = Path(own_name) if isinstance(own_name, str) and os.path.exists(own_name) else Path()
    name = name or (own_name if isinstance(own_name, str) else "open file")
    data = bytearray()
    try:
        while len(data) <= limits.MAX_BYTES and (block := file.read(limits.MEGABYTE)):
            data += block.encode() if isinstance(block, str) else block
    except UnicodeError:
        raise ReadError(f"{name}: is not text in its encoding; open it with 'rb'") from None
    except (EOFError, OSError, ValueError) as error:
        raise ReadError(f"{name}: cannot be read: {error}") from None
    return _score_file(_checked(bytes(data), name), name, path, is_at_path=False)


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
    return _checked(data, name)


def detect_format(data: bytes, name: str) -> Format:
    r"""Return the format that `data` starts like.

    >>> detect_format(b"!!!COM: Bach\n**kern\n4c\n*-\n", "prelude.txt")
    'kern'
    """
    if midi_start(data) is not None:
        return "midi"
    is_text = data.lstrip()[:1] in (b"<", b"!", b"*")
    for program, extensions in _OTHER_PROGRAMS.items():
        if name.lower().endswith(extensions) and not is_text:
            raise ReadError(f"{name}: is in {program}'s own format; export it as MusicXML")
    if data.startswith(ZIP_MARK) and data[2:4] in (b"\3\4", b"\5\6"):
        return "musicxml"
    encoding = wide_encoding(data)
    head = (data if encoding else data.lstrip())[:_HEAD_BYTES].decode(
        encoding or "utf-8", "replace"
    )
    head = head.lstrip("\ufeff").lstrip()
    if head.startswith("<"):
        return "mei" if _MEI.search(head) and "<score-" not in head else "musicxml"
    if head.startswith("info("):
        return "match"
    if head.startswith(("!", "**")):
        return "kern"
    if not head:
        raise ReadError(f"{name}: is empty but for white space")
    if _ABC.search(head):
        raise ReadError(f"{name}: is ABC; convert it to MusicXML with abc2xml or music21")
    raise ReadError(f"{name}: is not MusicXML, **kern or MIDI")


def midi_start(data: bytes) -> int | None:
    """Return where the MIDI header is: at 0, or inside a RIFF or MacBinary wrapper."""
    if data.startswith(b"MThd"):
        return 0
    start = data.find(b"MThd\0\0\0\6", 0, _HEAD_BYTES)
    return start if start > 0 and not data.startswith(ZIP_MARK) else None


def _checked(data: bytes, name: str) -> bytes:
    limits.check_size(name, len(data), limits.MAX_BYTES)
    if not data:
        raise ReadError(f"{name}: is empty")
    return data


def _score_file(data: bytes, name: str, path: Path, *, is_at_path: bool) -> ScoreFile:
    is_archive = data.startswith(ZIP_MARK)
    if _MUSESCORE_MEMBER.search(data) if is_archive else _MUSESCORE.match(data):
        from segcrf._formats.musescore import exported_musicxml  # with subprocess and tempfile

        exported = exported_musicxml(data, ".mscz" if is_archive else ".mscx", name)
        data, is_at_path = _checked(exported, name), False
    found = detect_format(data, name)
    limits.check_size(name, len(data), _SIZE_LIMITS.get(found, limits.MAX_BYTES))
    return ScoreFile(name, path, found, data, is_at_path)


def _why_unopened(name: str, error: Exception) -> str:
    if _URL.match(name):
        return "is a URL, and nothing is downloaded; save the file and give its path"
    if isinstance(error, FileNotFoundError):
        return "no such file"
    if os.path.isdir(name):  # Path.is_dir raises for some names
        return "is a folder, not a file"
    return f"cannot be opened: {getattr(error, 'strerror', None) or error}"
