"""Name a label over a stretch of events as a musician would: its exact kind, bass and spelling."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.chords.building import chord_from_degrees
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.kinds import COLOURS, KINDS
from segcrf._music.chords.spelling import (
    degree_fifths,
    degree_name,
    nearest_spelling,
    note_name,
    pitch_class,
)
from segcrf._music.chords.vocabulary import Quality, Vocabulary
from segcrf._music.events import Events
from segcrf._music.piece import UNSPELLED

_Indices = NDArray[np.int64]
_NO_PITCH = 1 << 10
_SHARP_ELEVENTH, _FLAT_FIFTH = 1 << 6, 1 << 12  # one pitch, with the perfect fifth and without
_KEY_REACH = 12  # segments on each side that say which key a stretch of MIDI is in


class _Table(NamedTuple):
    """The shapes that a vocabulary's qualities stand for. A shape is a chord on C."""

    shapes: list[Chord]
    options: _Indices  # [quality, option] its shapes
    degrees: _Indices  # [shape, tone] in fifths from the root
    centres: NDArray[np.float64]  # [shape] the mean of its degrees
    members: NDArray[np.bool_]  # [shape, root, pitch class] whether that is a chord tone


class Namer:
    """Names chords over the stretches between consecutive `bounds`, which are events."""

    def __init__(self, events: Events, bounds: _Indices, vocabulary: Vocabulary) -> None:
        shape = (len(bounds) - 1, 12)
        stretch = np.repeat(np.arange(shape[0]), np.diff(bounds))[events.entry_events]
        pitches = events.pitches[events.entry_notes]
        cells = stretch * 12 + pitches % 12
        # For each stretch and pitch class: its time, its lowest pitch, and that note's spelling.
        times = np.bincount(cells, events.lengths[events.entry_events], shape[0] * 12)
        self._times = times.reshape(shape)
        lowest = np.full(times.shape, _NO_PITCH, dtype=pitches.dtype)
        np.minimum.at(lowest, cells, pitches)
        self._lowest = lowest.reshape(shape)
        is_lowest = pitches == lowest[cells]
        spellings = np.full(times.shape, UNSPELLED, dtype=np.int8)
        lowest_notes = events.entry_notes[is_lowest]
        spellings[cells[is_lowest]] = events.piece.notes["fifths"][lowest_notes]
        self._spellings = spellings.reshape(shape)
        self._centres = _key_centres(self._times)
        self._table = _table_of(vocabulary.qualities)

    def name(
        self,
        stretches: _Indices,
        labels: _Indices,
        basses: _Indices,
        colours: _Indices | None = None,
    ) -> tuple[_Indices, list[Chord]]:
        """Name each label over its stretch, with a bass pitch class, or -1 to let the notes say.

        `colours` holds, as bits, the pitch classes that extend each chord. Return an index for
        each into the list of different chords, whose first is no chord.
        """
        table, indices = self._table, np.zeros(len(labels), dtype=np.int64)
        chosen = np.flatnonzero(labels // 12 < len(table.options))
        at, roots = stretches[chosen], labels[chosen] % 12
        options = table.options[labels[chosen] // 12]
        members = table.members[options, roots[:, None]]
        best = np.argmax(np.einsum("nop,np->no", members, self._times[at]), axis=1)
        shapes = options[np.arange(len(at)), best]
        root, bass = self._spell(at, roots, shapes, basses[chosen])
        added = 0 if colours is None else (colours[chosen] * 0x1001 >> roots) & 0xFFF
        has_fifth = self._times[at, (roots + 7) % 12] > 0
        added = np.where((added == _SHARP_ELEVENTH) & ~has_fifth, _FLAT_FIFTH, added)
        keys = added << 32 | shapes << 20 | (root + 512) << 10 | bass + 512
        different, inverse = np.unique(keys, return_inverse=True)
        indices[chosen] = 1 + inverse
        return indices, [SILENCE] + [
            _chord(
                _coloured(table.shapes[key >> 20 & 0xFFF], key >> 32),
                (key >> 10) % 1024 - 512,
                key % 1024 - 512,
            )
            for key in different.tolist()
        ]

    def _spell(
        self, at: _Indices, roots: _Indices, shapes: _Indices, basses: _Indices
    ) -> tuple[_Indices, _Indices]:
        """Return each root and bass on the line of fifths."""
        degrees, rows = self._table.degrees[shapes], np.arange(len(at))
        classes = (roots[:, None] + degrees * 7) % 12
        written = self._spellings[at[:, None], classes].astype(np.int64)
        witness = np.argmax(written != UNSPELLED, axis=1)  # the root itself, if it is written
        guess = _nearest(roots, np.clip(self._centres[at] - self._table.centres[shapes], -1.5, 7.5))
        is_written = written[rows, witness] != UNSPELLED
        root = np.where(is_written, written[rows, witness] - degrees[rows, witness], guess)

        lowest_tone = classes[rows, np.argmin(self._lowest[at[:, None], classes], axis=1)]
        basses = np.where(basses >= 0, basses, lowest_tone)
        is_bass = classes == basses[:, None]
        as_tone = root + degrees[rows, np.argmax(is_bass, axis=1)]
        bass = np.where(is_bass.any(axis=1), as_tone, _nearest(basses, root + 0.5))
        written_bass = self._spellings[at, basses]
        return root, np.where((written_bass != UNSPELLED) & (basses != roots), written_bass, bass)


def _key_centres(times: NDArray[np.number]) -> NDArray[np.float64]:
    """Return where each stretch's surroundings lie on the line of fifths: 2 in C major.

    The notes give a direction on the circle. Of its turns, take the one nearest to the piece's
    own, unless that needs more than seven sharps or flats.
    """
    shares = times / np.maximum(times.sum(axis=1, keepdims=True), 1)
    arrows = shares @ np.exp(2j * np.pi * (np.arange(12) * 7 % 12) / 12)
    around = np.convolve(arrows, np.ones(2 * _KEY_REACH + 1))[_KEY_REACH:-_KEY_REACH]
    whole = (np.angle(arrows.sum()) * 6 / np.pi + 4.2) % 12 - 4.2
    local = whole + (np.angle(around) * 6 / np.pi - whole + 6) % 12 - 6
    return np.asarray(local + 12 * (local < -5) - 12 * (local > 9), dtype=np.float64)


def _nearest(classes: _Indices, centres: NDArray[np.floating]) -> _Indices:
    fifths = classes * 7 % 12
    return np.asarray(fifths + 12 * ((centres - fifths + 6) // 12), dtype=np.int64)


@functools.lru_cache(maxsize=16)
def _table_of(qualities: tuple[Quality, ...]) -> _Table:
    by_quality = [_shapes(quality) for quality in qualities]
    shapes = list(dict.fromkeys(shape for each in by_quality for shape in each))
    degrees = [_degrees(shape) for shape in shapes]
    members = np.zeros((len(shapes), 12, 12), dtype=bool)
    for index, own in enumerate(degrees):
        for degree in own:
            members[index, np.arange(12), (np.arange(12) + 7 * degree) % 12] = True
    options = [[shapes.index(shape) for shape in each] for each in by_quality]
    centres = np.array([np.mean(own) for own in degrees])
    return _Table(shapes, _padded(options), _padded(degrees), centres, members)


def _padded(rows: list[list[int]]) -> _Indices:
    """Fill up short rows with their first item."""
    width = max(map(len, rows))
    return np.array([row + row[:1] * (width - len(row)) for row in rows], dtype=np.int64)


def _degrees(shape: Chord) -> list[int]:
    """Return the intervals of a chord's tones in fifths, the root first."""
    listed = (*KINDS[shape.quality].degrees, *shape.degrees)
    return [degree_fifths(d) for d in listed if d[0] != "*" and f"*{d}" not in listed]


def _shapes(quality: Quality) -> tuple[Chord, ...]:
    """Return the chords on C that a quality stands for."""
    if quality.kinds:
        return tuple(Chord("C", kind) for kind in quality.kinds)
    tones = {k: {pitch_class(degree_fifths(d)): d for d in KINDS[k].degrees} for k in KINDS}
    wanted = set(quality.intervals)
    rooted = [kind for kind in KINDS if KINDS[kind].harte]
    kind = min(rooted, key=lambda k: (len(set(tones[k]) - wanted), len(wanted - set(tones[k]))))
    added = [degree_name(nearest_spelling(s, 0.5)) for s in sorted(wanted - set(tones[kind]))]
    omitted = [f"*{degree}" for step, degree in tones[kind].items() if step not in wanted]
    return (Chord("C", kind, degrees=(*added, *omitted)),)


@functools.lru_cache(maxsize=16)
def possible_colours(vocabulary: Vocabulary) -> _Indices:
    """Return, as bits, the pitch classes that can extend each label, no chord included."""
    bits = np.zeros(vocabulary.no_chord + 1, dtype=np.int64)
    for index, quality in enumerate(vocabulary.qualities):
        for step in {step for kind in quality.kinds for step in COLOURS.get(kind, ())}:
            bits[12 * index : 12 * index + 12] |= 1 << (np.arange(12) + step) % 12
    return bits


@functools.cache
def _coloured(shape: Chord, steps: int) -> Chord:
    """Add to a shape the tones that it can take among `steps`, which are bits."""
    known, own = COLOURS.get(shape.quality, {}), set(KINDS[shape.quality].degrees)
    if steps == _FLAT_FIFTH and 6 in known:
        return chord_from_degrees("C", own - {"5"} | {"b5"})
    added = [degree for step, degree in known.items() if steps >> step & 1]
    return chord_from_degrees("C", [*own, *added]) if added else shape


@functools.cache
def _chord(shape: Chord, root: int, bass: int) -> Chord:
    return Chord(note_name(root), shape.quality, note_name(bass), shape.degrees)
