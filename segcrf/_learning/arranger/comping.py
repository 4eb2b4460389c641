"""A player who accompanies, with the liberties that do not change a chord."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random

from segcrf._learning.arranger import rhythms
from segcrf._learning.arranger.chart import EIGHTH, QUARTER, Change, Chart, Note
from segcrf._learning.arranger.lines import scale_under
from segcrf._learning.arranger.textures import Texture, struck
from segcrf._learning.arranger.voicings import Voicer, above, nearest, with_bass


def comp(
    chart: Chart,
    texture: Texture,
    voicer: Voicer,
    floor: int,
    random: Random,
    *,
    gap: int | None = None,
) -> list[Note]:
    """Voice each chord and play it. With a `gap`, the bass is added as `with_bass` says."""
    notes: list[Note] = []
    wander = random.choice((0, 0, 2, 5))
    for change in chart.changes:
        harmony = change.harmony
        pitches = voicer(harmony, floor + random.randint(-wander, wander), random)
        pitches = pitches or [above(floor, harmony.root)]
        notes += texture(change, pitches if gap is None else with_bass(pitches, harmony.bass, gap))
    return notes


def jabs(chart: Chart, random: Random) -> Texture:
    """A jazz pianist's rhythm: a stroke or two in each bar, never twice alike."""
    longest = random.choice((EIGHTH, QUARTER, 3 * EIGHTH, chart.bar))

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        strokes = sorted(random.sample(range(0, chart.bar, EIGHTH), random.randint(1, 3)))
        strokes = random.choice((strokes, strokes, [0], [0, 3 * EIGHTH]))
        rhythm = rhythms.Rhythm(chart.bar, strokes, 0.9, longest)
        if random.random() > 0.05:
            yield from struck(rhythm, opens=False)(change, pitches)

    return play


def ornamented(notes: Iterable[Note], chart: Chart, chance: float, random: Random) -> list[Note]:
    """For a moment, move a voice to its neighbour, as a guitarist hammers on a fourth or a sixth.

    The moment is at most a quarter of the chord's time, so the chord is still heard.
    """
    moments = {}
    for change in chart.changes:
        length = min((change.end - change.start) // 4 // EIGHTH, random.randint(1, 2)) * EIGHTH
        if length and random.random() < chance:
            start = random.randrange(change.start, change.end - length + 1, EIGHTH)
            tone = random.choice((*change.harmony.core[:3], *change.harmony.core[1:2]))
            moments[change.start] = start, start + length, tone, random.choice((2, 2, -2))
    result = []
    for note in notes:
        change = chart.at(note.onset)
        start, end, tone, step = moments.get(change.start, (0, 0, -1, 0))
        until = note.onset + note.length
        if note.pitch % 12 != tone or note.pitch < 50 or until <= start or end <= note.onset:
            result.append(note)
            continue
        other = nearest(note.pitch + step, set(scale_under(chart, change)) - {tone})
        cuts = note.onset, max(start, note.onset), min(end, until), until
        pieces = zip(cuts, cuts[1:], (note.pitch, other, note.pitch), strict=False)
        result += [
            Note(onset, stop - onset, pitch) for onset, stop, pitch in pieces if onset < stop
        ]
    return result


def pushed(notes: Iterable[Note], times: Sequence[int], lead: int) -> list[Note]:
    """Play what starts at one of these times a little ahead, and cut short what is in the way."""
    result = []
    for onset, length, pitch in notes:
        end = onset + length
        for time in times:
            if time <= onset < time + lead // 2:
                onset -= lead
            elif onset < time and time - lead < end <= time:
                end = time - lead
        if 0 <= onset < end:
            result.append(Note(onset, end - onset, pitch))
    return result


def with_rests(notes: Iterable[Note], chart: Chart, random: Random) -> list[Note]:
    """Let a player sit out some phrases."""
    phrase = chart.bar * random.choice((1, 2, 4))
    plays = [random.random() < 0.6 for _ in range(chart.changes[-1].end // phrase + 2)]
    return [note for note in notes if plays[note.onset // phrase]]
