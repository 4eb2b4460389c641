"""Find the files of a collection, and give each an output that is its own."""

import contextlib
import itertools
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from segcrf._support.defaults import MUSIC_EXTENSIONS


class Member(NamedTuple):
    """A file, and its output's path below the output folder, without the extension."""

    source: str
    stem: PurePath
    error: str | None = None  # why a folder could not be listed


class Collection:
    """Files and folders as the user named them. Only one folder's listing is held at a time.

    A file's output is named by its stem, and a folder's outputs mirror the folder. If names would
    collide, all outputs keep their paths below the inputs' common folder. Files of one folder that
    share a stem keep their extensions. `skipped` is a folder not to search. `passed_over`
    counts the other files of the latest search by their extension.
    """

    def __init__(self, paths: Sequence[str], skipped: str | None = None) -> None:
        self.passed_over: Counter[str] = Counter()
        self._skipped = skipped and Path(skipped).resolve()
        named = {Path(os.path.abspath(path)): path for path in reversed(paths)}
        self._folders = {place for place in named if os.path.isdir(place)}
        self._tops = {
            place: path for place, path in reversed(named.items()) if not self._is_reached(place)
        }
        self._real_folders = {folder.resolve() for folder in self._folders}
        self._identities = {_identity(place) for place in named} - {None}

    def __iter__(self) -> Iterator[Member]:
        self.passed_over.clear()
        for (place, path), stem in zip(self._tops.items(), self._top_stems(), strict=True):
            yield from self._walk(path, stem) if place in self._folders else [Member(path, stem)]

    def holds(self, path: Path) -> bool:
        """Return whether an existing file is one of the inputs, under any name."""
        identity = _identity(path)
        if identity is None or identity in self._identities:
            return identity is not None
        real = path.resolve()
        is_inside = not self._real_folders.isdisjoint(real.parents)
        is_skipped = self._skipped in real.parents and self._skipped not in self._real_folders
        return is_inside and not is_skipped and is_music(real.name)

    def _is_reached(self, place: Path) -> bool:
        """Return whether searching another of the named folders finds this file or folder."""
        if place not in self._folders and not is_music(place.name):
            return False
        return any(
            not any(part.startswith(".") for part in place.relative_to(folder).parts)
            for folder in self._folders.intersection(place.parents)
        )

    def _top_stems(self) -> list[PurePath]:
        places = list(self._tops)
        if len(places) == 1 and self._folders:
            return [PurePath()]
        names = [place.name if place in self._folders else place.stem for place in places]
        if len({name.casefold() for name in names}) == len(names):
            return [PurePath(name) for name in names]
        parts = [place.parts for place in places]
        levels = zip(*(each[:-1] for each in parts), strict=False)
        shared = len(list(itertools.takewhile(lambda names: len(set(names)) == 1, levels)))
        below = [PurePath(*(part.strip(":\\/") for part in each[shared:])) for each in parts]
        stems = _stems(below)
        return [
            b if p in self._folders else s for p, b, s in zip(places, below, stems, strict=True)
        ]

    def _walk(self, folder: str, stem: PurePath) -> Iterator[Member]:
        try:
            with os.scandir(folder) as listing:
                entries = sorted(
                    (entry.name, entry.is_dir(follow_symlinks=False))
                    for entry in listing
                    if not entry.name.startswith(".")
                )
        except OSError as error:
            yield Member(folder, stem, f"{folder}: cannot be listed: {error.strerror}")
            return
        files = [name for name, is_folder in entries if not is_folder and is_music(name)]
        self.passed_over.update(
            PurePath(name).suffix.lower()
            for name, is_folder in entries
            if not is_folder and not is_music(name)
        )
        for name, own in zip(files, _stems(PurePath(name) for name in files), strict=True):
            yield Member(str(Path(folder, name)), stem / own)
        for name, is_folder in entries:
            if is_folder and Path(folder, name).resolve() != self._skipped:
                yield from self._walk(str(Path(folder, name)), stem / name)


def is_music(name: str) -> bool:
    """Return whether a folder's file of this name is analysed."""
    return name.lower().endswith(MUSIC_EXTENSIONS)


def _stems(paths: Iterable[PurePath]) -> list[PurePath]:
    """Drop each extension, unless another file would then have the same name."""
    pairs = [(path, path.with_name(path.stem)) for path in paths]
    uses = Counter(name for pair in pairs for name in {str(path).casefold() for path in pair})
    return [stem if uses[str(stem).casefold()] == 1 else path for path, stem in pairs]


def _identity(path: Path) -> tuple[int, int] | None:
    with contextlib.suppress(OSError, ValueError):
        status = path.stat()
        return status.st_dev, status.st_ino
    return None
