"""Choose the pitches of a chord. A voicing is a rising list."""

from collections.abc import Callable, Iterable, Sequence
from random import Random

from segcrf._learning.arranger.chart import Harmony

Voicer = Callable[[Harmony, int, Random], list[int]]  # given the lowest pitch that it may use


def above(floor: int, pitch_class: int) -> int:
    """Return the lowest pitch of this class from `floor` up."""
    return floor + (pitch_class - floor) % 12


def nearest(pitch: int, classes: Iterable[int]) -> int:
    """Return the pitch of one of these classes that is nearest to `pitch`."""
    return min((above(pitch - 6, each) for each in classes), key=lambda other: abs(other - pitch))


def stacked(classes: Iterable[int], floor: int) -> list[int]:
    """Put each pitch class just above the one before."""
    pitches = []
    for each in classes:
        pitches.append(above(floor, each))
        floor = pitches[-1] + 1
    return pitches


def close(harmony: Harmony, floor: int, _: Random) -> list[int]:
    """All tones within an octave, in whichever inversion lies there."""
    return sorted(above(floor, tone) for tone in harmony.tones)


def in_thirds(harmony: Harmony, floor: int, _: Random) -> list[int]:
    """From the root up, as a textbook prints it."""
    return stacked(harmony.tones, floor)


def drop_two(harmony: Harmony, floor: int, random: Random) -> list[int]:
    """A close voicing with its second voice an octave lower."""
    pitches = close(harmony, floor + 8, random)
    pitches[-min(2, len(pitches))] -= 12
    return sorted(pitches)


def scattered(harmony: Harmony, floor: int, random: Random) -> list[int]:
    """Each tone in any of two or three octaves, and some twice."""
    tones = [*harmony.tones, *random.choices(harmony.core, k=random.randint(0, 2))]
    return sorted({above(floor + random.choice((0, 0, 7, 12, 17)), tone) for tone in tones})


def doubled(harmony: Harmony, floor: int, random: Random) -> list[int]:
    """Thick, as a loud pianist's: all tones, and about half of them an octave lower too."""
    upper = close(harmony, floor + random.randint(4, 10), random)
    return sorted({*upper, *(pitch - 12 for pitch in upper if random.random() < 0.55)})


def fretted(harmony: Harmony, floor: int, random: Random) -> list[int]:
    """As on a guitar: the bass, mostly a fifth and an octave, and the other tones above."""
    low = random.choice(((harmony.fifth, harmony.root), (harmony.fifth,), (harmony.root,), ()))
    rest = [tone for tone in harmony.tones if tone not in (harmony.bass, *low)]
    pitches = stacked((harmony.bass, *low), floor)
    pitches += sorted(above(pitches[-1] + 1, tone) for tone in rest)
    while len(pitches) < random.randint(4, 6) and len(harmony.core) > 2:
        pitches.append(min(above(pitches[-1] + 3, tone) for tone in harmony.core))
    return pitches


def over_the_bass(harmony: Harmony, floor: int, _: Random) -> list[int]:
    """Only the tones that the bass does not play."""
    return sorted(above(floor, tone) for tone in harmony.tones if tone != harmony.bass)


def fifths(harmony: Harmony, floor: int, random: Random) -> list[int]:
    """A power chord on the root, or the root over a bass that is another tone."""
    upper = harmony.fifth if harmony.bass == harmony.root else harmony.root
    return stacked((harmony.bass, upper, harmony.bass)[: random.randint(2, 3)], floor)


def shell(harmony: Harmony, floor: int, random: Random) -> list[int]:
    """The third and the seventh, with what is altered, and perhaps the root below."""
    essential = [tone for tone in harmony.tones[1:] if (tone - harmony.root) % 12 != 7]
    tones = essential if len(essential) > 1 else harmony.tones
    low = [above(floor - 10, harmony.bass)] * (random.random() < 0.4)
    return sorted({*low, *(above(floor, tone) for tone in tones)})


def rootless(harmony: Harmony, floor: int, random: Random) -> list[int]:
    """A pianist's left hand: a ninth for the root, and on a dominant a thirteenth for the fifth."""
    steps = {(tone - harmony.root) % 12 for tone in harmony.tones}
    if len(harmony.core) > 3 and 7 in steps:
        is_dominant = {4, 10} <= steps
        if not steps & {1, 2} and not {3, 4} <= steps:
            steps.add(random.choice((2, 2, 2, 1, 3)) if is_dominant else 2)
        if is_dominant and random.random() < 0.7:
            steps = steps - {7} | (set() if steps & {8, 9} else {random.choice((9, 9, 9, 8))})
        steps.discard(0)
    return sorted(above(floor, (harmony.root + step) % 12) for step in steps)


def triad_only(harmony: Harmony, floor: int, _: Random) -> list[int]:
    """The three lowest tones, leaving the rest to others."""
    return sorted(above(floor, tone) for tone in harmony.core[:3])


def upper_structure(harmony: Harmony, floor: int, _: Random) -> list[int]:
    """A seventh or ninth chord without its root, which the bass has."""
    tones = harmony.tones[1:] if len(harmony.tones) > 3 else harmony.tones
    return sorted(above(floor, tone) for tone in tones)


def with_bass(pitches: Sequence[int], bass: int, gap: int) -> list[int]:
    """Put the bass at least `gap` semitones below a voicing; with no gap, only if it must be."""
    if not gap and pitches[0] % 12 == bass:
        return list(pitches)
    return [above(pitches[0] - max(gap, 1) - 11, bass), *pitches]


COMPLETE: tuple[Voicer, ...] = (close, close, in_thirds, drop_two, scattered, doubled, fretted)
