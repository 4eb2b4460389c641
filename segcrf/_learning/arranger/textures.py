"""Ways to play a chord so that every tone of its voicing sounds.

A texture is drawn once for a chart, and then turns each chord and its voicing into notes.
"""

from collections.abc import Callable, Iterator
from random import Random

from segcrf._learning.arranger import rhythms
from segcrf._learning.arranger.chart import EIGHTH, SIXTEENTH, Change, Chart, Note
from segcrf._learning.arranger.rhythms import strokes_in

Texture = Callable[[Change, list[int]], Iterator[Note]]
DrawTexture = Callable[[Chart, Random], Texture]


def blocks(chart: Chart, random: Random) -> Texture:
    """All notes together, held or repeated."""
    return struck(rhythms.any_rhythm(chart, random))


def struck(rhythm: rhythms.Rhythm, *, opens: bool = True) -> Texture:
    """All notes together, in a given rhythm."""

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        for onset, length in strokes_in(change, rhythm, opens=opens):
            yield from (Note(onset, length, pitch) for pitch in pitches)

    return play


def strummed(chart: Chart, random: Random) -> Texture:
    """Down and up across the strings. After the first stroke, some strokes miss a few."""
    rhythm, spread = rhythms.any_rhythm(chart, random), random.choice((4, 8, 14, 25))
    misses = random.choice((0, 0.3, 0.7))

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        whole = change.start + random.choice((0, 0, 0, EIGHTH, chart.beat))
        strokes = list(strokes_in(change, rhythm))
        full = next((onset for onset, _ in strokes if onset >= whole), change.start)
        for onset, length in strokes:
            strings = pitches[::-1] if onset % chart.beat else pitches
            if onset != full and random.random() < misses:
                strings = strings[: random.randint(2, 4)]
            for n, pitch in enumerate(strings):
                delay = min(n * spread, length // 2)
                yield Note(onset + delay, length - delay, pitch)

    return play


def bass_and_chord(chart: Chart, random: Random) -> Texture:
    """The lowest note in one rhythm, and the others in another: stride, waltz or ballad."""
    is_answered = random.random() < 0.6
    upper = (rhythms.off_beat if is_answered else rhythms.any_rhythm)(chart, random)
    lower = rhythms.any_rhythm(chart, random)
    alternates = is_answered and random.random() < 0.35
    if is_answered and random.random() < 0.7:
        step = 2 * chart.beat if chart.bar // chart.beat % 2 == 0 else chart.bar
        step = step if upper.longest == chart.beat else chart.beat
        lower = rhythms.even(chart, step, upper.legato)._replace(longest=upper.longest)
    octave = (0, -12) if random.random() < 0.2 else (0,)

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        harmony = change.harmony
        for n, (onset, length) in enumerate(strokes_in(change, lower)):
            bass = pitches[0]
            if alternates and n % 2 and harmony.bass == harmony.root:
                bass += (harmony.fifth - bass) % 12 - 12 * (bass > 40)
            yield from (Note(onset, length, bass + shift) for shift in octave)
        yield from struck(upper, opens=False)(change, pitches[1:] or pitches)

    return play


def broken(chart: Chart, random: Random) -> Texture:
    """One note or two at a time, from the bass on, in one figure; ringing on or not."""
    pace = random.choice((chart.beat, EIGHTH, EIGHTH, EIGHTH, SIXTEENTH, chart.beat // 3))
    figure, ringing = random.choice(_FIGURES), random.choice(("none", "none", "bass", "all"))
    seed, legato = random.random(), random.choice((1.0, 1.0, 0.9, 0.6))
    is_bass_apart = ringing == "bass" and random.random() < 0.6

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        if is_bass_apart and len(pitches) > 2:
            yield Note(change.start, change.end - change.start, pitches[0])
            pitches = pitches[1:]
        order = figure(list(range(len(pitches))), Random(seed))
        needed = max(order.index(n) for n in range(len(pitches))) + 1
        step = pace
        while step * needed > change.end - change.start and step > SIXTEENTH:
            step //= 2
        times = range(change.start, change.end - step + 1, step)
        for n, onset in enumerate(times):
            own = [order[n % len(order)]]
            if n == len(times) - 1:  # whatever there was no time for
                own += sorted(set(order) - set(order[: n + 1]))
            for index in own:
                rings = ringing == "all" or (ringing == "bass" and not index and not is_bass_apart)
                again = order[n % len(order) + 1 :] + order
                length = step * (again.index(index) + 1) if rings else int(step * legato)
                yield Note(onset, min(length, change.end - onset), pitches[index])

    return play


def free(chart: Chart, random: Random) -> Texture:
    """The bass first, and then any few notes at each stroke, dealt out anew when all are used."""
    rhythm = random.choice((rhythms.pulsing, rhythms.syncopated))(chart, random)
    if random.random() < 0.4:
        rhythm = rhythms.even(chart, random.choice((EIGHTH, SIXTEENTH)), rhythm.legato)
    most, holds_bass = random.randint(1, 4), random.random() < 0.4

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        strokes = list(strokes_in(change, rhythm))
        least = -(-len(pitches) // len(strokes))
        if holds_bass and len(pitches) > 2:
            yield Note(change.start, change.end - change.start, pitches[0])
            pitches = pitches[1:]
        left: list[int] = []
        for onset, length in strokes:
            left = left or [pitches[0], *random.sample(pitches[1:], len(pitches) - 1)]
            size = max(random.randint(1, most), least)
            yield from (Note(onset, length, pitch) for pitch in left[:size])
            left = left[size:]

    return play


def climbing(chart: Chart, random: Random) -> Texture:
    """Over the bass, the chord moves through its inversions from stroke to stroke."""
    rhythm = random.choice((rhythms.pulsing, rhythms.syncopated))(chart, random)
    lower = struck(rhythms.any_rhythm(chart, random))
    turns = random.choice(((0, 1), (0, 1, 2, 1), (2, 1, 0), (0, 1, 2, 3), (0, 0, 2, 2)))

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        yield from lower(change, pitches[:1])
        for n, (onset, length) in enumerate(strokes_in(change, rhythm)):
            turn = turns[n % len(turns)]
            raised = {pitch + 12 * (place < turn) for place, pitch in enumerate(pitches[1:])}
            yield from (Note(onset, length, pitch) for pitch in sorted(raised))

    return play


def swept(_: Chart, random: Random) -> Texture:
    """Once from the bass upwards, through one octave or two, and then held."""
    pace, is_long = random.choice((30, 60, SIXTEENTH, SIXTEENTH, EIGHTH)), random.random() < 0.3

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        own = sorted({*pitches, *(pitch + 12 * is_long for pitch in pitches[1:])})
        step = min(pace, (change.end - change.start) * 3 // 4 // len(own))
        for n, pitch in enumerate(own):
            yield Note(change.start + n * step, change.end - change.start - n * step, pitch)

    return play


def _shuffled(notes: list[int], random: Random) -> list[int]:
    upper = notes[1:] + random.choices(notes[1:] or notes, k=random.randint(0, 3))
    return [0, *random.sample(upper, len(upper))]


_FIGURES: tuple[Callable[[list[int], Random], list[int]], ...] = (
    lambda notes, _: notes,
    lambda notes, _: notes + notes[-2:0:-1],
    lambda notes, _: [0, *notes[:0:-1]],
    lambda notes, _: [each for note in notes[:-1] for each in (note, notes[-1])] or notes,
    lambda notes, _: notes + notes[1:] * 2,
    _shuffled,
    _shuffled,
)
TEXTURES: tuple[DrawTexture, ...] = (
    *(blocks,) * 5,
    *(broken,) * 3,
    *(bass_and_chord, free) * 2,
    *(strummed, climbing, swept),
)
