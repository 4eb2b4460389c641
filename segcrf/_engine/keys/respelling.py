"""Spell chords by their key, where the notes are only pitch numbers."""

import dataclasses
import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from segcrf._music.chords.chord import Chord, transposed
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS, KINDS
from segcrf._music.chords.spelling import nearest_spelling, note_fifths, note_name, pitch_class
from segcrf._music.key import Key

_FLATTEST, _SHARPEST = note_fifths("Cb"), note_fifths("A#")


def respelled(
    rows: NDArray[np.void],
    chords: Sequence[Chord],
    keys: Sequence[Key],
    key_of_row: NDArray[np.int64],
) -> tuple[NDArray[np.void], list[Chord]]:
    """Return the rows and chords, each row spelled in ``keys[key_of_row]`` unless that is -1."""
    indices = np.column_stack([rows["chord"], rows["alternatives"]])
    is_free = (indices >= 0) & (key_of_row[:, None] >= 0)
    pairs, inverse = np.unique(
        (key_of_row[:, None] * len(chords) + indices)[is_free], return_inverse=True
    )
    places = {chord: index for index, chord in enumerate(chords)}
    listed, found = list(chords), []
    for pair in pairs.tolist():
        chord = spelled_in(chords[pair % len(chords)], keys[pair // len(chords)])
        found.append(places.setdefault(chord, len(listed)))
        if found[-1] == len(listed):
            listed.append(chord)
    indices[is_free] = np.array(found, dtype=indices.dtype)[inverse]
    rows = rows.copy()
    rows["chord"], rows["alternatives"] = indices[:, 0], indices[:, 1:]
    return rows, listed


@functools.lru_cache(maxsize=1 << 14)
def spelled_in(chord: Chord, key: Key) -> Chord:
    """Return the chord as it is written in a key. No root lies beyond C-flat or A-sharp.

    >>> str(spelled_in(Chord("F#", "min"), Key("Db", "major")))
    'Gbm'
    """
    if chord.root is None or chord.bass is None:
        return chord
    tonic, own = note_fifths(key.tonic), note_fifths(chord.root)
    flattest = tonic + _flattest_degree(chord, key.mode == "minor")
    root = _readable(flattest + (own - flattest) % 12)
    chord = transposed(chord, root - own)
    if chord.bass is None or chord.bass in chord.tones:
        return chord
    # A foreign bass lies between the chord and the key's own notes.
    centre = (root + 1 + tonic + (0.5 if key.mode == "minor" else 2)) / 2
    bass = nearest_spelling(pitch_class(note_fifths(chord.bass)), centre)
    return dataclasses.replace(chord, bass=note_name(_readable(bass)))


def _flattest_degree(chord: Chord, is_minor: bool) -> int:
    """Return the first of the 12 roots that such a chord has, in fifths from the tonic."""
    degrees = KINDS[chord.quality].degrees
    if chord.quality in AUGMENTED_SIXTHS:
        return -7
    if "b5" in degrees:  # on a leading tone, and so sharpened
        return -3 if is_minor else -1
    if "b3" in degrees:
        return -5 if is_minor else -3
    return -6 if is_minor else -5


def _readable(note: int) -> int:
    while not _FLATTEST <= note <= _SHARPEST:
        note += 12 if note < _FLATTEST else -12
    return note
