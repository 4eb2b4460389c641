"""Single lines over a chart: basses, tunes and solos."""

from collections.abc import Iterator
from random import Random

from segcrf._learning.arranger import rhythms
from segcrf._learning.arranger.chart import EIGHTH, QUARTER, SIXTEENTH, Change, Chart, Harmony, Note
from segcrf._learning.arranger.voicings import above, nearest
from segcrf._music.chords.spelling import note_fifths, pitch_class

_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)


def scale_under(chart: Chart, change: Change) -> list[int]:
    """Return the scale of the key, or one that suits the chord, bent to hold the chord's tones."""
    harmony = change.harmony
    if chart.key:
        tonic = pitch_class(note_fifths(chart.key.tonic)) + 3 * (chart.key.mode == "minor")
    else:
        steps = {(tone - harmony.root) % 12 for tone in harmony.core}
        mode = 1 if {3, 6} <= steps else -2 if 3 in steps else 5 if 10 in steps else 0
        tonic = harmony.root + mode
    scale = {(tonic + step) % 12 for step in _MAJOR_SCALE}
    for tone in set(harmony.tones) - scale:
        is_flat = (tone - harmony.root) % 12 in (1, 3, 6, 10) or (tone - 1) % 12 in harmony.tones
        scale.discard((tone + (1 if is_flat else -1)) % 12)
    return sorted(scale | set(harmony.tones))


def _stepped(pitch: int, direction: int, classes: list[int] | tuple[int, ...]) -> int:
    """Return the next pitch of these classes, up or down."""
    pitch += direction
    while pitch % 12 not in classes:
        pitch += direction
    return pitch


def riff_bass(chart: Chart, random: Random) -> Iterator[Note]:
    """A pop bass: the chord's bass in one rhythm, with fifths, octaves, fills and approaches."""
    floor, rhythm = random.randint(26, 36), rhythms.any_rhythm(chart, random)
    if random.random() < 0.25:
        rhythm = rhythms.even(chart, 2 * chart.beat, random.choice((1.0, 0.9, 0.5)))
    activity, leading = random.choice((0, 0, 0.15, 0.35, 0.6)), random.choice((0, 0.2, 0.6))
    figure = random.choice(((), (), (), (0, 2), (0, 3), (0, 1, 2, 3), (0, 0, 2, 2), (0, 1, 2, 4)))
    for change, following in chart.pairs():
        harmony, scale = change.harmony, scale_under(chart, change)
        bass, strokes = above(floor, harmony.bass), list(rhythms.strokes_in(change, rhythm))
        choices = _bass_tones(harmony, bass, scale)
        for n, (onset, length) in enumerate(strokes):
            pitch = choices[figure[n % len(figure)]] if figure else bass
            if n and random.random() < activity:
                pitch = random.choice((*choices, choices[2], nearest(bass + 2, scale), bass - 2))
            if n == len(strokes) - 1 and random.random() < leading:
                goal = above(floor, following.harmony.bass)
                last = change.end - random.choice((EIGHTH, chart.beat))
                if last > change.start:
                    classes = scale if random.random() < 0.7 else list(range(12))
                    approach = _stepped(goal, random.choice((-1, -1, 1)), classes)
                    yield Note(max(last, onset), change.end - max(last, onset), approach)
                    length = min(length, last - onset)
            if length > 0:
                yield Note(onset, length, pitch)


def _bass_tones(harmony: Harmony, bass: int, scale: list[int]) -> tuple[int, ...]:
    """Return the bass, its third, fifth, octave and sixth. An inversion keeps to its bass."""
    if harmony.bass != harmony.root:
        return bass, bass, bass, bass + 12, bass
    fifth = above(bass, harmony.fifth)
    third = above(bass, harmony.core[min(1, len(harmony.core) - 1)])
    return bass, third, fifth - 12 * (fifth > 46), bass + 12, _stepped(fifth, 1, scale)


