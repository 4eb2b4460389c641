"""Give note heads their pitch and length: through partitura, or directly."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter, itemgetter

from segcrf._formats.musicxml.heads import Head, Spelling
from segcrf._formats.reading.partitura_import import partitura
from segcrf._formats.reading.written import partitura_pitch, spelled_pitch
from segcrf._support.defaults import Parser

# partitura copies a part's whole timeline for each new time in it, so it gets the notes in batches.
_BATCH_NOTES = 512

_Plain = tuple[Spelling, int]  # with its length in ticks


def _parse_directly(heads: Sequence[Head], ticks_per_quarter: int) -> None:
    pitches = {each: spelled_pitch(*each) for each in {head.spelling for head in heads}}
    for head in heads:
        head.pitch, head.fifths = pitches[head.spelling]


def _parse_with_partitura(heads: Sequence[Head], ticks_per_quarter: int) -> None:
    """Have partitura load each distinct note once, since most recur."""
    notes = [(head.spelling, head.end_tick - head.onset_tick) for head in heads]
    distinct = sorted(set(notes), key=itemgetter(1))
    loaded = dict(zip(distinct, _load(distinct, ticks_per_quarter), strict=True))
    for head, note in zip(heads, notes, strict=True):
        head.pitch, head.fifths, length = loaded[note]
        head.end_tick = head.onset_tick + length


PARSE_HEADS: dict[Parser, Callable[[Sequence[Head], int], None]] = {
    "partitura": _parse_with_partitura,
    "direct": _parse_directly,
}


def _load(notes: Sequence[_Plain], ticks_per_quarter: int) -> Iterator[tuple[int, int, int]]:
    """Yield the pitch, the spelling and the ticks of each note, as partitura reads them."""
    unit = math.gcd(ticks_per_quarter, *(ticks for _, ticks in notes))
    for first in range(0, len(notes), _BATCH_NOTES):
        text = _plain_score(notes[first : first + _BATCH_NOTES], ticks_per_quarter, unit)
        part = partitura().load_musicxml(io.BytesIO(text.encode())).parts[0]
        for note in sorted(part.iter_all(partitura().score.Note), key=attrgetter("doc_order")):
            yield *partitura_pitch(note), int(note.end.t - note.start.t) * unit


def _plain_score(notes: Sequence[_Plain], ticks_per_quarter: int, unit: int) -> str:
    """Return a score of one measure with a chord for each length. `unit` is a division."""
    body = []
    for ticks, chord in groupby(notes, itemgetter(1)):
        duration = f"<duration>{ticks // unit}</duration>"
        body += [
            f"<note>{'<chord/>' if index else ''}<pitch><step>{step}</step><alter>{alter}</alter>"
            f"<octave>{octave}</octave></pitch>{duration}</note>"
            for index, ((step, alter, octave), _) in enumerate(chord)
        ]
    return (
        '<score-partwise><part-list><score-part id="P1"/></part-list><part id="P1"><measure>'
        f"<attributes><divisions>{ticks_per_quarter // unit}</divisions></attributes>"
        f"{''.join(body)}</measure></part></score-partwise>"
    )
