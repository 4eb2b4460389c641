"""Download from a corpus's repository, at its pinned commit."""

import hashlib
import logging
import os
import tarfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import one_line
from segcrf._learning.corpora.facts import Corpus, Repository
from segcrf._support.errors import ReadError

MIRROR_VARIABLE = "SEGCRF_MIRROR"
RETRIES = 2

_HOST = "https://github.com"
_TIMEOUT_SECONDS = 60
_CHUNK_BYTES = 2**16


def sha256(data: bytes) -> str:
    """Return the checksum of `data`, in hexadecimal."""
    return hashlib.sha256(data).hexdigest()


def joint_sha256(files: Mapping[str, bytes]) -> str:
    """Return one checksum for the names and contents of many files."""
    return sha256("".join(f"{sha256(files[name])}  {name}\n" for name in sorted(files)).encode())


def address(repository: Repository) -> str:
    """Return where a repository is downloaded from: GitHub, or the mirror that stands in for it."""
    return f"{(os.environ.get(MIRROR_VARIABLE) or _HOST).rstrip('/')}/{repository.name}"


class DownloadError(ReadError):
    """A file did not arrive, so there is no telling whether it is sound."""


class NotFoundError(DownloadError):
    """The server has no such file."""


class Upstream:
    """A corpus's repositories. Downloads stay in `scratch`, and none that is there is repeated."""

    def __init__(self, corpus: Corpus, scratch: Path, *, progress: bool) -> None:
        self.corpus = corpus
        self.progress = progress
        self._scratch = scratch
        self._base = address(corpus.source)
        self._unchecked: set[Path] = set()

    def file(self, path: str, checksum: str | None, source: Repository | None = None) -> bytes:
        """Return one file. Without a `checksum`, the caller must check it."""
        source = source or self.corpus.source
        url = f"{address(source)}/raw/{source.commit}/{quote(path)}"
        return self._download(url, checksum, shown=False).read_bytes()

    def archive(self, is_wanted: Callable[[str], object]) -> Iterator[tuple[str, bytes]]:
        """Yield the path and content of each wanted file of the commit, for the caller to check.

        The archive itself has no checksum, since GitHub may compress it anew at any time.
        """
        url = f"{self._base}/archive/{self.corpus.commit}.tar.gz"
        try:
            with tarfile.open(self._download(url, None, shown=self.progress), "r|gz") as archive:
                for member in archive:
                    path = member.name.partition("/")[2]
                    if member.isfile() and is_wanted(path):
                        limits.check_size(f"{url}: {path}", member.size, limits.MAX_BYTES)
                        stream = archive.extractfile(member)
                        yield path, stream.read() if stream else b""
        except (tarfile.TarError, EOFError, zlib.error) as error:
            raise ReadError(f"{url}: is a cut-short or damaged archive: {error}") from None

    def mismatch(self, what: str) -> ReadError:
        """Return the error for content that is not what was pinned."""
        return ReadError(
            f"{self._base}: {what} at commit {self.corpus.commit[:8]} is not what was pinned"
        )

    def discard_unchecked(self) -> None:
        """Remove the downloads that nothing vouches for, so that the next try gets them anew."""
        for path in self._unchecked:
            path.unlink(missing_ok=True)

    def _download(self, url: str, checksum: str | None, *, shown: bool) -> Path:
        import pooch

        name = sha256(url.encode())[:16]
        store = pooch.Pooch(
            self._scratch, "", {name: checksum}, {name: url}, retry_if_failed=RETRIES
        )
        downloader = pooch.HTTPDownloader(shown, _CHUNK_BYTES, timeout=_TIMEOUT_SECONDS)
        logger = pooch.get_logger()
        level = logger.level
        logger.setLevel(logging.ERROR)
        try:
            path = Path(store.fetch(name, downloader=downloader))
        except OSError as error:  # which all errors of requests are
            status = getattr(getattr(error, "response", None), "status_code", None)
            kind = NotFoundError if status == HTTPStatus.NOT_FOUND else DownloadError
            raise kind(f"{url}: cannot be downloaded: {_cause(error)}") from None
        except ValueError:
            raise ReadError(f"{url}: does not match its checksum") from None
        finally:
            logger.setLevel(level)
        if checksum is None:
            self._unchecked.add(path)
        return path


def _cause(error: BaseException) -> str:
    """Return the server's answer, or else the innermost of the errors that requests has wrapped."""
    response = getattr(error, "response", None)
    if response is not None:
        return f"the server answered {response.status_code} {response.reason}"
    while inner := error.__cause__ or error.__context__:
        error = inner
    return one_line(getattr(error, "strerror", None) or str(error))[:200]
