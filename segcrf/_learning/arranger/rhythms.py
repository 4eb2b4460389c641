"""When a player strikes."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from segcrf._learning.arranger.chart import EIGHTH, SIXTEENTH, Change, Chart


class Rhythm(NamedTuple):
    """The strokes of every bar, and how long each lasts."""

    bar: int
    strokes: Sequence[int]
    legato: float  # the share of the time until the next stroke
    longest: int = 1 << 30


def even(chart: Chart, step: int, legato: float = 1.0) -> Rhythm:
    """A stroke at every step."""
    return Rhythm(chart.bar, range(0, chart.bar, step), legato)


def held(chart: Chart, random: Random) -> Rhythm:
    """One stroke for each chord, or for each bar."""
    return Rhythm(chart.bar, random.choice(((), (0,))), random.choice((1.0, 1.0, 0.97, 0.9)))


def pulsing(chart: Chart, random: Random) -> Rhythm:
    """Beats or eighths."""
    return even(chart, random.choice((chart.beat, chart.beat, EIGHTH)), _legato(random))


def syncopated(chart: Chart, random: Random) -> Rhythm:
    """Some of the eighths or sixteenths."""
    step, density = random.choice((EIGHTH, EIGHTH, SIXTEENTH)), random.uniform(0.25, 0.7)
    strokes = [
        time
        for time in range(0, chart.bar, step)
        if random.random() < (0.85 if time == 0 else density * (1 if time % EIGHTH == 0 else 0.6))
    ]
    return Rhythm(chart.bar, strokes or [0], _legato(random))


def off_beat(chart: Chart, random: Random) -> Rhythm:
    """The weak beats, or the eighths between beats: what answers a bass."""
    beats = range(chart.beat, chart.bar, chart.beat * (2 - chart.bar // chart.beat % 2))
    eighths = [time for time in range(0, chart.bar, EIGHTH) if time % chart.beat]
    strokes = random.choice((beats, beats, eighths))
    return Rhythm(chart.bar, strokes, _legato(random), chart.beat if strokes is beats else EIGHTH)


def any_rhythm(chart: Chart, random: Random) -> Rhythm:
    """One of the rhythms that a chord is played in."""
    return random.choice((held, held, pulsing, pulsing, syncopated, syncopated))(chart, random)


def strokes_in(change: Change, rhythm: Rhythm, *, opens: bool = True) -> Iterator[tuple[int, int]]:
    """Yield the onset and length of each stroke under a chord. `opens` adds one at its start."""
    bars = range(change.start - change.start % rhythm.bar, change.end, rhythm.bar)
    times = [
        t for bar in bars for s in rhythm.strokes if change.start <= (t := bar + s) < change.end
    ]
    if not times or (opens and times[0] != change.start):
        times.insert(0, change.start)
    for onset, following in zip(times, [*times[1:], change.end], strict=True):
        yield onset, max(int(min(following - onset, rhythm.longest) * rhythm.legato), 1)


def swung(time: int) -> int:
    """Delay the second eighth of each quarter to the last of a triplet."""
    within = time % (2 * EIGHTH)
    return time + min(within, 2 * EIGHTH - within) // 3


def _legato(random: Random) -> float:
    return random.choice((1.0, 1.0, 0.95, 0.85, 0.7, 0.5, 0.35))
