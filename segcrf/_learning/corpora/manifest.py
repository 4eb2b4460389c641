"""The list of a corpus's pieces that segcrf carries, and the form of what is made from them."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from segcrf._learning.corpora.upstream import Upstream
from segcrf._support.progress import progress_bar

Files = Iterator[tuple[str, bytes]]

MANIFESTS = Path(__file__).with_name("manifests")


def manifest_rows(name: str) -> list[dict[str, str]]:
    """Return a corpus's rows. The corpora named ``family/member`` share their family's table."""
    family, _, member = name.partition("/")
    text = (MANIFESTS / f"{family}.tsv").read_text(encoding="utf-8")
    rows = csv.DictReader(text.splitlines(), delimiter="\t")
    return [row for row in rows if row.get("corpus", "") == member]


def one_by_one(upstream: Upstream) -> Iterator[dict[str, str]]:
    """Yield the rows of a corpus's manifest, under a progress bar."""
    rows, title = manifest_rows(upstream.corpus.name), f"fetching {upstream.corpus.name}"
    with progress_bar(title, unit="pieces", shown=upstream.progress, total=len(rows)) as bar:
        for row in rows:
            yield row
            bar.update()


def tsv(rows: Iterable[Sequence[object]]) -> bytes:
    """Return the content of a file with these rows."""
    return "".join("\t".join(map(str, row)) + "\n" for row in rows).encode()
