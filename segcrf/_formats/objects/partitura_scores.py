"""Read partitura's objects, with the repairs that can still be made."""

import bisect
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from segcrf._formats.musicxml.values import type_quarters
from segcrf._formats.objects.performed_parts import read_performed_parts
from segcrf._formats.reading.decoding import one_line
from segcrf._formats.reading.measures import Bar, Meter, bars_between, printed_number
from segcrf._formats.reading.partitura_import import partitura
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.signatures import Signature
from segcrf._formats.reading.written import (
    Interval,
    WrittenNote,
    WrittenScore,
    common_ticks,
    notated_piece,
    partitura_pitch,
    to_ticks,
    transposition,
)
from segcrf._music.piece import NO_PROGRAM, Piece
from segcrf._support.errors import ReadError

Clock = Callable[[int], Fraction]

_TEMPO_UNITS = {"q": "quarter", "h": "half", "e": "eighth"}


def read_partitura(source: Any, wanted: Wanted, name: str) -> Piece:
    """Return the piece of a Score, Part, PartGroup, Performance or PerformedPart."""
    score, performance = partitura().score, partitura().performance
    try:
        if isinstance(source, score.Score):
            title = source.work_title or source.movement_title or source.title
            return _read_score(name, source.parts, one_line(title), wanted)
        if isinstance(source, score.Part | score.PartGroup):
            return _read_score(name, list(score.iter_parts([source])), "", wanted)
        parts = source.performedparts if isinstance(source, performance.Performance) else [source]
        return read_performed_parts(name, parts, wanted)
    except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise ReadError(f"{name}: is incomplete or damaged: {one_line(str(error))}") from error


def _read_score(name: str, parts: Sequence[Any], title: str, wanted: Wanted) -> Piece:
    names = [one_line(part.part_name) for part in parts]
    chosen = chosen_indices(name, names, wanted)
    parts_with_time = [part for part in parts if part.first_point is not None]
    clocks = dict(zip(map(id, parts_with_time), _aligned_clocks(parts_with_time), strict=True))
    divisions = {int(count) for part in parts_with_time for _, count in part.quarter_durations()}
    ticks = common_ticks(name, (Fraction(1, count) for count in divisions))
    notes = [
        note
        for number, part in enumerate(parts[index] for index in chosen)
        if id(part) in clocks
        for note in _written_notes(part, number, clocks[id(part)], ticks)
    ]
    if not notes:
        raise ReadError(f"{name}: has no pitched notes")
    leader = max(parts_with_time, key=lambda part: len(part.measures))
    end = max(clocks[id(part)](part.last_point.t) for part in parts_with_time)
    tempos = [
        (clocks[id(part)](mark.start.t), _quarters_per_minute(mark))
        for part in parts_with_time
        for mark in part.iter_all(partitura().score.Tempo)
    ]
    bars = _bars(leader, clocks[id(leader)], end)
    signatures = [
        signature
        for number, part in enumerate(parts_with_time)
        for signature in _signatures(part, number, clocks[id(part)])
    ]
    kept, programs = [names[index] for index in chosen], [NO_PROGRAM] * len(chosen)
    score = WrittenScore(notes, ticks, bars, tempos, signatures, kept, programs, title)
    return notated_piece(name, score)


def _own_clock(part: Any) -> Clock:
    """Return a part's exact quarters. partitura's own map is in floats, and shifts a pickup."""
    changes = part.quarter_durations().tolist()
    times, divisions = [int(time) for time, _ in changes], [int(count) for _, count in changes]
    starts = [Fraction(times[0], divisions[0])]
    for before, time, count in zip(times, times[1:], divisions, strict=False):
        starts.append(starts[-1] + Fraction(time - before, count))

    def clock(time: int) -> Fraction:
        index = max(bisect.bisect_right(times, time) - 1, 0)
        return starts[index] + Fraction(int(time) - times[index], divisions[index])

    return clock


def _aligned_clocks(parts: Sequence[Any]) -> list[Clock]:
    """Return clocks on which a bar that one part leaves underfull does not make it run ahead."""
    clocks = [_own_clock(part) for part in parts]
    barlines = [[int(measure.start.t) for measure in part.measures] for part in parts]
    if len({len(times) for times in barlines}) != 1 or not barlines[0]:
        return clocks
    own = [[clock(time) for time in times] for clock, times in zip(clocks, barlines, strict=True)]
    shared = [max(starts[0] for starts in own)]
    for index in range(1, len(own[0])):
        shared.append(shared[-1] + max(starts[index] - starts[index - 1] for starts in own))

    def aligned(clock: Clock, times: list[int], starts: list[Fraction]) -> Clock:
        def shifted(time: int) -> Fraction:
            index = max(bisect.bisect_right(times, time) - 1, 0)
            return clock(time) + shared[index] - starts[index]

        return clock if starts == shared else shifted

    return [aligned(*each) for each in zip(clocks, barlines, own, strict=True)]


def _transpositions(part: Any) -> Callable[[int], Interval]:
    """Return the interval from written to sounding pitch at each time of a part."""
    marks = list(part.iter_all(partitura().score.Transposition))
    times = [mark.start.t for mark in marks]
    intervals = [Interval(), *(transposition(mark.chromatic or 0, mark.diatonic) for mark in marks)]
    return lambda time: intervals[bisect.bisect_right(times, time)]


def _signatures(part: Any, number: int, clock: Clock) -> Iterator[Signature]:
    interval_at = _transpositions(part)
    for mark in part.iter_all(partitura().score.KeySignature):
        if mark.fifths is not None:
            time, is_minor = mark.start.t, mark.mode == "minor"
            shift = interval_at(time).fifths
            yield Signature(clock(time), number, int(mark.fifths), is_minor, shift)


def _written_notes(part: Any, number: int, clock: Clock, ticks: int) -> Iterator[WrittenNote]:
    own_clock, interval_at = _own_clock(part), _transpositions(part)
    for note in part.iter_all(partitura().score.Note):  # which leaves out grace and unpitched notes
        if note.end.t > note.start.t:
            interval = interval_at(note.start.t)
            pitch, fifths = partitura_pitch(note)
            onset = to_ticks(clock(note.start.t), ticks)
            yield WrittenNote(
                onset,
                onset + to_ticks(own_clock(note.end.t) - own_clock(note.start.t), ticks),
                pitch + interval.semitones,
                fifths + interval.fifths,
                number,
                note.voice,
                starts_tie=note.tie_next is not None,
                ends_tie=note.tie_prev is not None,
            )


def _bars(part: Any, clock: Clock, end: Fraction) -> list[Bar]:
    meters = {
        clock(mark.start.t): Meter(int(mark.beats), int(mark.beat_type))
        for mark in part.iter_all(partitura().score.TimeSignature)
    }
    numbers = {
        clock(measure.start.t): printed_number(
            str(measure.number if measure.name is None else measure.name)
        )
        for measure in part.measures
    }
    return bars_between(numbers, meters, end)


def _quarters_per_minute(mark: Any) -> float:
    unit = mark.unit or "q"
    kind = unit.rstrip(".")
    return float(mark.bpm * (type_quarters(_TEMPO_UNITS.get(kind, kind), unit.count(".")) or 1))
