"""Remember what segcrf wrote into a folder, and with which settings.

The record is a hidden file in that folder, with a line of JSON for each output: its name, a digest
of its content and a digest of the settings. Lines are only added, and the last for a name counts.
It tells segcrf's own labels from a user's, and finished work from work with other options.
"""

import contextlib
import hashlib
import json
from pathlib import Path
from typing import NamedTuple

RECORD_NAME = ".segcrf-outputs"


class Entry(NamedTuple):
    """What was written, as digests. `settings` is empty if they are not known."""

    content: str
    settings: str


def digest(data: bytes) -> str:
    """Return a short text that stands for `data`."""
    return hashlib.blake2b(data, digest_size=8).hexdigest()


class Records:
    """Reads and extends the records of folders. Those used last are kept in memory."""

    _KEPT = 64

    def __init__(self) -> None:
        self._folders: dict[Path, dict[str, Entry]] = {}

    def entry(self, path: Path) -> Entry | None:
        """Return what was last written to `path`, if that was recorded."""
        return self._entries(path.parent).get(path.name)

    def add(self, path: Path, entry: Entry) -> None:
        """Record an output. A record that cannot be written costs no output."""
        if self.entry(path) != entry:
            self._entries(path.parent)[path.name] = entry
            with contextlib.suppress(OSError), path.with_name(RECORD_NAME).open("ab") as file:
                file.write(f"{json.dumps([path.name, *entry])}\n".encode())

    def _entries(self, folder: Path) -> dict[str, Entry]:
        if folder not in self._folders:
            if len(self._folders) >= self._KEPT:
                del self._folders[next(iter(self._folders))]
            self._folders[folder] = _load(folder / RECORD_NAME)
        return self._folders[folder]


def _load(path: Path) -> dict[str, Entry]:
    entries = {}
    with contextlib.suppress(OSError, ValueError), path.open("rb") as file:
        for line in file:
            with contextlib.suppress(ValueError, TypeError):  # a line that a crash cut short
                name, content, settings = json.loads(line)
                entries[name] = Entry(content, settings)
    return entries
