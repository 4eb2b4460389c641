"""Read a music21 stream, at the offsets that music21 gives its notes."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from segcrf._formats.reading.decoding import one_line
from segcrf._formats.reading.measures import Bar, Meter, bars_between
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.signatures import Signature
from segcrf._formats.reading.written import (
    PITCHLESS_HEADS,
    SIDE_STAVES,
    Interval,
    WrittenNote,
    WrittenScore,
    common_ticks,
    notated_piece,
    spelled_pitch,
    to_ticks,
    transposition,
)
from segcrf._music.piece import NO_PROGRAM, UNSPELLED, Piece
from segcrf._support.errors import ReadError

_FINEST = 10_080  # the most steps to a quarter that a time in floats is taken to mean

_Timed = tuple[Fraction, Any]


def read_stream(stream: Any, wanted: Wanted) -> Piece:
    """Return the piece of a Score, Part, Measure or plain Stream, which is not changed."""
    name = f"music21 {type(stream).__name__}"
    if "Opus" in stream.classes:
        raise ReadError(f"{name}: holds several pieces; give one of its scores")
    parts = list(stream.getElementsByClass("Part")) or [stream]
    names = [one_line(getattr(part, "partName", "")) for part in parts]
    chosen = chosen_indices(name, names, wanted)
    contents = [_timed(part, stream) for part in parts]
    marks = [each for own in [*contents, _timed(stream, stream, deep=False)] for each in own]
    ticks = common_ticks(name, (t for time, each in marks for t in (time, _length(each))))
    is_written = [_is_at_written_pitch(part, stream) for part in parts]
    tremolos = _tremolos(marks)
    metadata = stream.metadata
    score = WrittenScore(
        notes=[
            note
            for number, index in enumerate(chosen)
            for note in _notes(contents[index], number, is_written[index], tremolos, ticks)
        ],
        ticks_per_quarter=ticks,
        bars=_bars(contents, marks),
        tempos=[
            (time, float(mark.getQuarterBPM() or 0)) for time, mark in _only(marks, "MetronomeMark")
        ],
        signatures=[
            Signature(time, n, key.sharps, getattr(key, "mode", "") == "minor", interval.fifths)
            for n, content in enumerate(contents)
            for time, key, interval in _in_force(content, is_written[n])
            if "KeySignature" in key.classes and key.sharps is not None
        ],
        part_names=[names[index] for index in chosen],
        programs=[_program(contents[index]) for index in chosen],
        title=one_line(metadata.bestTitle if metadata is not None else ""),
    )
    return notated_piece(name, score)


def _exact(quarters: float | Fraction) -> Fraction:
    return Fraction(quarters).limit_denominator(_FINEST)


def _length(element: Any) -> Fraction:
    return _exact(element.duration.quarterLength)


def _timed(part: Any, whole: Any, *, deep: bool = True) -> list[_Timed]:
    """Return what a part holds, by time, with instruments before all else at theirs."""

    def inside(stream: Any, start: Fraction) -> Iterator[_Timed]:
        for element in stream.elements:
            time = start + _exact(stream.elementOffset(element))
            yield time, element
            if deep and element.isStream:
                yield from inside(element, time)

    found = inside(part, Fraction(0) if part is whole else _exact(whole.elementOffset(part)))
    return sorted(found, key=lambda each: (each[0], "Instrument" not in each[1].classes))


def _only(content: Sequence[_Timed], kind: str) -> list[_Timed]:
    return [(time, element) for time, element in content if kind in element.classes]


def _is_at_written_pitch(part: Any, whole: Any) -> bool:
    stated = whole.atSoundingPitch if part.atSoundingPitch == "unknown" else part.atSoundingPitch
    return stated is False


def _in_force(
    content: Sequence[_Timed], is_written: bool
) -> Iterator[tuple[Fraction, Any, Interval]]:
    """Yield what is not on a drum or side staff, with the interval to its sounding pitch."""
    interval, is_drum, is_aside = Interval(), False, False
    for time, element in content:
        if "Instrument" in element.classes and is_written:
            by = element.transposition
            steps = None if by is None else by.generic.staffDistance
            interval = transposition(0 if by is None else round(by.semitones), steps)
        elif "Clef" in element.classes:
            is_drum = element.sign == "percussion"
        elif "StaffLayout" in element.classes and element.staffType.value != "regular":
            is_aside = element.staffType.value in SIDE_STAVES
        elif not is_drum and not is_aside:
            yield time, element, interval


def _tremolos(marks: Sequence[_Timed]) -> dict[int, tuple[Fraction, Fraction]]:
    """Return the span of each two-note tremolo, by the id of either side."""
    onsets = {id(element): time for time, element in marks}
    spans = {}
    for _, tremolo in _only(marks, "TremoloSpanner"):
        sides = [side for side in tremolo.getSpannedElements() if id(side) in onsets]
        for side in sides:
            spans[id(side)] = onsets[id(sides[0])], onsets[id(sides[-1])] + _length(sides[-1])
    return spans


def _notes(
    content: Sequence[_Timed],
    number: int,
    is_written: bool,
    tremolos: dict[int, tuple[Fraction, Fraction]],
    ticks: int,
) -> Iterator[WrittenNote]:
    for time, element, interval in _in_force(content, is_written):
        if "NotRest" not in element.classes or "Harmony" in element.classes:
            continue
        span = tremolos.get(id(element)) or (time, time + _length(element))
        onset, end = (to_ticks(quarter, ticks) for quarter in span)
        for note in getattr(element, "notes", [element]) if end > onset else ():
            if "Note" in note.classes and note.notehead not in PITCHLESS_HEADS:
                written, tie = note.pitch, note.tie.type if note.tie else None
                pitch, fifths = spelled_pitch(
                    written.step, round(written.alter), written.implicitOctave
                )
                yield WrittenNote(
                    onset,
                    end,
                    pitch + interval.semitones,
                    UNSPELLED if written.spellingIsInferred else fifths + interval.fifths,
                    number,
                    voice=None,
                    starts_tie=tie in ("start", "continue"),
                    ends_tie=tie in ("stop", "continue"),
                )


def _bars(contents: Sequence[Sequence[_Timed]], marks: Sequence[_Timed]) -> list[Bar]:
    measures = max((_only(content, "Measure") for content in contents), key=len)
    is_numbered = any(measure.number for _, measure in measures)
    numbers = {time: measure.number if is_numbered else None for time, measure in measures}
    meters = {
        time: Meter(meter.numerator, meter.denominator)
        for time, meter in _only(marks, "TimeSignature")
    }
    end = max((time + _length(note) for time, note in _only(marks, "GeneralNote")), default=0)
    return bars_between(numbers, meters, Fraction(end))


def _program(content: Sequence[_Timed]) -> int:
    programs = (instrument.midiProgram for _, instrument in _only(content, "Instrument"))
    return next((int(program) for program in programs if program is not None), NO_PROGRAM)
