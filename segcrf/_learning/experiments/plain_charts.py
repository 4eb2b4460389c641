"""Charts played to the letter, in voicings and textures that the arranger does not have."""

from collections.abc import Callable, Iterator
from random import Random

from segcrf._learning.arranger import progressions
from segcrf._learning.arranger.chart import EIGHTH, QUARTER, SIXTEENTH, Change, Harmony, Note
from segcrf._learning.arranger.recording import Feel, Part, record
from segcrf._learning.arranger.voicings import above, stacked
from segcrf._music.annotated import AnnotatedPiece


def unseen_plain_charts(n_pieces: int, seed: int) -> list[AnnotatedPiece]:
    """Return charts in which every tone sounds and no other does, as MIDI or as scores."""
    random, pieces = Random(f"unseen {seed}"), []
    for _ in range(n_pieces):
        draw = random.choice((progressions.anything, progressions.pop, progressions.jazz))
        chart = progressions.in_any_key(draw(random), random)
        voicing, texture, floor = (
            random.choice(_VOICINGS),
            random.choice(_TEXTURES),
            random.randint(36, 48),
        )
        notes: list[Note] = []
        for change in chart.changes:
            bass = above(floor, change.harmony.bass)
            notes += texture(change, [bass, *sorted(voicing(change.harmony, bass))])
        feel = Feel(random.uniform(70, 140), is_written=random.random() < 0.25)
        pieces.append(record(chart, [Part(notes, 0)], feel, random))
    return pieces


def _both_hands(harmony: Harmony, bass: int) -> set[int]:
    left = {above(bass + 7, tone) for tone in harmony.core}
    return left | {above(bass + 22, tone) for tone in harmony.tones}


def _drop_three(harmony: Harmony, bass: int) -> set[int]:
    pitches = sorted(above(bass + 17, tone) for tone in harmony.tones)
    pitches[max(len(pitches) - 3, 0)] -= 12
    return set(pitches)


def _spread(harmony: Harmony, bass: int) -> set[int]:
    """Every other tone first, which opens thirds into fifths and sixths."""
    return set(stacked(harmony.tones[::2] + harmony.tones[1::2], bass + 1))


def _octaves(harmony: Harmony, bass: int) -> set[int]:
    close = sorted(above(bass + 19, tone) for tone in harmony.tones)
    return {bass + 12, *close, close[0] + 12}


def _figure(strokes: Callable[[list[int]], list[tuple[int, list[int]]]]) -> "_Texture":
    """Repeat strokes, each a length and pitches. A chord too short for them is struck at once."""

    def play(change: Change, pitches: list[int]) -> Iterator[Note]:
        figure, time = strokes(pitches), change.start
        if sum(length for length, _ in figure) > change.end - change.start:
            figure = [(change.end - change.start, pitches)]
        while time < change.end:
            for length, own in figure:
                if time < change.end:
                    yield from (Note(time, min(length, change.end - time), p) for p in own)
                time += length

    return play


def _rolled(change: Change, pitches: list[int]) -> Iterator[Note]:
    """The bass, and then a harp's roll from the top down, over a third of the chord's time."""
    step = min((change.end - change.start) // 3 // len(pitches), SIXTEENTH)
    for n, pitch in enumerate([pitches[0], *pitches[:0:-1]]):
        yield Note(change.start + n * step, change.end - change.start - n * step, pitch)


_Texture = Callable[[Change, list[int]], Iterator[Note]]
_VOICINGS = (_both_hands, _drop_three, _spread, _octaves)
_TEXTURES: tuple[_Texture, ...] = (
    _rolled,
    _figure(lambda all_: [(QUARTER // 3, all_)]),  # triplets
    _figure(
        lambda all_: [(SIXTEENTH, all_[: len(all_) // 2]), (SIXTEENTH, all_[len(all_) // 2 :])]
    ),
    _figure(lambda all_: [(SIXTEENTH, all_[::2]), (SIXTEENTH, all_[1::2])]),
    _figure(lambda all_: [(QUARTER, all_), (EIGHTH, all_[:1]), (EIGHTH, all_[1:])]),
    _figure(lambda all_: [(EIGHTH, [all_[0], all_[-1]]), (EIGHTH, all_[1:-1])]),
    _figure(lambda all_: [(EIGHTH, all_[n : n + 2]) for n in range(0, len(all_), 2)]),
)
