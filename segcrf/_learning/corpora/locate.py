"""Find a corpus's folder: where the user keeps it, or in a cache that is filled on first use."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from segcrf._learning.corpora.facts import Corpus, corpus_named
from segcrf._support.errors import ReadError

CACHE_VARIABLE = "SEGCRF_CACHE"


def corpus_root(name: str, corpora: Path | None, *, progress: bool = True) -> Path:
    """Return the corpus's folder in `corpora`, or else in the cache, fetched if need be.

    A fetch is always announced on stderr, with the corpus's makers and licence.
    """
    if corpora is None:
        root = cached_root(name)
        if not root.is_dir():
            _fetch(corpus_named(name), root, progress=progress)
        return root
    return _held(Path(corpora, corpus_named(name).parent, name), name)


def local_root(name: str, corpora: Path | None) -> Path:
    """Return the folder of a corpus that cannot be fetched."""
    if corpora is None:
        raise ReadError(f"{name} cannot be fetched; give --corpora a folder that holds it")
    return _held(Path(corpora, name), name)


def _held(root: Path, name: str) -> Path:
    if not root.is_dir():
        raise ReadError(f"{root}: no such folder; the corpora folder must hold {name} there")
    return root


def cached_root(name: str) -> Path:
    """Return the corpus's place in the cache. If the folder exists, it is complete."""
    import pooch

    cache = Path(os.environ.get(CACHE_VARIABLE) or pooch.os_cache("segcrf")).expanduser()
    return cache / f"{name}-{corpus_named(name).commit[:7]}"


def _fetch(corpus: Corpus, root: Path, *, progress: bool) -> None:
    """Build the corpus beside `root`, and move it there in one step.

    The downloads of a fetch that fails stay beside `root`, for the next one to go on from.
    """
    from segcrf._learning.corpora.fetching import RECIPES
    from segcrf._learning.corpora.upstream import DownloadError, Upstream

    _announce(corpus, root)
    downloads = root.with_name(f".{root.name}-downloads")
    upstream = Upstream(corpus, downloads, progress=progress)
    try:
        root.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f".{root.name}-", dir=root.parent) as scratch:
            draft = Path(scratch, "corpus")
            for path, content in RECIPES[corpus.name](upstream):
                (draft / path).parent.mkdir(parents=True, exist_ok=True)
                (draft / path).write_bytes(content)
            draft.rename(root)
    except (OSError, ReadError) as error:
        if root.is_dir():  # another process has fetched it meanwhile
            return
        if isinstance(error, DownloadError):
            raise ReadError(f"{error}; fetch again to go on from here") from None
        if isinstance(error, ReadError):
            upstream.discard_unchecked()
            raise
        raise ReadError(
            f"{root}: cannot be written: {error.strerror or error};"
            f" set {CACHE_VARIABLE} to another folder"
        ) from None
    shutil.rmtree(downloads, ignore_errors=True)


def _announce(corpus: Corpus, root: Path) -> None:
    from segcrf._learning.corpora.upstream import address

    sources = " and ".join(address(each) for each in (corpus.source, corpus.scores) if each)
    also = f" Also {corpus.supplement}." if corpus.supplement else ""
    print(
        f"segcrf: downloading {corpus.name} from {sources} into {root}\n"
        f"  {corpus.content}, {corpus.credit}. Licence: {corpus.licence}.{also}",
        file=sys.stderr,
        flush=True,
    )
