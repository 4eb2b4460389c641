"""Read one **kern token: find its letters, values and signs, in whatever order they stand."""

import contextlib
import functools
import re
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.kern.parsers import natural_pitch, plain_quarters
from segcrf._formats.reading.measures import Meter, summed_meter
from segcrf._music.chords.spelling import note_fifths
from segcrf._support.defaults import Parser

UNMEASURED = "*MX"

_VALUE = re.compile(r"([0-9]+)(?:%([0-9]+))?")
_LETTERS = re.compile(r"[a-gA-G]+")
_RUN_TOGETHER = re.compile(r"(([a-gA-G])[#n-]*)(?!\2)(?=[a-gA-G])")  # a chord without its blank
_ORNAMENT = re.compile(r"[TtMmWwO]")
_METER = re.compile(r"([0-9+]{1,40})/([0-9]{1,9})(?:%([0-9]{1,9}))?")
_TEMPO = re.compile(r"\*MM([0-9]+(?:\.[0-9]+)?)")
_SIGNATURE = re.compile(r"\*k\[([a-gA-G#n-]{0,40})\]")
_MINOR_KEY = re.compile(r"\*([a-g])([#-]?):(?:aeo)?")
_MAX_LETTERS = 6
_MAX_DIGITS = 9
_MAX_DOTS = 8
_MAX_TOKEN = 2_000


class KernNote(NamedTuple):
    """A note or rest of a token. Grace notes last 0.

    Rests and unpitched notes have no pitch, and neither has an odd one, which makes no sense.
    """

    quarters: Fraction
    pitch: int | None
    fifths: int
    starts_tie: bool
    ends_tie: bool
    is_odd: bool = False


_ODD = KernNote(Fraction(0), None, 0, starts_tie=False, ends_tie=False, is_odd=True)


@functools.lru_cache(maxsize=8192)
def parse_token(token: str, parser: Parser = "direct") -> tuple[KernNote, ...]:
    """Return the notes of a data token. The first one says when the spine goes on.

    A chord note without a value takes that of the note before it, and a chord whose first note
    is a grace note is a grace chord. An odd note still takes its time, if it states one.

    >>> [(str(note.quarters), note.pitch) for note in parse_token("(8.cL e- GzG")]
    [('3/4', 60), ('3/4', 63), ('3/4', None)]
    """
    if len(token) > _MAX_TOKEN:
        return (_ODD,)
    words = [word for word in _RUN_TOGETHER.sub(r"\1 ", token).split() if word != "."]
    values: dict[str, Fraction | None] = {}
    for word in words:
        with contextlib.suppress(ValueError):
            values[word] = duration_quarters(word, parser)
    quarters = next((value for value in values.values() if value is not None), None)
    notes = []
    for word in words:
        quarters = values.get(word) or quarters
        is_grace = "q" in (words[0] + word).lower()
        length = Fraction(0) if is_grace or quarters is None else quarters
        pitch = _pitch(word, parser) if word in values else None
        if pitch is None or (quarters is None and pitch[0] is not None and not is_grace):
            notes.append(_ODD._replace(quarters=length))
        else:
            is_inner = "_" in word
            notes.append(KernNote(length, *pitch, is_inner or "[" in word, is_inner or "]" in word))
    return tuple(notes)


def duration_quarters(word: str, parser: Parser = "direct") -> Fraction | None:
    """Return the length that a word states, or None. Its dots may stand anywhere.

    partitura gets breves and rational values wrong, so they go in as a multiple of a plain one.

    >>> [str(duration_quarters(word)) for word in ("4e.", "00C", "3%2c", "12g", "qc")]
    ['3/2', '16', '8/3', '1/3', 'None']
    """
    match = _VALUE.search(word)
    if match is None:
        return None
    value, multiple, dots = match[1], match[2] or "1", word.count(".")
    if max(len(value), len(multiple)) > _MAX_DIGITS or dots > _MAX_DOTS or not int(multiple):
        raise ValueError(word)
    if not int(value):
        return plain_quarters(1, dots, parser) * (1 << len(value))
    return plain_quarters(int(value), dots, parser) * int(multiple)


def parse_meter(token: str) -> Meter | None:
    """Return the meter of an interpretation such as ``*M6/8`` or ``*M3+2/8``, else None."""
    if not re.match(r"\*M[0-9]", token) or len(token) > _MAX_TOKEN:
        return None
    terms = []
    for beats, unit, multiple in _METER.findall(token):
        times = int(multiple or 1) if int(unit) else 2 ** len(unit)
        total = sum(int(count) for count in beats.split("+") if count) * times
        terms.append((str(total), unit if int(unit) else "1"))
    return summed_meter(terms)


def parse_tempo(token: str) -> float | None:
    """Return the quarters per minute of an interpretation such as ``*MM96``, else None."""
    match = _TEMPO.match(token)
    return float(match[1]) if match else None


def parse_signature(token: str) -> int | None:
    """Return the sharps less the flats of an interpretation such as ``*k[b-e-]``, else None."""
    match = _SIGNATURE.match(token)
    return match[1].count("#") - match[1].count("-") if match else None


def minor_signature(token: str) -> int | None:
    """Return the signature of a minor key such as ``*f#:``, and None for any other token."""
    match = _MINOR_KEY.fullmatch(token)
    return note_fifths(match[1].upper()) + {"#": 7, "-": -7, "": 0}[match[2]] - 3 if match else None


def _pitch(word: str, parser: Parser) -> tuple[int | None, int] | None:
    """Return a word's pitch, if it has one, and its spelling; or None if it is odd."""
    letters = _LETTERS.findall(word)
    is_stroke = "R" in word and not _ORNAMENT.search(word)  # after an ornament, R is its turn
    if not letters or "r" in word or is_stroke:  # letters only place a rest or a drum stroke
        return None, 0
    alter = word.count("#") - word.count("-")
    if letters[1:] or len(set(letters[0])) > 1 or len(letters[0]) > _MAX_LETTERS or abs(alter) > 3:
        return None
    pitch, fifths = natural_pitch(letters[0], parser)
    return (pitch + alter, fifths + 7 * alter) if 0 <= pitch + alter <= 127 else None
