"""Tell what the letters and the value of a **kern note mean: through partitura, or directly."""

import functools
from fractions import Fraction
from typing import Any

import numpy as np

from segcrf._formats.reading.partitura_import import partitura
from segcrf._formats.reading.written import partitura_pitch, spelled_pitch
from segcrf._support.defaults import Parser


@functools.lru_cache(maxsize=256)
def natural_pitch(letters: str, parser: Parser) -> tuple[int, int]:
    """Return the MIDI number of letters such as ``cc``, and their place on the line of fifths."""
    if parser == "direct":
        octave = 3 + len(letters) if letters.islower() else 4 - len(letters)
        return spelled_pitch(letters[0].upper(), 0, octave)
    return partitura_pitch(_spine_parser().meta_note_line(f"4{letters}"))


@functools.lru_cache(maxsize=256)
def plain_quarters(value: int, dots: int, parser: Parser) -> Fraction:
    """Return the length of a note of which `value` make a whole note, before its dots."""
    if parser == "direct":
        return Fraction(4, value) * (2 - Fraction(1, 2**dots))
    spine = _spine_parser()
    spine.meta_note_line(f"{value}{'.' * dots}r")
    # partitura gives notes to a whole as a float, whose true denominator the dots bound.
    return 4 / Fraction(spine.note_duration_values[0]).limit_denominator(2 ** (dots + 1))


def _spine_parser() -> Any:
    """Return partitura's parser of spines, set up for one token."""
    spine = partitura().io.importkern.SplineParser()
    spine.total_parsed_elements = -1
    spine.note_duration_values = np.ones(1)
    return spine
