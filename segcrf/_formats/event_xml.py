"""Read Masada and Bunescu's event XML, which holds both the notes and the chords of a piece.

The file lists events: stretches in which the same notes sound. Each has its notes, its measure,
its accent and a tag such as ``B-F#:min7``, where ``B`` begins a segment and ``I`` goes on with it.
Silence has no event; a segment may go on across it.
"""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from segcrf._formats.musicxml.tree import Element, parse_xml
from segcrf._formats.reading import limits
from segcrf._formats.reading.arrays import note_table, tempo_table
from segcrf._formats.reading.source import ScoreFile
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_fifths, pitch_class
from segcrf._music.piece import MEASURE, Piece
from segcrf._support.errors import ReadError

_PITCH = re.compile(r"([A-G])(#{0,3}|[b-]{0,3})(\d)")
_TAG = re.compile(r"([BI])-([A-G](?:#*|b*)):(\w+)")
_HEAD_BYTES = 4096
_FINEST_DIVISION = 1024

_KINDS = {
    **{name: name for name in ("maj", "min", "dim", "maj6", "min6", "dim6")},
    **{name: name for name in ("it6", "fr6", "ger6", "sus2", "sus4", "7sus4")},
    **{f"{mode}4": f"{mode}add4" for mode in ("maj", "min", "dim")},
    "pow": "5",
}
# The format has one seventh for all. Each kind by its semitones; the first is the usual one.
_SEVENTHS = {
    "maj7": {10: "7", 11: "maj7"},
    "min7": {10: "min7", 11: "minmaj7"},
    "dim7": {9: "dim7", 10: "hdim7"},
}


class _Note(NamedTuple):
    onset: Fraction
    end: Fraction
    pitch: int
    fifths: int
    is_held: bool


class _Event(NamedTuple):
    onset: Fraction
    end: Fraction
    measure: int
    accent: float
    tag: str
    notes: list[_Note]


def is_event_xml(file: ScoreFile) -> bool:
    """Return whether a file is in this format, in any encoding."""
    head = file.data[:_HEAD_BYTES].replace(b"\0", b"")
    return file.format == "musicxml" and re.search(rb"<song[\s>]", head) is not None


def read_event_xml(file: ScoreFile) -> AnnotatedPiece:
    """Return the piece and its segments. Equal neighbours stay apart, and the bass is the root."""
    root, path = parse_xml(file.data, file.name), file.path
    try:
        events = [_event(element) for element in root.iterfind("events/event")]
        if any(first.onset >= second.onset for first, second in pairwise(events)):
            raise ValueError("its events are out of order")
        return AnnotatedPiece(_piece(events, path), tuple(_annotations(events)))
    except (ValueError, OverflowError) as error:
        raise ReadError(f"{path}: is not valid event XML: {error}") from None


def _text(element: Element, name: str) -> str:
    text = element.findtext(name)
    if text is None:
        raise ValueError(f"line {element.sourceline}: <{element.tag}> has no <{name}>")
    return text.strip()


def _quarters(element: Element, name: str) -> Fraction:
    text = _text(element, name)
    numerator, _, denominator = text.partition("/")
    value = float(numerator) / (int(denominator or 1) or math.nan)
    if not 0 <= value <= limits.MAX_QUARTERS:
        raise ValueError(f"line {element.sourceline}: <{name}> cannot be {text:.20}")
    return Fraction(value).limit_denominator(_FINEST_DIVISION)


def _event(element: Element) -> _Event:
    onset = _quarters(element, "onset")
    return _Event(
        onset,
        onset + _quarters(element, "duration"),
        int(_text(element, "measureNumber")),
        float(_text(element, "accent")),
        _text(element, "tag"),
        [_note(note, onset) for note in element.iterfind("notes/note")],
    )


def _note(element: Element, onset: Fraction) -> _Note:
    match = _PITCH.fullmatch(_text(element, "pitch"))
    if match is None:
        raise ValueError(f"line {element.sourceline}: a pitch is not a name such as F#4")
    letter, accidentals, octave = match.groups()
    sharps = 2 * accidentals.count("#") - len(accidentals)
    pitch = 12 * (int(octave) + 1) + pitch_class(note_fifths(letter)) + sharps
    end = onset + _quarters(element, "duration")
    is_held = _text(element, "fromPrevious") == "True"
    return _Note(onset, end, pitch, note_fifths(letter) + 7 * sharps, is_held)


