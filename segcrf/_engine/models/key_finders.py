"""A key finder's part of a model file, and the finder of the models that have none."""

import functools
from pathlib import Path

from segcrf._engine.keys.finder import KeyFinder
from segcrf._engine.models.file import Contents, pack, unpack
from segcrf._support.errors import ModelError
from segcrf._support.files import StrPath, write_atomically

DEFAULT_FINDER = Path(__file__).parents[2] / "_bundled" / "keys" / "default.npz"
FINDER_ALONE = "key-finder"  # the kind of a file without a model of chords
_ENTRY, _PREFIX = "keys", "keys."


def with_finder(contents: Contents, finder: KeyFinder | None) -> Contents:
    """Return the contents of a file that also holds the finder."""
    if finder is None:
        return contents
    entry = {"dilations": list(finder.dilations), "card": finder.card}
    arrays = {_PREFIX + name: array for name, array in finder.weights.items()}
    return Contents({**contents.description, _ENTRY: entry}, {**contents.arrays, **arrays})


def without_finder(contents: Contents) -> tuple[Contents, KeyFinder | None]:
    """Undo `with_finder`. If the contents are damaged, raise a lookup, type or value error."""
    description, arrays = dict(contents.description), dict(contents.arrays)
    if _ENTRY not in description:
        return contents, None
    entry, names = description.pop(_ENTRY), [name for name in arrays if name.startswith(_PREFIX)]
    weights = {name.removeprefix(_PREFIX): arrays.pop(name) for name in names}
    return Contents(description, arrays), KeyFinder(weights, entry["dilations"], entry["card"])


def save_finder(finder: KeyFinder, path: StrPath) -> None:
    """Write a file like the bundled finder's."""
    write_atomically(path, pack(with_finder(Contents({"kind": FINDER_ALONE}, {}), finder)))


@functools.cache
def default_finder() -> KeyFinder:
    """Return the bundled key finder."""
    finder = without_finder(unpack(DEFAULT_FINDER, str(DEFAULT_FINDER)))[1]
    if finder is None:
        raise ModelError(f"{DEFAULT_FINDER}: holds no key finder; install segcrf again")
    return finder
