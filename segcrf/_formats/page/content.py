"""Gather what the page's script shows. Times are in quarters, and long lists are columns."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.page.differences import overlaps
from segcrf._formats.page.engraving import engraved_score
from segcrf._formats.page.functions import function_of
from segcrf._formats.page.typed_chords import TYPED_CHORD
from segcrf._formats.write import Options
from segcrf._formats.writing.fields import DIGITS
from segcrf._formats.writing.note_spelling import pitch_name, spellings
from segcrf._formats.writing.voicing import block_pitches
from segcrf._music.analysis import Analysis, Segment
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.numerals import Numeral
from segcrf._music.key import KeySpan
from segcrf._music.piece import Piece
from segcrf._music.roles import note_roles, tone_roles
from segcrf._music.sounding import sounding_times
from segcrf._music.tempo import seconds_at

_FLAT = re.compile(r"b(?=b*\d)|(?<=[A-Gb])b")
_NUMERAL_SIGNS = re.compile(r"[b#]|(?<=[iv])o")
_SIGNS = {"b": "♭", "#": "♯", "o": "°"}


def page_content(analysis: Analysis, options: Options) -> dict[str, Any]:
    """Return everything but the title, ready for JSON."""
    piece = analysis.piece
    reasons = options.reasons or [""] * len(analysis)
    rows = zip(analysis, analysis._numerals, reasons, strict=True)
    fixed, end = analysis._origin.fixed, analysis[-1].end_quarter
    tempo_ticks = piece.tempos["start_tick"]
    return {
        "segments": [_segment(*row) for row in rows],
        "keys": [_key(span) for span in analysis.keys],
        "fixed": [
            [*(round(time, DIGITS) for time in (a, min(b, end))), c.symbol] for a, b, c in fixed
        ],
        "typedChord": TYPED_CHORD,
        "notes": _notes(analysis),
        "bars": _bars(piece, end),
        "tempos": {
            "quarter": _quarters(piece, tempo_ticks),
            "second": seconds_at(piece, tempo_ticks).tolist(),
            "rate": (piece.tempos["quarters_per_minute"] / 60).tolist(),
        },
        "reference": None if options.reference is None else _reference(analysis, options.reference),
        "score": engraved_score(analysis),
    }


def with_signs(name: str) -> str:
    """Return the name of a chord or note with real flats and sharps.

    >>> with_signs("Bbm7b5/Fb"), with_signs("F#4")
    ('B♭m7♭5/F♭', 'F♯4')
    """
    return _FLAT.sub("♭", name).replace("#", "♯")


def _name(chord: Chord) -> str:
    return "N.C." if chord.root is None else with_signs(chord.symbol)


def _key(span: KeySpan) -> dict[str, Any]:
    return {
        "start": round(span.start_quarter, DIGITS),
        "end": round(span.end_quarter, DIGITS),
        "name": f"{with_signs(span.key.tonic)} {span.key.mode}",
        "confidence": round(span.confidence, 3),
    }


def _segment(segment: Segment, numeral: Numeral | None, reasons: str) -> dict[str, Any]:
    chord = segment.chord
    return {
        "start": round(segment.start_quarter, DIGITS),
        "end": round(segment.end_quarter, DIGITS),
        "measure": segment.measure,
        "beat": round(segment.beat, 2),
        "name": _name(chord),
        "symbol": chord.symbol,
        "numeral": _NUMERAL_SIGNS.sub(lambda sign: _SIGNS[sign[0]], segment.numeral),
        "function": function_of(numeral),
        "tones": [with_signs(tone) for tone in chord.tones],
        "roles": ["" if role == "other" else role for role in tone_roles(chord)],
        "block": block_pitches(chord),
        "confidence": round(segment.confidence, 3),
        "alternatives": [
            {"name": _name(other), "symbol": other.symbol, "confidence": round(share, 3)}
            for other, share in segment.alternatives
        ],
        "reasons": reasons,
    }


def _notes(analysis: Analysis) -> dict[str, list[Any]]:
    """Return the notes as the model heard them, in order of their onsets."""
    piece = analysis.piece
    onsets, ends = sounding_times(piece)
    order = np.argsort(onsets, kind="stable")
    pitches, fifths = piece.notes["pitch"][order].tolist(), spellings(analysis)[order].tolist()
    roles = note_roles(analysis)
    return {
        "start": _quarters(piece, onsets[order]),
        "end": _quarters(piece, ends[order]),
        "pitch": pitches,
        "name": [with_signs(pitch_name(*note)) for note in zip(pitches, fifths, strict=True)],
        "role": [roles[index] for index in order.tolist()],
    }


def _bars(piece: Piece, end_quarter: float) -> dict[str, list[Any]]:
    starts, numbers = (
        _quarters(piece, piece.measures["start_tick"]),
        piece.measures["number"].tolist(),
    )
    _, _, numerator, denominator, missing = piece.measures[-1].item()
    length = 4 * numerator / denominator
    start = starts[-1] - missing / piece.ticks_per_quarter + length
    while start < end_quarter - 10**-DIGITS:
        starts.append(start)
        numbers.append(numbers[-1] + 1)
        start += length
    return {"start": starts, "number": numbers}


def _reference(analysis: Analysis, reference: Sequence[Annotation]) -> dict[str, Any]:
    labels = sorted(reference, key=lambda label: label.start_quarter)
    return {
        "labels": [
            {"start": float(start), "end": float(end), "name": _name(chord)}
            for start, end, chord in labels
        ],
        "overlaps": [
            {
                "start": float(start),
                "end": float(end),
                "segment": segment,
                "label": label,
                "difference": kind,
            }
            for start, end, segment, label, kind in overlaps(analysis, labels)
        ],
    }


def _quarters(piece: Piece, ticks: NDArray[np.int64]) -> list[float]:
    return [round(tick / piece.ticks_per_quarter, DIGITS) for tick in ticks.tolist()]
