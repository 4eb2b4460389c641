"""Ask the notes for what a label leaves open: a root, a bass, a spelling, a unit of time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_fifths, pitch_class
from segcrf._music.piece import Piece


def tone_classes(chord: Chord) -> list[int]:
    """Return the pitch class of each of the chord's tones."""
    return [pitch_class(note_fifths(tone)) for tone in chord.tones]


def sounding_quarters(piece: Piece, starts: ArrayLike, ends: ArrayLike) -> NDArray[np.float64]:
    """Return how long each pitch class (last axis) sounds between `starts` and `ends`."""
    notes, totals = piece.notes, []
    for wanted in range(12):
        chosen = notes[notes["pitch"] % 12 == wanted]
        ticks = np.concatenate([[0], chosen["onset_tick"], chosen["end_tick"]])
        order = np.argsort(ticks, kind="stable")
        times = ticks[order] / piece.ticks_per_quarter
        voices = np.cumsum(np.repeat([0, 1, -1], [1, len(chosen), len(chosen)])[order])
        heard = np.concatenate([[0.0], np.cumsum(voices[:-1] * np.diff(times))])
        totals.append(
            np.interp(np.asarray(ends, float), times, heard)
            - np.interp(np.asarray(starts, float), times, heard)
        )
    return np.stack(totals, axis=-1)


def share_in_chords(piece: Piece, annotations: Sequence[Annotation]) -> float:
    """Return the share of chord tones in what sounds under each chord, averaged over time.

    A chord under which nothing sounds counts as 0. Stretches without a chord do not count.
    """
    chords = [annotation for annotation in annotations if annotation.chord.root is not None]
    if not chords:
        return 0.0
    starts, ends = np.array([annotation[:2] for annotation in chords]).T
    heard = sounding_quarters(piece, starts, ends)
    inside = [
        row[list(set(tone_classes(a.chord)))].sum() for row, a in zip(heard, chords, strict=True)
    ]
    return float(np.average(inside / np.maximum(heard.sum(axis=1), 1e-9), weights=ends - starts))


def with_heard_bass(chord: Chord, piece: Piece, start_quarter: float, end_quarter: float) -> Chord:
    """Give `chord` as its bass the lowest of its tones that sounds in the stretch."""
    notes, ticks = piece.notes, piece.ticks_per_quarter
    inside = (notes["onset_tick"] < round(end_quarter * ticks)) & (
        notes["end_tick"] > round(start_quarter * ticks)
    )
    names = dict(zip(tone_classes(chord), chord.tones, strict=True))
    pitches = [pitch for pitch in notes["pitch"][inside].tolist() if pitch % 12 in names]
    return replace(chord, bass=names[min(pitches) % 12]) if pitches else chord


def spelling_centre(piece: Piece) -> int:
    """Return the place on the line of fifths around which the piece's pitch classes gather."""
    counts = np.bincount(piece.notes["pitch"] * 7 % 12, minlength=12)
    centres = np.arange(-4, 8)
    distances = (np.arange(12) - centres[:, None] + 6) % 12 - 6
    return int(centres[np.argmin(distances**2 @ counts)])
