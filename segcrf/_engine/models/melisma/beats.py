"""Beats at Melisma's five levels, taken from the notated meter and tempo.

Melisma estimates them from the notes. Here level 2 is the notated beat, and levels 1 and 0 divide
it. Above it lie the half bar and the bar or, in a meter without half bars, the bar and two bars.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.meter import bar_positions, measures_and_beats
from segcrf._music.piece import Piece
from segcrf._music.tempo import seconds_at

_UNMETERED_PERIOD = 0.5  # seconds
_PLAYED_SLACK_QUARTERS = 1 / 32


class Beats(NamedTuple):
    """For each of some times, taken as a beat of its own level: what the rules ask about it."""

    periods: NDArray[np.float64]  # the mean seconds to the adjacent beats that are as strong
    following: NDArray[np.float64]  # the tick of the next of those


def beats_at(piece: Piece, ticks: NDArray[np.float64]) -> Beats:
    """Describe the beat at each tick. A time between beats counts as one of level 0.

    Without a meter, every time is an equally good beat, and none follows.
    """
    if not piece.has_meter:
        return Beats(np.full(len(ticks), _UNMETERED_PERIOD), np.full(len(ticks), np.inf))
    whole = np.ceil(ticks - 1e-6).astype(np.int64)
    into_bar, bar, beat = bar_positions(piece, whole)
    has_halves = np.isin(np.rint(bar / beat), (4, 6, 8, 12, 16))
    # A dotted beat is no power of two of a quarter.
    division = beat / np.where(np.frexp(beat / piece.ticks_per_quarter)[0] == 0.75, 3, 2)
    longest = np.where(has_halves, bar, 2 * bar)
    is_second_bar = ~has_halves & (measures_and_beats(piece, whole)[0] % 2 == 0)
    position = into_bar + (ticks - whole) + bar * is_second_bar

    slack = piece.ticks_per_quarter * _PLAYED_SLACK_QUARTERS if piece.is_played else 1e-6
    unit = division / 2
    slacks = np.minimum(slack, unit / 4)
    for longer in (division, beat, longest / 2, longest):
        is_on = np.abs(position - np.rint(position / longer) * longer) <= slacks
        unit = np.where(is_on, longer, unit)
    periods = (seconds_at(piece, ticks + unit) - seconds_at(piece, ticks - unit)) / 2
    return Beats(periods, ticks - position + (np.floor((position + slacks) / unit) + 1) * unit)
