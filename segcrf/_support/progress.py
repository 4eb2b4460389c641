"""Progress bars, on stderr."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tqdm import tqdm


def progress_bar(title: str, *, unit: str, shown: bool, total: int | None = None) -> "tqdm[Any]":
    """Return a bar to use in a ``with`` block. In a log file it redraws only twice a minute."""
    import sys

    from tqdm import tqdm

    interval = 0.2 if shown and sys.stderr.isatty() else 30.0
    return tqdm(
        desc=title,
        total=total,
        unit=f" {unit}",
        disable=not shown,
        leave=False,
        mininterval=interval,
    )
