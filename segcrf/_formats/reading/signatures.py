"""Find the one key signature of a score whose parts each have their own."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.reading.arrays import key_signature_table

_MOST_ACCIDENTALS = 7


class Signature(NamedTuple):
    """A part's key signature as it is written. `shift` is the part's transposition in fifths."""

    quarter: Fraction
    part: int
    fifths: int
    is_minor: bool = False
    shift: int = 0

    @property
    def sounding_fifths(self) -> int:
        fifths = self.fifths + self.shift
        return fifths if abs(fifths) <= _MOST_ACCIDENTALS else (fifths + 6) % 12 - 6


def signature_table(signatures: Iterable[Signature], ticks_per_quarter: int) -> NDArray[np.void]:
    """Return the changes of the signature that most parts have, at sounding pitch.

    Transposing parts count only if there are no others, since horns and trumpets are written
    without a signature in any key.

    >>> horn, violin = Signature(Fraction(0), 0, 0, shift=-1), Signature(Fraction(0), 1, 2, True)
    >>> signature_table([horn, violin], 480).tolist()
    [(0, 2, True)]
    """
    rows: list[tuple[int, int, bool]] = []
    in_force: dict[int, Signature] = {}
    time = attrgetter("quarter")
    for quarter, changes in groupby(sorted(signatures, key=time), time):
        in_force.update((change.part, change) for change in changes)
        voters = [each for each in in_force.values() if not each.shift] or list(in_force.values())
        fifths = Counter(each.sounding_fifths for each in voters).most_common(1)[0][0]
        is_minor = any(each.is_minor for each in voters if each.sounding_fifths == fifths)
        rows.append((round(quarter * ticks_per_quarter), fifths, is_minor))
    return key_signature_table(rows)
