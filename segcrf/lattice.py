"""A semi-Markov CRF over anyone's segment scores.

A path cuts ``n_events`` events into segments of at most ``max_length`` events and labels each. Its
score is the sum of ``scores[start, length - 1, label]`` over its segments and of
``transitions[previous, next]`` over its changes of segment. Its probability is proportional to the
exponential of its score.

- Negative infinity forbids a segment or a transition. A label may follow itself.
- Scores of segments that would pass the last event are never read.
- Segments are half-open: ``start`` is the first event, ``end`` the one after the last.
- Ties are broken from the end of the path: the lowest label first, then the longest segment.
- Scores are taken as float32, without a copy if they are C-contiguous. Totals are float64.
"""

from segcrf._engine.lattice.dense import Lattice, Path

__all__ = ["Lattice", "Path"]