def walking_bass(chart: Chart, random: Random) -> Iterator[Note]:
    """A note on every beat: mostly the bass first, then by step or leap towards the next."""
    pitch, legato = 38, random.choice((1.0, 0.95, 0.85, 0.7))
    loyalty, leaps = random.uniform(0.7, 1.1), random.uniform(0.1, 0.9)
    for change, following in chart.pairs():
        harmony, scale = change.harmony, scale_under(chart, change)
        direction = 1 if pitch < random.randint(32, 46) else -1
        for onset in range(change.start, change.end, chart.beat):
            if onset == change.start or onset % chart.bar == 0:
                is_loyal = random.random() < loyalty - 0.4 * (onset != change.start)
                pitch = nearest(pitch, [harmony.bass] if is_loyal else harmony.core[1:3] or scale)
            elif onset + chart.beat >= change.end and random.random() > leaps / 2:
                goal = nearest(pitch, [following.harmony.bass])
                pitch = goal + random.choice((-1, -1, 1, 1, -2, 2, -5, 7))
            else:
                classes = harmony.core if random.random() < leaps else scale
                pitch = _stepped(pitch, direction, classes) if random.random() < 0.9 else pitch + 1
            pitch += 12 * (pitch < 28) - 12 * (pitch > 53)
            yield Note(onset, int(min(chart.beat, change.end - onset) * legato), pitch)


def tune(chart: Chart, random: Random) -> Iterator[Note]:
    """A sung line: phrases with syncopations, leaning notes, and a love of the pentatonic."""
    lengths = random.choice(((1, 1, 2, 2, 2, 3, 4, 6), (2, 2, 2, 4, 4, 6, 8), (4, 4, 8, 8, 12, 16)))
    centre, loyalty = random.randint(60, 78), random.uniform(0.25, 0.75)
    legato = random.choice((1.0, 0.95, 0.85))
    time, pitch, end = chart.changes[0].start, centre, chart.changes[-1].end
    while time < end:
        length = random.choice(lengths) * SIXTEENTH
        if random.random() < 0.08:
            time += random.randint(1, 8) * EIGHTH
            continue
        change = chart.at(time + min(length // 2 + 1, EIGHTH))  # a long note looks ahead
        pitch += random.choice((0, 0, 1, 2, 2, 2, 3, 4, 7)) * (
            1 if random.gauss(centre, 6) > pitch else -1
        )
        is_loyal = random.random() < loyalty + 0.25 * (length >= QUARTER)
        pitch = nearest(pitch, change.harmony.tones if is_loyal else scale_under(chart, change))
        yield Note(time, int(min(length, end - time) * legato) or 1, pitch)
        time += length


def solo(chart: Chart, random: Random) -> Iterator[Note]:
    """A jazz line: runs and arpeggios up to the thirteenth, chromatic, and at times outside."""
    centre, chromatic = random.randint(56, 74), random.uniform(0.1, 0.35)
    time, pitch, end = chart.changes[0].start, centre, chart.changes[-1].end
    while time < end:
        step = random.choice((EIGHTH,) * 5 + (SIXTEENTH, QUARTER // 3, QUARTER))
        lead, direction = random.choice((0, 0, 0, EIGHTH, QUARTER, -QUARTER)), 1
        outside = random.choice((1, -1, 3, 6)) if random.random() < 0.08 else 0
        for _ in range(random.randint(3, 18)):
            change = chart.at(time + lead)
            scale, luck = scale_under(chart, change), random.random()
            if random.random() < 0.3 or abs(pitch - centre) > 13:
                direction = 1 if random.gauss(centre, 5) > pitch else -1
            classes = change.harmony.tones if luck > 0.7 else scale
            pitch = pitch + direction if luck < chromatic else _stepped(pitch, direction, classes)
            if 0.55 < luck <= 0.7:
                pitch = _stepped(pitch, direction, scale)
            length = step * (1 if random.random() < 0.9 else random.randint(2, 5))
            if time < end:
                yield Note(time, int(min(length, end - time) * 0.92) or 1, pitch + outside)
            time += length
        time += -time % EIGHTH + random.randint(0, 7) * EIGHTH
