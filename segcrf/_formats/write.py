"""The output formats, and the one way to any of them.

A writer is a module with ``render(analysis, options) -> bytes``. It is imported when it is first
used, so that the command can list the formats without loading any library.
"""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath

if TYPE_CHECKING:
    from segcrf._music.analysis import Analysis
    from segcrf._music.annotated import Annotation

Labels = Literal["chords", "numerals", "both"]
LABELS: tuple[Labels, ...] = get_args(Labels)


class Format(NamedTuple):
    """The extensions that mean a format, whether it is binary, and the module that writes it."""

    extensions: tuple[str, ...]
    is_binary: bool
    writer: str


FORMATS = {
    "table": Format((".txt", ".table"), False, "tables.plain"),
    "json": Format((".json", ".jsonl"), False, "tables.json"),
    "csv": Format((".csv",), False, "tables.csv"),
    "lab": Format((".lab",), False, "tables.lab"),
    "jams": Format((".jams",), False, "tables.jams"),
    "musicxml": Format((".musicxml", ".xml"), False, "musicxml.writer"),
    "mxl": Format((".mxl",), True, "musicxml.compressed"),
    "kern": Format((".krn", ".kern"), False, "kern.writer"),
    "midi": Format((".mid", ".midi"), True, "midi.writer"),
    "romantext": Format((".rntxt",), False, "romantext.writer"),
    "dcml": Format((".tsv",), False, "dcml.writer"),
    "html": Format((".html", ".htm"), False, "page.writer"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """What a writer may be told. Each takes what applies to it.

    Attributes
    ----------
    time : {"seconds", "quarters"}
        The unit of a .lab file.
    replace : bool
        Whether the labels already in a score give way to those of their kind.
    reference : sequence of Annotation, optional
        Labels for the page to compare with.
    reasons : sequence of str, optional
        For the page: plain text, one for each segment.
    labels : {"chords", "numerals", "both"}
        What a MusicXML or kern score gets: chord symbols, Roman numerals, or both.
    """

    time: Literal["seconds", "quarters"] = "seconds"
    replace: bool = False
    reference: "Sequence[Annotation] | None" = None
    reasons: Sequence[str] | None = None
    labels: Labels = "chords"

    def __post_init__(self) -> None:
        if self.time not in ("seconds", "quarters"):
            raise ArgumentError(f"time must be 'quarters' or 'seconds', not {self.time!r}")
        if self.labels not in LABELS:
            raise ArgumentError(f"labels must be one of {', '.join(LABELS)}, not {self.labels!r}")


def format_for(path: StrPath) -> str | None:
    """Return the format that the extension of `path` stands for, if any.

    >>> format_for("Lied.MXL"), format_for("chords.pdf")
    ('mxl', None)
    """
    extension = PurePath(path).suffix.lower()
    return next((name for name, each in FORMATS.items() if extension in each.extensions), None)


def render(analysis: "Analysis", format: str, options: Options) -> bytes:
    """Return the content of a file. Text is UTF-8, but a user's own score keeps its encoding."""
    if format not in FORMATS:
        raise ArgumentError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    writer = importlib.import_module(f"segcrf._formats.{FORMATS[format].writer}")
    content: bytes = writer.render(analysis, options)
    return content
