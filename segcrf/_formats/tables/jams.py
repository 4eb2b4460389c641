"""Write a JAMS document with an annotation in each of the namespaces ``chord`` and ``key_mode``."""

import json
from collections.abc import Iterable
from typing import Any

from segcrf import __version__
from segcrf._formats.write import Options
from segcrf._formats.writing.fields import DIGITS
from segcrf._music.analysis import Analysis, Segment
from segcrf._music.key import KeySpan

_JAMS_VERSION = "0.3.4"


def render(analysis: Analysis, options: Options) -> bytes:
    document = {
        "file_metadata": {
            "title": analysis.piece.title,
            "duration": round(analysis[-1].end_second, DIGITS),
            "identifiers": {"file": analysis.piece.name},
            "jams_version": _JAMS_VERSION,
        },
        "annotations": [
            _annotation(analysis, "chord", ((each, each.chord.harte) for each in analysis)),
            _annotation(analysis, "key_mode", ((each, str(each.key)) for each in analysis.keys)),
        ],
    }
    return f"{json.dumps(document, indent=2, allow_nan=False)}\n".encode()


def _annotation(
    analysis: Analysis, namespace: str, values: Iterable[tuple[Segment | KeySpan, str]]
) -> dict[str, Any]:
    return {
        "namespace": namespace,
        "time": 0,
        "duration": round(analysis[-1].end_second, DIGITS),
        "annotation_metadata": {
            "annotation_tools": f"segcrf {__version__}",
            "annotator": {"model": analysis.model_name},
            "data_source": "program",
        },
        "data": [_observation(span, value) for span, value in values],
    }


def _observation(span: Segment | KeySpan, value: str) -> dict[str, Any]:
    start, end = round(span.start_second, DIGITS), round(span.end_second, DIGITS)
    return {
        "time": start,
        "duration": round(end - start, DIGITS),
        "value": value,
        "confidence": round(span.confidence, DIGITS),
    }
