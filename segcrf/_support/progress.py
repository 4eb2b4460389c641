"""Progress bars, on stderr if that is a terminal."""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any


class _NoBar:
    """Stands in for a bar that nobody sees, and spares the import of tqdm."""

    write = staticmethod(print)

    def update(self, n: int = 1) -> None:
        """Do nothing."""

    def set_postfix_str(self, text: str, refresh: bool = True) -> None:
        """Do nothing."""


@contextlib.contextmanager
def progress_bar(title: str, *, unit: str, shown: bool, total: int | None = None) -> Iterator[Any]:
    """Give a bar with tqdm's ``update``, ``set_postfix_str`` and ``write``.

    It is drawn on a terminal or in a notebook, and never into a file or a pipe.
    """
    if not shown or not _is_watched():
        yield _NoBar()
        return
    from tqdm import tqdm

    with tqdm(desc=title, total=total, unit=f" {unit}", leave=False, mininterval=0.2) as bar:
        yield bar


def _is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())
