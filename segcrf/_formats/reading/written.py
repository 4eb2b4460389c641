"""Make a piece of what is written in a score, whichever format it came in."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from segcrf._formats.reading import limits
from segcrf._formats.reading.arrays import NoteRow, note_table, tempo_table
from segcrf._formats.reading.measures import Bar, Meter, regular_measures, written_measures
from segcrf._formats.reading.signatures import Signature, signature_table
from segcrf._music.chords.spelling import note_fifths
from segcrf._music.piece import UNSPELLED, Piece
from segcrf._support.errors import ReadError

# A piece has at least this many ticks to a quarter, so that labels can fall between its notes.
_BASE_TICKS = 480
_MAX_FIFTHS = 35
_MOST_UNISONS = 64

# Rhythm slashes, and the crosses of dead, spoken and struck notes, as MusicXML names them.
PITCHLESS_HEADS = ("slash", "x", "circle-x")
# The staves that are printed beside the music and not played.
SIDE_STAVES = ("alternate", "cue", "editorial", "ossia")


class Interval(NamedTuple):
    """What to add to a written pitch and its spelling to get the sounding ones."""

    semitones: int = 0
    fifths: int = 0


class WrittenNote(NamedTuple):
    """One note head, at sounding pitch."""

    onset_tick: int
    end_tick: int
    pitch: int
    fifths: int
    part: int
    voice: object
    starts_tie: bool
    ends_tie: bool


class WrittenScore(NamedTuple):
    """What a reader found. `bars` follow one another from 0, and `tempos` are (quarter, tempo)."""

    notes: Sequence[WrittenNote]
    ticks_per_quarter: int
    bars: Sequence[Bar]
    tempos: Sequence[tuple[Fraction, float]]
    signatures: Sequence[Signature]
    part_names: Sequence[str]
    programs: Sequence[int]
    title: str


def spelled_pitch(step: str, alter: int, octave: int) -> tuple[int, int]:
    """Return the MIDI number of a note, and its place on the line of fifths.

    >>> spelled_pitch("C", -1, 4)
    (59, -7)
    """
    natural = note_fifths(step)
    return 12 * (octave + 1) + 7 * natural % 12 + alter, natural + 7 * alter


def partitura_pitch(note: Any) -> tuple[int, int]:
    """Return the MIDI number of a partitura note, and its place on the line of fifths."""
    return int(note.midi_pitch), note_fifths(note.step) + 7 * int(note.alter or 0)


def transposition(semitones: int, steps: int | None) -> Interval:
    """Return the interval of so many semitones, spelled as so many steps if that is sensible.

    >>> transposition(-2, -1), transposition(-12, None)
    (Interval(semitones=-2, fifths=-2), Interval(semitones=-12, fifths=0))
    """
    if steps is not None and abs(7 * semitones - 12 * steps) < 12:
        return Interval(semitones, 7 * semitones - 12 * steps)
    return Interval(semitones, (7 * semitones + 6) % 12 - 6)


def unmeasured(bar: Bar) -> Bar:
    """Return a bar in which the time signature is cancelled, with its own length as its meter."""
    length = bar.end_quarter - bar.start_quarter
    meter = Meter(length.numerator, 4 * length.denominator)
    return bar._replace(meter=meter) if bar.meter and meter.is_usable else bar


def notated_piece(name: str, score: WrittenScore) -> Piece:
    """Return the piece, in the fewest ticks that count all its times."""
    notes, own_ticks = score.notes, score.ticks_per_quarter
    if not notes:
        raise ReadError(f"{name}: has no pitched notes")
    if any(not 0 <= note.pitch <= 127 for note in notes) or any(
        abs(fifths) > _MAX_FIFTHS for fifths in {note.fifths for note in notes} - {UNSPELLED}
    ):
        raise ReadError(f"{name}: has a pitch outside the range of MIDI notes, C-1 to G9")
    bars = [bar for bar in score.bars if bar.end_quarter > bar.start_quarter]
    times = {note.onset_tick for note in notes} | {note.end_tick for note in notes}
    barlines = [bar.end_quarter for bar in bars]
    length_quarters = max([Fraction(max(times), own_ticks), *barlines[-1:]])
    limits.check_length(name, math.ceil(length_quarters), len(notes))
    step = Fraction(math.gcd(own_ticks, *times), own_ticks)
    meters = {bar.meter for bar in bars if bar.meter}
    ticks = common_ticks(name, [step, *barlines, *(each.quarters for each in meters)], _BASE_TICKS)
    rows = [
        (onset * ticks // own_ticks, end * ticks // own_ticks, pitch, fifths, part)
        for onset, end, pitch, fifths, part in join_ties(notes)
    ]
    table = note_table(name, rows, ticks)
    if len(bars) > 1:
        measures = written_measures(bars, ticks)
    else:
        changes = [(0, meter) for meter in meters]
        measures = regular_measures(changes, int(table["end_tick"].max()), ticks)
        measures["number"] += bars[0].number - 1 if bars and bars[0].number is not None else 0
    return Piece(
        name=name,
        notes=table,
        ticks_per_quarter=ticks,
        measures=measures,
        tempos=tempo_table(
            (round(time * ticks), tempo) for time, tempo in score.tempos if time <= length_quarters
        ),
        has_meter=len(bars) > 1 or bool(meters),
        part_names=tuple(score.part_names),
        title=score.title,
        programs=tuple(score.programs),
        key_signatures=signature_table(
            (each for each in score.signatures if each.quarter < length_quarters), ticks
        ),
    )


def common_ticks(name: str, quarters: Iterable[Fraction], base: int = 1) -> int:
    """Return the least multiple of `base` ticks to a quarter that counts all `quarters` whole."""
    for denominator in {quarter.denominator for quarter in quarters}:
        base = math.lcm(base, denominator)
        limits.check_resolution(name, base)
    return base


def join_ties(notes: Iterable[WrittenNote]) -> list[NoteRow]:
    """Return the notes, with each chain of tied notes as one.

    A tie joins two notes of one pitch that touch. Among unisons it stays in its voice, or else
    its part, if it can. A note with half a tie is an ordinary note.
    """
    by_onset: defaultdict[int, list[WrittenNote]] = defaultdict(list)
    for note in notes:
        by_onset[note.onset_tick].append(note)
    rows: list[NoteRow] = []
    waiting: defaultdict[tuple[int, int], list[tuple[int, WrittenNote]]] = defaultdict(list)
    for onset in sorted(by_onset):
        struck = by_onset[onset]
        for note, row in zip(struck, _tied_rows(struck, onset, waiting), strict=True):
            end = note.end_tick
            if row is None:
                row = len(rows)
                rows.append((onset, end, note.pitch, note.fifths, note.part))
            else:
                rows[row] = (rows[row][0], end, *rows[row][2:])
            if note.starts_tie and len(waiting[end, note.pitch]) < _MOST_UNISONS:
                waiting[end, note.pitch].append((row, note))
    return rows


def to_ticks(quarter: Fraction, ticks_per_quarter: int) -> int:
    """Return a time that is known to be a whole number of ticks, faster than a product would."""
    return quarter.numerator * (ticks_per_quarter // quarter.denominator)


def _tied_rows(
    struck: Sequence[WrittenNote],
    onset: int,
    waiting: dict[tuple[int, int], list[tuple[int, WrittenNote]]],
) -> list[int | None]:
    """Return the row that each of the simultaneous notes continues, taking it from `waiting`."""
    rows: list[int | None] = [None] * len(struck)
    tied = [(index, note) for index, note in enumerate(struck) if note.ends_tie]
    for least_kinship in (2, 1, 0) if tied else ():
        for index, note in tied:
            candidates = waiting.get((onset, note.pitch), []) if rows[index] is None else []
            for place, (row, before) in enumerate(candidates):
                kinship = (before.part == note.part) * (1 + (before.voice == note.voice))
                if kinship >= least_kinship:
                    rows[index] = row
                    del candidates[place]
                    break
    return rows
