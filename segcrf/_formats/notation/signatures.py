"""Choose the key signatures of a new score from the local keys.

As in print, a signature stays through short modulations and through those to close keys.
"""

import itertools
from collections import Counter
from collections.abc import Sequence

from segcrf._formats.notation.barring import change_index
from segcrf._formats.notation.voices import Measure
from segcrf._formats.writing.changes import Change

_LEAST_MEASURES = 8  # in a key that gets a signature of its own
_MOST_ACCIDENTALS = 7


def key_signatures(changes: Sequence[Change], measures: Sequence[Measure]) -> list[int]:
    """Return the sharps, or minus the flats, in force in each measure."""
    middles = ((measure.start + measure.end) / 2 for measure in measures)
    local = [changes[change_index(changes, middle)].key.signature for middle in middles]
    sections: list[list[int]] = [[]]
    home = None  # the first lasting signature of the section
    for signature, group in itertools.groupby(local):
        run = list(group)
        if len(run) >= _LEAST_MEASURES and (home is None or abs(signature - home) > 1):
            sections += [] if home is None else [[]]
            home = signature
        sections[-1] += run
    return [_commonest(section) for section in sections for _ in section]


def _commonest(signatures: Sequence[int]) -> int:
    """A section that ends as it began is in that key, however long it is away."""
    is_closed = signatures[0] == signatures[-1]
    signature = signatures[0] if is_closed else Counter(signatures).most_common(1)[0][0]
    return max(-_MOST_ACCIDENTALS, min(signature, _MOST_ACCIDENTALS))
