"""Write the notes of a staff as two voices of chords and rests, bar by bar."""

import bisect
import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.notation.rhythm import Value, beat_quarters, note_values, tuplet_quarters
from segcrf._formats.reading.measures import Meter


class Note(NamedTuple):
    """A spelled note, timed in quarters."""

    onset: Fraction
    end: Fraction
    pitch: int
    fifths: int


class Measure(NamedTuple):
    """A bar, timed in quarters. `missing` is what an upbeat lacks at its front."""

    start: Fraction
    end: Fraction
    missing: Fraction
    number: int
    meter: Meter


class Head(NamedTuple):
    """A note head, with its ties."""

    pitch: int
    fifths: int
    ends_tie: bool
    starts_tie: bool


class Stroke(NamedTuple):
    """Heads that share a value, from the lowest. A rest has none."""

    value: Value
    heads: list[Head]
    beam: str = ""  # begin, continue or end, if it is under one
    bracket: str = ""  # the same for a tuplet's bracket


def written_voices(notes: Sequence[Note], measures: Sequence[Measure]) -> list[list[list[Stroke]]]:
    """Return the strokes of each voice in each measure. A voice without notes there has none."""
    starts = [measure.start for measure in measures]
    voices = []
    for voice in _upper_and_lower(notes):
        shares: list[list[Note]] = [[] for _ in measures]
        for note in voice:
            first = bisect.bisect_right(starts, note.onset) - 1
            for share in shares[first : bisect.bisect_left(starts, note.end)]:
                share.append(note)
        voices.append(
            [
                strokes(share, measure) if share else []
                for share, measure in zip(shares, measures, strict=True)
            ]
        )
    return voices


def strokes(notes: Sequence[Note], measure: Measure) -> list[Stroke]:
    """Fill a measure with one voice. A note that is held while others move is tied."""
    times = (time for note in notes for time in (note.onset, note.end))
    cuts = sorted(
        {measure.start, measure.end, *(t for t in times if measure.start < t < measure.end)}
    )
    origin = measure.start - measure.missing
    upwards = sorted(notes, key=lambda note: note.pitch)
    written = []
    for cut, values in zip(
        cuts, note_values([t - origin for t in cuts], measure.meter), strict=False
    ):
        sounding = [note for note in upwards if note.onset <= cut < note.end]
        for value in values:
            start = origin + value.start
            end = start + value.length
            heads = [Head(n.pitch, n.fifths, n.onset < start, end < n.end) for n in sounding]
            written.append(Stroke(value, heads))
    return _grouped(written, measure.meter)


def _upper_and_lower(notes: Sequence[Note]) -> list[list[Note]]:
    """Notes with the same times are a chord. It is in the lower voice if a higher one overlaps."""
    chords: dict[tuple[Fraction, Fraction], list[Note]] = {}
    for note in sorted(notes):
        chords.setdefault((note.onset, note.end), []).append(note)
    upper: list[Note] = []
    lower: list[Note] = []
    held: list[list[Note]] = []
    covered = set()
    for (onset, _), chord in chords.items():
        held = [other for other in held if other[0].end > onset]
        for other in held:
            covered.add(id(min(chord, other, key=lambda each: each[-1].pitch)))
        held.append(chord)
    for chord in chords.values():
        (lower if id(chord) in covered else upper).extend(chord)
    return [upper, lower] if lower else [upper]


def _grouped(written: Sequence[Stroke], meter: Meter) -> list[Stroke]:
    """Beam the short notes of each beat, and bracket each tuplet."""
    beat, cell = beat_quarters(meter), tuplet_quarters(meter)
    beams = [s.value.start // beat if s.heads and s.value.base < 1 else None for s in written]
    tuplets = [s.value.start // cell if s.value.tuplet != 1 else None for s in written]
    return [
        stroke._replace(beam=beam, bracket=bracket)
        for stroke, beam, bracket in zip(written, _places(beams), _places(tuplets), strict=True)
    ]


def _places(groups: Sequence[int | None]) -> Iterator[str]:
    """Yield the place of each member in its run of one group."""
    for group, members in itertools.groupby(groups):
        count = len(list(members))
        is_alone = group is None or count == 1
        yield from [""] * count if is_alone else ["begin", *["continue"] * (count - 2), "end"]
