"""Move times onto rhythms that can be written. Those of a score stay as they are."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from segcrf._music.piece import Piece

# Steps to a quarter, and by how many quarters each must fit better than sixteenths to be chosen.
_HANDICAPS = {4: 0.0, 3: 0.045, 6: 0.07, 8: 0.07}
_USUAL_STEPS = 4
_FINEST_WRITTEN = 128  # steps to a quarter


class Grid:
    """Divides each quarter of a piece in the way that fits the onsets in it."""

    def __init__(self, piece: Piece, onset_ticks: NDArray[np.int64]) -> None:
        self._ticks, self._is_played = piece.ticks_per_quarter, piece.is_played
        quarters, phases = np.divmod(np.unique(onset_ticks) / self._ticks, 1)
        used, firsts = np.unique(quarters.astype(np.int64), return_index=True)
        misses = [
            np.maximum.reduceat(abs(phases - np.rint(phases * steps) / steps), firsts) + handicap
            for steps, handicap in _HANDICAPS.items()
        ]
        best = np.array(list(_HANDICAPS))[np.argmin(misses, axis=0)]
        self._steps: dict[int, int] = dict(zip(used.tolist(), best.tolist(), strict=True))

    def quarter(self, tick: int) -> Fraction:
        """Return the time at which `tick` is written."""
        exact = Fraction(tick, self._ticks)
        if not self._is_played and exact.denominator <= _FINEST_WRITTEN:
            return exact
        steps = self._steps.get(int(exact), _USUAL_STEPS)
        return Fraction(round(exact * steps), steps)

    def quarter_after(self, tick: int, earlier: Fraction) -> Fraction:
        """Return the time of `tick`, or the next step if that would not be after `earlier`."""
        quarter = self.quarter(tick)
        if quarter > earlier:
            return quarter
        steps = self._steps.get(int(earlier), _USUAL_STEPS)
        return Fraction(int(earlier * steps) + 1, steps)
