"""What the user gave the sections to measure with. Nothing here downloads."""

import importlib.util
from dataclasses import dataclass
from pathlib import Path

from segcrf._learning.corpora import performances
from segcrf._learning.corpora.locate import cached_root, corpus_root, local_root


class UnmetNeedError(Exception):
    """A measurement cannot be made. The message says what it needs."""


@dataclass(frozen=True)
class Options:
    corpora: Path | None
    baseline: Path | None
    model: str
    limit: int

    def corpus(self, name: str) -> Path:
        """Return the folder of a corpus that is on this machine."""
        if name in performances.NAMES:
            return local_root(name, self.corpora)
        if self.corpora is None and not cached_root(name).is_dir():
            raise UnmetNeedError(
                f"needs the corpus {name}; give --corpora, or run: segcrf datasets --fetch {name}"
            )
        return corpus_root(name, self.corpora)

    def files(self, name: str, pattern: str) -> list[Path]:
        """Return the first files of a corpus."""
        root = self.corpus(name)
        if not (paths := sorted(root.glob(pattern))):
            raise UnmetNeedError(f"needs {root / pattern}")
        return [path.resolve() for path in paths[: self.limit]]


def require(*packages: str) -> None:
    """Say how to install those of the packages that are missing."""
    missing = [name for name in packages if not importlib.util.find_spec(name.replace("-", "_"))]
    if missing:
        raise UnmetNeedError(f"needs: pip install {' '.join(missing)}")
