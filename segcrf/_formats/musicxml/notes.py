"""Read MusicXML: hand partitura a plain copy of the notes, and correct what it returns."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from segcrf._formats.musicxml.marks import score_title, tempo_marks
from segcrf._formats.musicxml.tree import Element, parse_musicxml
from segcrf._formats.musicxml.walk import TimedPart, decimal, walk_musicxml
from segcrf._formats.reading.decoding import quoted
from segcrf._formats.reading.partitura_import import partitura
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.reading.written import (
    Interval,
    WrittenNote,
    common_ticks,
    notated_piece,
    spelled_pitch,
    to_ticks,
    transposition,
)
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError

# partitura copies a part's whole timeline for each new time in it, so it gets the notes in batches.
_BATCH_NOTES = 512
_ALL_STAVES = ""
_TEXTS = {"staff", "voice", "notehead"}


class _Plain(NamedTuple):
    """A note as partitura is given it, with its time from the start of its bar."""

    pitch_xml: str
    offset_quarter: Fraction
    duration_quarter: Fraction


class _Loaded(NamedTuple):
    """A note as partitura returns it: at written pitch, and still within its bar."""

    offset_quarter: Fraction
    end_quarter: Fraction
    pitch: int
    fifths: int


class _Context(NamedTuple):
    """What partitura would lose or get wrong about a note."""

    bar_start_quarter: Fraction
    interval: Interval
    part: int
    voice: str | None
    ties: set[str | None]


def read_musicxml(file: ScoreFile, wanted: Wanted) -> Piece:
    """Return the piece in a MusicXML file."""
    root = parse_musicxml(file)
    timeline = walk_musicxml(root, file.name)
    chosen = chosen_indices(file.name, [part.name for part in timeline.parts], wanted)
    parts = [timeline.parts[index] for index in chosen]
    # Most notes recur in other bars, and partitura needs to load them only once.
    distinct: dict[_Plain, int] = {}
    uses = [
        (distinct.setdefault(plain, len(distinct)), context)
        for number, part in enumerate(parts)
        for plain, context in _sounding_notes(part, number, file.name)
    ]
    loaded = list(_load(list(distinct), file.name))
    notes = [_in_context(loaded[index], context) for index, context in uses]
    names = [part.name for part in parts]
    return notated_piece(
        file.name, notes, timeline.bars, tempo_marks(timeline), names, score_title(root)
    )


@dataclass
class _Staves:
    """The transposition and the kind of clef that are in force on each staff of a part."""

    intervals: dict[str, Interval] = field(default_factory=lambda: {_ALL_STAVES: Interval()})
    drums: set[str] = field(default_factory=set)

    def update(self, attributes: Element) -> None:
        for transpose in attributes.iterfind("transpose"):
            staff = transpose.get("number", _ALL_STAVES)
            if staff == _ALL_STAVES:
                self.intervals.clear()
            self.intervals[staff] = _interval(transpose)
        for clef in attributes.iterfind("clef"):
            is_drum = (clef.findtext("sign") or "").strip() == "percussion"
            (self.drums.add if is_drum else self.drums.discard)(clef.get("number", "1"))


def _interval(transpose: Element) -> Interval:
    semitones, steps, octaves = (
        decimal(transpose.findtext(tag)) for tag in ("chromatic", "diatonic", "octave-change")
    )
    interval = transposition(round(semitones or 0), None if steps is None else round(steps))
    return Interval(interval.semitones + 12 * round(octaves or 0), interval.fifths)


def _sounding_notes(part: TimedPart, number: int, name: str) -> Iterator[tuple[_Plain, _Context]]:
    """Yield the notes but for grace notes, rests, cues, drum strokes and rhythm slashes."""
    staves = _Staves()
    for measure in part.measures:
        for element, offset, duration, _ in measure.children:
            if element.tag == "attributes":
                staves.update(element)
            fields = {each.tag: each for each in element} if duration else {}
            if "pitch" not in fields or "cue" in fields or "rest" in fields:
                continue
            texts = {tag: (fields[tag].text or "").strip() for tag in fields.keys() & _TEXTS}
            staff = texts.get("staff", "1")
            if staff in staves.drums or texts.get("notehead") == "slash":
                continue
            interval = staves.intervals.get(staff) or staves.intervals[_ALL_STAVES]
            ties = {tie.get("type") for tie in element.iter("tie", "tied")}
            yield (
                _Plain(_plain_pitch(fields["pitch"], name), offset, duration),
                _Context(measure.bar.start_quarter, interval, number, texts.get("voice"), ties),
            )


def _plain_pitch(pitch: Element, name: str) -> str:
    """Return the pitch with whole numbers. A quarter tone counts as the unaltered note."""
    texts = {each.tag: (each.text or "").strip() for each in pitch}
    step = texts.get("step", "").upper()
    alter, octave = decimal(texts.get("alter") or "0"), decimal(texts.get("octave"))
    if len(step) != 1 or step not in "ABCDEFG" or alter is None or octave is None:
        found = quoted(" ".join(texts.values()))
        raise ReadError(f"{name}: line {pitch.sourceline}: {found} is not a pitch")
    return (
        f"<pitch><step>{step}</step><alter>{round(alter)}</alter>"
        f"<octave>{round(octave)}</octave></pitch>"
    )


def _load(notes: Sequence[_Plain], name: str) -> Iterator[_Loaded]:
    """Yield the notes, in their order, as partitura reads them."""
    times = [time for note in notes for time in (note.offset_quarter, note.duration_quarter)]
    divisions = common_ticks(name, times)
    for first in range(0, len(notes), _BATCH_NOTES):
        text = _plain_score(notes[first : first + _BATCH_NOTES], divisions)
        part = partitura().load_musicxml(io.BytesIO(text.encode())).parts[0]
        for note in sorted(part.iter_all(partitura().score.Note), key=attrgetter("doc_order")):
            start, end = Fraction(note.start.t, divisions), Fraction(note.end.t, divisions)
            yield _Loaded(start, end, *spelled_pitch(note))


def _in_context(note: _Loaded, context: _Context) -> WrittenNote:
    return WrittenNote(
        context.bar_start_quarter + note.offset_quarter,
        context.bar_start_quarter + note.end_quarter,
        note.pitch + context.interval.semitones,
        note.fifths + context.interval.fifths,
        context.part,
        context.voice,
        starts_tie=not context.ties.isdisjoint(("start", "continue")),
        ends_tie=not context.ties.isdisjoint(("stop", "continue")),
    )


def _plain_score(batch: Sequence[_Plain], divisions: int) -> str:
    """Return a partwise score of one measure that holds nothing but the notes."""
    body = []
    cursor = 0
    for note in batch:
        onset = to_ticks(note.offset_quarter, divisions)
        duration = to_ticks(note.duration_quarter, divisions)
        if onset != cursor:
            move = "forward" if onset > cursor else "backup"
            body.append(f"<{move}><duration>{abs(onset - cursor)}</duration></{move}>")
        body.append(f"<note>{note.pitch_xml}<duration>{duration}</duration></note>")
        cursor = onset + duration
    return (
        '<score-partwise><part-list><score-part id="P1"/></part-list><part id="P1"><measure>'
        f"<attributes><divisions>{divisions}</divisions></attributes>{''.join(body)}"
        "</measure></part></score-partwise>"
    )
