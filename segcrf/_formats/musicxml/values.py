"""Read the numbers and note types in the text of MusicXML's elements."""

import functools
import re
from fractions import Fraction

_DECIMAL = re.compile(r"[+-]?([0-9]{1,12}(\.[0-9]{0,20})?|\.[0-9]{1,20})")
_TYPES = (
    *("maxima", "long", "breve", "whole", "half", "quarter", "eighth"),
    *("16th", "32nd", "64th", "128th", "256th", "512th", "1024th"),
)
_TYPE_QUARTERS = {kind: Fraction(32, 2**halvings) for halvings, kind in enumerate(_TYPES)}


@functools.lru_cache(maxsize=1024)
def decimal(text: str | None) -> Fraction | None:
    """Return the exact value of an ``xs:decimal``, or None if `text` is not one."""
    match = _DECIMAL.fullmatch((text or "").strip())
    return Fraction(match[0]) if match else None


def whole(text: str | None) -> int | None:
    """Return the whole number nearest to an ``xs:decimal``, or None if `text` is not one."""
    value = decimal(text)
    return None if value is None else round(value)


def type_quarters(kind: str | None, dots: int) -> Fraction | None:
    """Return the length of a note type such as ``eighth``, or None if there is no such type."""
    quarters = _TYPE_QUARTERS.get((kind or "").strip())
    return None if quarters is None else quarters * (2 - Fraction(1, 2 ** min(dots, 8)))
