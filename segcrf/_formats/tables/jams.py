"""Write a JAMS document with one annotation in the ``chord`` namespace."""

import json

from segcrf import __version__
from segcrf._formats.write import Options
from segcrf._formats.writing.fields import DIGITS
from segcrf._music.analysis import Analysis

_JAMS_VERSION = "0.3.4"


def render(analysis: Analysis, options: Options) -> bytes:
    duration = round(analysis[-1].end_second, DIGITS)
    observations = [
        {
            "time": round(segment.start_second, DIGITS),
            "duration": round(
                round(segment.end_second, DIGITS) - round(segment.start_second, DIGITS), DIGITS
            ),
            "value": segment.chord.harte,
            "confidence": round(segment.confidence, DIGITS),
        }
        for segment in analysis
    ]
    annotation = {
        "namespace": "chord",
        "time": 0,
        "duration": duration,
        "annotation_metadata": {
            "annotation_tools": f"segcrf {__version__}",
            "annotator": {"model": analysis.model_name},
            "data_source": "program",
        },
        "data": observations,
    }
    document = {
        "file_metadata": {
            "title": analysis.piece.title,
            "duration": duration,
            "identifiers": {"file": analysis.piece.name},
            "jams_version": _JAMS_VERSION,
        },
        "annotations": [annotation],
    }
    return f"{json.dumps(document, indent=2, allow_nan=False)}\n".encode()
