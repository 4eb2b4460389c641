"""Assemble the page from its template, style, scripts and content."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from pathlib import PurePath
from string import Template

from segcrf._formats.page.content import page_content
from segcrf._formats.write import Options
from segcrf._formats.writing.fields import printable
from segcrf._music.analysis import Analysis

# They share one scope, and each uses only those before it.
_SCRIPTS = (
    *("piece.js", "corrections.js", "canvas.js", "lanes.js", "drawing.js", "roll.js"),
    *("chart.js", "details.js", "score.js", "player.js", "main.js"),
)


def render(analysis: Analysis, options: Options) -> bytes:
    # The folder is left out, since a page is made to be passed on.
    file_name = PurePath(analysis.piece.name).name
    content = json.dumps(page_content(analysis, options), separators=(",", ":"), allow_nan=False)
    script = '"use strict";\n' + "\n".join(map(_asset, _SCRIPTS))
    page = Template(_asset("page.html")).substitute(
        title=_text(analysis.piece.title or file_name),
        file=_text(file_name),
        model=_text(analysis.model_name),
        style=_asset("page.css"),
        content=content.replace("<", r"\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return page.encode()


def _asset(name: str) -> str:
    return (files("segcrf._formats.page") / "assets" / name).read_text(encoding="utf-8")


def _text(text: str) -> str:
    return html.escape(printable(text))
