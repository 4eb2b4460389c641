"""Engrave the score with its chord symbols and numerals, if Verovio is installed.

Verovio runs in a process of its own: it is compiled code that an unusual score can bring down,
and it writes its complaints straight to the terminal.
"""

import base64
import gzip
import importlib.util
import json
import re
import subprocess
import sys
import warnings
from typing import Any

from lxml import etree

from segcrf._formats.musicxml.symbols import with_symbols
from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.musicxml.writer import score_and_changes
from segcrf._formats.page import engraver
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis
from segcrf._support.errors import SegcrfWarning

_PATIENCE_SECONDS = 300
_FONT = re.compile(r"@font-face\s*\{[^}]*\}")
_SYMBOL = re.compile(r'class="harm chord-(\d+)"')
_SIZE = re.compile(r'viewBox="0 0 ([\d.]+) ([\d.]+)"')


def engraved_score(analysis: Analysis) -> dict[str, Any] | None:
    """Return the compressed pages and the fonts that they share, or None if there can be none."""
    if importlib.util.find_spec("verovio") is None:
        return None
    original = original_file(analysis.piece, "musicxml")
    pages = _pages(analysis, original)
    if not pages and original is not None:
        pages = _pages(analysis, None)  # Verovio reads no timewise score, for one
    if not pages:
        warnings.warn(
            f"{analysis.piece.name}: Verovio could not engrave it, so the page has no score",
            SegcrfWarning,
            stacklevel=2,
        )
        return None
    fonts = sorted({font for page in pages for font in _FONT.findall(page)})
    return {"fonts": "\n".join(fonts), "pages": [_packed(page) for page in pages]}


def _pages(analysis: Analysis, original: ScoreFile | None) -> list[str]:
    file, changes = score_and_changes(analysis, original, is_short=analysis.piece.is_played)
    score = with_symbols(file, changes, replace=True, labels="both", for_page=True)
    root = parse_musicxml(ScoreFile(file.name, file.path, file.format, score))
    try:
        process = subprocess.run(
            [sys.executable, engraver.__file__],
            input=etree.tostring(root, encoding="utf-8"),
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return []
    pages: list[str] = json.loads(process.stdout.splitlines()[-1])
    return pages if any(map(_SYMBOL.search, pages)) else []


def _packed(page: str) -> dict[str, Any]:
    """Return a page as the browser needs it before it unpacks it: its shape and its chords."""
    size = _SIZE.search(page)
    return {
        "ratio": float(size[1]) / float(size[2]) if size else 1,
        "chords": [int(index) for index in _SYMBOL.findall(page)],
        "gzip": base64.b64encode(gzip.compress(_FONT.sub("", page).encode(), 6, mtime=0)).decode(),
    }
