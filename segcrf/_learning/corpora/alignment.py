"""Fit a RomanText analysis to another edition, which numbers or repeats its measures otherwise."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from segcrf._formats.labels.evidence import sounding_quarters
from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.timeline import end_of
from segcrf._learning.corpora.misfits import tone_mask
from segcrf._learning.corpora.when_in_rome import plain_analysis
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.piece import Piece
from segcrf._music.spans import indices_at
from segcrf._support.errors import ReadError

_MOST_SHIFT = 16
_CHANCE_FIT = 0.45  # the share of chord tones under a chord from another measure
_GOOD_FIT, _STRETCH = 0.7, 4  # a reading that fits every four measures so well is taken whole
_JUMP_COST = 1.0  # about what two measures gain from having the right chords


def aligned_analysis(text: str, piece: Piece) -> AnnotatedPiece:
    """Give each measure of `piece` the measure of the analysis that belongs to it.

    The analysis is read with the printed numbers, and with measures counted from various starts.
    Viterbi's algorithm picks a reading for each measure, by chord tones and with few jumps.
    """
    edges = np.append(piece.measures["start_tick"] / piece.ticks_per_quarter, np.inf)
    readings, fits = [], []
    for reading in _readings(text, piece):
        readings.append(reading)
        fits.append(_fits(reading, edges))
        if _worst_stretch(fits[-1]) >= _GOOD_FIT:
            return replace(reading, piece=piece)
    if not readings:
        raise ReadError(f"{piece.name}: no label of its analysis can be read")
    path = _best_path(np.array(fits))
    chords, changes = [], []
    for choice, run in groupby(range(len(path)), path.__getitem__):
        measures, reading = list(run), readings[choice]
        start, end = float(edges[measures[0]]), float(edges[measures[-1] + 1])
        chords += [
            Annotation(max(a, start), min(b, end), chord)
            for a, b, chord in reading.annotations
            if a < end and b > start
        ]
        changes += [
            KeyChange(max(a, start), key) for a, b, key in reading.keys if a < end and b > start
        ]
    return AnnotatedPiece(piece, tuple(chords), keys_between(changes, end_of(piece)))


def _readings(text: str, piece: Piece) -> Iterator[AnnotatedPiece]:
    counts = np.cumsum(piece.measures["missing_ticks"] == 0)
    shifts = sorted(range(-_MOST_SHIFT, _MOST_SHIFT + 1), key=abs)
    for numbers in (piece.measures["number"], *(counts + shift for shift in shifts)):
        measures = piece.measures.copy()
        measures["number"] = numbers
        with suppress(ReadError):  # these numbers and the analysis have no measure in common
            yield plain_analysis(text, replace(piece, measures=measures))


def _fits(reading: AnnotatedPiece, edges: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the share of chord tones in each measure. Unlabelled notes fit as by chance."""
    chords = reading.annotations
    cuts = np.union1d(edges[:-1], [end_of(reading.piece), *(t for a in chords for t in a[:2])])
    heard = sounding_quarters(reading.piece, cuts[:-1], cuts[1:])
    masks = np.array([*(tone_mask(a.chord) for a in chords), np.full(12, _CHANCE_FIT)])
    inside = (heard * masks[indices_at(chords, cuts[:-1])]).sum(axis=1)
    measures = np.searchsorted(edges, cuts[:-1], side="right") - 1
    right, total = (np.bincount(measures, x, len(edges) - 1) for x in (inside, heard.sum(axis=1)))
    return np.divide(right, total, out=np.ones(len(total)), where=total > 0)


def _worst_stretch(fits: NDArray[np.float64]) -> float:
    return float(sliding_window_view(fits, min(_STRETCH, len(fits))).mean(axis=1).min())


def _best_path(fits: NDArray[np.float64]) -> Sequence[int]:
    """Return a reading for each measure. Starting with any but the first counts as half a jump."""
    stay = np.arange(len(fits))
    scores, origins = np.where(stay, -_JUMP_COST / 2, 0.0), []
    for column in fits.T:
        jumped = scores.max() - _JUMP_COST
        origins.append(np.where(scores >= jumped, stay, scores.argmax()))
        scores = np.maximum(scores, jumped) + column
    path = [int(scores.argmax())]
    for origin in origins[:0:-1]:
        path.append(int(origin[path[-1]]))
    return path[::-1]
