"""Find the roots that Melisma's preference rules like best.

Roots and notes lie on the line of fifths. A path's score is the sum over its steps of

    compatibility - ornamental dissonance - strong beat - harmonic variance [- spelling]

Variance is the distance of a root from the centre of the roots before it, so it depends on the
whole path. The core keeps the best path for each root and centre (in bins of 0.2), within a beam.
Notes that are not spelled get, at their onset, the spelling that suits each path best.
"""

import numpy as np
from numpy.typing import NDArray

from segcrf import _core
from segcrf._engine.models.melisma.steps import Steps

# What a second of a note earns, by its fifths above the root. Any other note is an ornament.
COMPATIBILITY = {0: 5.0, 1: 3.0, 4: 2.0, -3: 1.0, -2: -3.0, -5: -5.0, -6: -5.0}
RULES = {
    "variance_cost": 3.0,  # for each second and fifth from the centre of the roots
    "spelling_cost": 0.3,  # for each second and squared fifth from the centre of the notes
    "leading_cost": 3.0,  # of a remote sharp that falls, or a remote flat that rises
    "remote_fifths": 4.0,
    "half_life": 2.0,  # the seconds in which a step loses half its weight in the centres
    "beam": 10.0,
}


def find_roots(steps: Steps, allowed: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return each step's root, among the pitch classes that are ``allowed[event]``."""
    intervals = range(min(COMPATIBILITY), max(COMPATIBILITY) + 1)
    search = _core.RootSearch(
        rules={**RULES, "lowest_interval": intervals.start},
        compatibility=np.array([COMPATIBILITY.get(interval, 0.0) for interval in intervals]),
        seconds=steps.seconds,
        change_costs=steps.change_costs,
        allowed=np.ascontiguousarray(allowed[steps.events][:, np.arange(12) * 7 % 12], np.uint8),
        first_notes=steps.first_notes,
        fifths=steps.fifths,
        is_spelled=steps.is_spelled,
        held_from=steps.held_from,
        ornament_costs=steps.ornament_costs,
        leads=steps.leads.astype(np.uint8),
    )
    reach = np.arange(-12, 13) if steps.is_spelled else np.arange(12)
    return search.run((steps.fifths[0] + reach).astype(np.int64)) * 7 % 12
