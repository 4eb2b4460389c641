"""What players are given, and what they give back. Times are in ticks."""

import bisect
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import KINDS
from segcrf._music.chords.spelling import degree_fifths, note_fifths, pitch_class
from segcrf._music.key import Key

QUARTER = 480
EIGHTH, SIXTEENTH = QUARTER // 2, QUARTER // 4


class Note(NamedTuple):
    """A key that is struck."""

    onset: int
    length: int
    pitch: int


class Harmony(NamedTuple):
    """A chord as pitch classes."""

    root: int
    bass: int
    core: tuple[int, ...]  # from the root up
    colours: tuple[int, ...]

    @property
    def tones(self) -> tuple[int, ...]:
        return self.core + self.colours

    @property
    def fifth(self) -> int:
        """The fifth of whatever size, or else the root."""
        fifths = (tone for step in (7, 6, 8) if (tone := (self.root + step) % 12) in self.core)
        return next(fifths, self.root)


class Change(NamedTuple):
    """A chord from one time to another."""

    start: int
    end: int
    chord: Chord

    @property
    def harmony(self) -> Harmony:
        return harmony_of(self.chord)


@dataclass(frozen=True)
class Chart:
    """Chords in order, with gaps where nothing is played. Bars start at time 0."""

    changes: Sequence[Change]
    meter: tuple[int, int] = (4, 4)
    key: Key | None = None
    tune: Sequence[Note] = ()  # written music that goes with the chords

    @property
    def bar(self) -> int:
        return 4 * QUARTER * self.meter[0] // self.meter[1]

    @property
    def beat(self) -> int:
        return 3 * EIGHTH if self.meter[1] == 8 else QUARTER

    @functools.cached_property
    def _starts(self) -> list[int]:
        return [change.start for change in self.changes]

    def at(self, time: int) -> Change:
        """Return the last chord that starts by this time, or else the first."""
        return self.changes[max(bisect.bisect_right(self._starts, time) - 1, 0)]

    def pairs(self) -> Iterator[tuple[Change, Change]]:
        """Yield each chord with the next, and the last with itself."""
        return zip(self.changes, [*self.changes[1:], self.changes[-1]], strict=True)


@functools.cache
def harmony_of(chord: Chord) -> Harmony:
    """Return the pitch classes of a chord that has a root."""
    root, bass = note_fifths(chord.root or "C"), note_fifths(chord.bass or "C")
    tones = dict.fromkeys(pitch_class(note_fifths(tone)) for tone in chord.tones)
    own = {pitch_class(root + degree_fifths(degree)) for degree in KINDS[chord.quality].degrees}
    own |= {pitch_class(root + degree_fifths(d)) for d in chord.degrees if d in ("b5", "#5", "b7")}
    core, colours = (tuple(t for t in tones if (t in own) == wanted) for wanted in (True, False))
    return Harmony(pitch_class(root), pitch_class(bass), core, colours)


def chart_of(given: AnnotatedPiece, first_bar: int, n_bars: int) -> Chart | None:
    """Return some bars of an annotated piece as a chart, with its notes as the tune.

    Return None if the meter is unusual or changes there, or if there is no chord.
    """
    piece = given.piece
    measures = piece.measures[first_bar : first_bar + n_bars + 1]
    meter = int(measures["numerator"][0]), int(measures["denominator"][0])
    if meter not in ((2, 4), (3, 4), (4, 4), (2, 2), (6, 8), (12, 8)) or len(measures) < 2:
        return None
    scale, bar = QUARTER / piece.ticks_per_quarter, 4 * QUARTER * meter[0] // meter[1]
    zero = int(measures["start_tick"][0] - measures["missing_ticks"][0]) * scale
    end = bar * (len(measures) - 1)
    if abs(measures["start_tick"][-1] * scale - zero - end) > SIXTEENTH:
        return None

    def placed(ticks: float) -> int:
        return min(max(round((ticks - zero) / EIGHTH) * EIGHTH, 0), end)

    spans = (Change(placed(a * QUARTER), placed(b * QUARTER), c) for a, b, c in given.annotations)
    changes = [change for change in spans if change.start < change.end and change.chord.root]
    onsets = piece.notes["onset_tick"] * scale - zero
    notes = piece.notes[(onsets >= 0) & (onsets < end)][["onset_tick", "end_tick", "pitch"]]
    tune = [
        Note(round(onset * scale - zero), max(round((until - onset) * scale), 1), pitch)
        for onset, until, pitch in notes.tolist()
    ]
    keys = [
        key for a, b, key in given.keys if a * QUARTER <= zero + bar <= zero + end <= b * QUARTER
    ]
    return Chart(changes, meter, keys[0] if keys else None, tune) if changes else None
