"""Find a corpus's folder: where the user keeps it, or in a cache that is filled on first use."""

import os
import tempfile
from pathlib import Path

from segcrf._learning.corpora.facts import corpus_named
from segcrf._support.errors import ReadError

CACHE_VARIABLE = "SEGCRF_CACHE"


def corpus_root(name: str, corpora: Path | None, *, progress: bool = True) -> Path:
    """Return ``corpora / name``, or without `corpora` the cached corpus, fetched if need be."""
    if corpora is None:
        root = cached_root(name)
        if not root.is_dir():
            _fetch(name, root, progress=progress)
        return root
    root = Path(corpora) / corpus_named(name).name
    if not root.is_dir():
        raise ReadError(f"{root}: no such folder; the corpora folder must hold one named {name}")
    return root


def cached_root(name: str) -> Path:
    """Return the corpus's place in the cache. If the folder exists, it is complete."""
    import pooch

    cache = Path(os.environ.get(CACHE_VARIABLE) or pooch.os_cache("segcrf")).expanduser()
    return cache / f"{name}-{corpus_named(name).commit[:7]}"


def _fetch(name: str, root: Path, *, progress: bool) -> None:
    """Build the corpus beside `root`, and move it there in one step."""
    from segcrf._learning.corpora.fetching import RECIPES
    from segcrf._learning.corpora.upstream import Upstream

    try:
        root.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f".{name}-", dir=root.parent) as scratch:
            draft = Path(scratch, "corpus")
            upstream = Upstream(corpus_named(name), Path(scratch, "downloads"), progress=progress)
            for path, content in RECIPES[name](upstream):
                (draft / path).parent.mkdir(parents=True, exist_ok=True)
                (draft / path).write_bytes(content)
            draft.rename(root)
    except OSError as error:
        if not root.is_dir():  # or else another process has fetched it meanwhile
            raise ReadError(
                f"{root}: cannot be written: {error.strerror or error};"
                f" set {CACHE_VARIABLE} to another folder"
            ) from None
