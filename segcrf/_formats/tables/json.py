"""Write one JSON object on one line, so that several in a row are JSON Lines."""

import json
from typing import Any

import numpy as np

from segcrf._formats.write import Options
from segcrf._formats.writing.fields import DIGITS
from segcrf._formats.writing.note_spelling import pitch_name, spellings
from segcrf._music.analysis import Analysis, Segment
from segcrf._music.chords.chord import Chord
from segcrf._music.key import KeySpan
from segcrf._music.roles import note_roles
from segcrf._music.tempo import seconds_at

_TIMES = ("start_quarter", "end_quarter", "start_second", "end_second")


def render(analysis: Analysis, options: Options) -> bytes:
    document = {
        "file": analysis.piece.name,
        "title": analysis.piece.title,
        "model": analysis.model_name,
        "parts": analysis.piece.part_names,
        "segments": [_segment(segment) for segment in analysis],
        "notes": _notes(analysis),
        "keys": [_key_span(span) for span in analysis.keys],
    }
    return f"{json.dumps(document, allow_nan=False)}\n".encode()


def _segment(segment: Segment) -> dict[str, Any]:
    return {
        "measure": segment.measure,
        **_rounded(segment, "beat", *_TIMES),
        **_chord(segment.chord),
        "confidence": round(segment.confidence, DIGITS),
        "alternatives": [
            {**_chord(chord), "probability": round(probability, DIGITS)}
            for chord, probability in segment.alternatives
        ],
        "key": segment.key and str(segment.key),
        "numeral": segment.numeral,
    }


def _key_span(span: KeySpan) -> dict[str, Any]:
    return {**_rounded(span, *_TIMES), "key": str(span.key), **_rounded(span, "confidence")}


def _rounded(record: Segment | KeySpan, *names: str) -> dict[str, float]:
    return {name: round(getattr(record, name), DIGITS) for name in names}


def _notes(analysis: Analysis) -> list[dict[str, Any]]:
    piece, notes = analysis.piece, analysis.piece.notes
    onsets, ends, pitches = notes["onset_tick"], notes["end_tick"], notes["pitch"].tolist()
    times = {
        "start_quarter": onsets / piece.ticks_per_quarter,
        "end_quarter": ends / piece.ticks_per_quarter,
        "start_second": seconds_at(piece, onsets),
        "end_second": seconds_at(piece, ends),
    }
    columns = {
        **{name: np.round(values, DIGITS).tolist() for name, values in times.items()},
        "pitch": pitches,
        "name": list(map(pitch_name, pitches, spellings(analysis).tolist())),
        "part": (notes["part"] + 1).tolist(),
        "role": note_roles(analysis),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _chord(chord: Chord) -> dict[str, str | None]:
    return {
        "chord": chord.symbol,
        "harte": chord.harte,
        "root": chord.root,
        "quality": chord.quality,
        "bass": chord.bass,
    }