def _piece(events: Sequence[_Event], path: Path) -> Piece:
    notes = [n for event in events for n in event.notes if not n.is_held and n.end > n.onset]
    if not notes:
        raise ValueError("it has no notes")
    measures = list(_measures(events))
    times = [*(time for note in notes for time in note[:2]), *(row[0] for row in measures)]
    ticks = math.lcm(4, *(time.denominator for time in times))
    limits.check_resolution(str(path), ticks)
    rows = [(int(n.onset * ticks), int(n.end * ticks), n.pitch, n.fifths, 0) for n in notes]
    return Piece(
        name=str(path),
        notes=note_table(str(path), rows, ticks),
        ticks_per_quarter=ticks,
        measures=np.array(
            [(int(start * ticks), *rest, int(lack * ticks)) for start, *rest, lack in measures],
            dtype=MEASURE,
        ),
        tempos=tempo_table(()),
        has_meter=sum(event.accent == 1 for event in events) > 1,
        path=path,
    )


def _measures(events: Sequence[_Event]) -> Iterator[tuple[Fraction, int, int, int, Fraction]]:
    """Rebuild the start, number, meter and missing front of each measure from the accents."""
    downbeats = [event for event in events if event.accent == 1]
    half_accents = {event.onset for event in events if event.accent == 0.5}
    bars: list[tuple[Fraction, int, Fraction]] = []
    for first, second in pairwise(downbeats):
        # A measure without an event on its downbeat shows only in the numbering.
        span = second.onset - first.onset
        count = max(1, min(second.measure - first.measure, int(span)))
        bars += [
            (first.onset + span * n / count, first.measure + n, span / count) for n in range(count)
        ]
    if not bars:
        yield Fraction(0), 1, 4, 4, Fraction(0)
        return
    bars.append((downbeats[-1].onset, downbeats[-1].measure, bars[-1][2]))
    while bars[-1][0] + bars[-1][2] < events[-1].end and bars[-1][2] >= 1:
        start, number, length = bars[-1]
        bars.append((start + length, number + 1, length))
    halved = {length for start, _, length in bars if start + length / 2 in half_accents}
    first_start, first_number, length = bars[0]
    if first_start > 0:
        meter = _meter(length, length in halved)
        yield Fraction(0), first_number - 1, *meter, -first_start % length
    for start, number, length in bars:
        yield start, number, *_meter(length, length in halved), Fraction(0)


def _meter(length: Fraction, is_halved: bool) -> tuple[int, int]:
    """Return the meter of `length` quarters whose strongest inner accent is or is not halfway."""
    whole = length / 4
    if whole.numerator == 3:
        count = 6 if is_halved else 3
        return count, int(count / whole)
    scale = max(1, 4 // whole.denominator)
    return whole.numerator * scale, whole.denominator * scale


def _annotations(events: Sequence[_Event]) -> Iterator[Annotation]:
    starts = [n for n, event in enumerate(events) if n == 0 or not event.tag.startswith("I-")]
    for start, stop in pairwise([*starts, len(events)]):
        segment = events[start:stop]
        end = min(segment[-1].end, events[stop].onset) if stop < len(events) else segment[-1].end
        yield Annotation(float(segment[0].onset), float(end), _chord(segment))


def _chord(segment: Sequence[_Event]) -> Chord:
    match = _TAG.fullmatch(segment[0].tag)
    if match is None or match[3] not in _KINDS | _SEVENTHS:
        raise ValueError(f"{segment[0].tag!r:.30} is not a tag such as B-F#:min7")
    _, root, quality = match.groups()
    if quality in _KINDS:
        return Chord(root, _KINDS[quality])
    heard = [Fraction(0)] * 12
    for event in segment:
        for note in event.notes:
            heard[pitch_class(note.fifths - note_fifths(root))] += event.end - event.onset
    return Chord(root, _SEVENTHS[quality][max(_SEVENTHS[quality], key=heard.__getitem__)])
