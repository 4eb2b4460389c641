"""Keys that DCML writes as numerals: local keys, and those that a chord is applied to."""

import re

from segcrf._music.chords.scales import NUMERAL, SHARP, Scale, sharps_in, step_of
from segcrf._support.errors import ArgumentError

_STEP = re.compile(rf"([#b]{{0,4}})({NUMERAL})")


def relative_key(numerals: str, key: Scale) -> Scale:
    """Return the key that `numerals` name, read from the right. Minor keys count as natural minor.

    >>> relative_key("iv/bVI", Scale(0, is_minor=False))
    Scale(tonic=-5, is_minor=True)
    """
    for numeral in reversed(numerals.split("/")) if numerals else ():
        step = _STEP.fullmatch(numeral)
        if step is None:
            raise ArgumentError(f"{numerals!r:.40} is not a key such as V or iv/bVI")
        key = Scale(key.note(step_of(step[2])) + SHARP * sharps_in(step[1]), step[2].islower())
    return key
