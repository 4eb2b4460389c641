"""Read one **kern token: bring it into the strict form that partitura's token parser knows."""

import functools
import re
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from segcrf._formats.reading.measures import Meter, summed_meter
from segcrf._formats.reading.partitura_import import partitura
from segcrf._formats.reading.written import spelled_pitch

_VALUE = re.compile(r"([0-9]+)(?:%([0-9]+))?")
_LETTERS = re.compile(r"[a-gA-G]+")
_RUN_TOGETHER = re.compile(r"(([a-gA-G])[#n-]*)(?!\2)(?=[a-gA-G])")  # a chord without its blank
_ORNAMENT = re.compile(r"[TtMmWwO]")
_METER = re.compile(r"([0-9+]{1,40})/([0-9]{1,9})(?:%([0-9]{1,9}))?")
_TEMPO = re.compile(r"\*MM([0-9]+(?:\.[0-9]+)?)")
_MAX_DIGITS = 9
_MAX_DOTS = 8
_MAX_TOKEN = 2_000


class KernNote(NamedTuple):
    """A note or rest of a token. Rests and unpitched notes have no pitch; grace notes last 0."""

    quarters: Fraction
    pitch: int | None
    fifths: int
    starts_tie: bool
    ends_tie: bool


@functools.lru_cache(maxsize=8192)
def parse_token(token: str) -> tuple[KernNote, ...]:
    """Return the notes of a data token. The first one says when the spine goes on.

    A chord note without a value takes that of the note before it, and a chord whose first note
    is a grace note is a grace chord. Raises ValueError if the token makes no sense.

    >>> [(str(note.quarters), note.pitch) for note in parse_token("(8.cL e-")]
    [('3/4', 60), ('3/4', 63)]
    """
    if len(token) > _MAX_TOKEN:
        raise ValueError(token)
    words = [word for word in _RUN_TOGETHER.sub(r"\1 ", token).split() if word != "."]
    values = [duration_quarters(word) for word in words]
    quarters = next((value for value in values if value is not None), None)
    notes = []
    for word, value in zip(words, values, strict=True):
        quarters = quarters if value is None else value
        is_grace = "q" in (words[0] + word).lower()
        pitch, fifths = _pitch(word)
        if quarters is None and pitch is not None and not is_grace:
            raise ValueError(token)
        length = Fraction(0) if is_grace or quarters is None else quarters
        is_inner = "_" in word
        notes.append(
            KernNote(length, pitch, fifths, is_inner or "[" in word, is_inner or "]" in word)
        )
    return tuple(notes)


def duration_quarters(word: str) -> Fraction | None:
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
        return _plain_quarters(1, dots) * (1 << len(value))
    return _plain_quarters(int(value), dots) * int(multiple)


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


def _pitch(word: str) -> tuple[int | None, int]:
    letters = _LETTERS.findall(word)
    is_stroke = "R" in word and not _ORNAMENT.search(word)  # after an ornament, R is its turn
    if not letters or "r" in word or is_stroke:  # letters only place a rest or a drum stroke
        return None, 0
    alter = word.count("#") - word.count("-")
    if len(letters) > 1 or len(set(letters[0])) > 1 or abs(alter) > 3:
        raise ValueError(word)
    pitch, fifths = _natural_pitch(letters[0])
    return pitch + alter, fifths + 7 * alter


@functools.lru_cache(maxsize=256)
def _natural_pitch(letters: str) -> tuple[int, int]:
    return spelled_pitch(_token_parser().meta_note_line(f"4{letters}"))


@functools.lru_cache(maxsize=256)
def _plain_quarters(value: int, dots: int) -> Fraction:
    parser = _token_parser()
    parser.meta_note_line(f"{value}{'.' * dots}r")
    # partitura gives notes to a whole as a float, whose true denominator the dots bound.
    return 4 / Fraction(parser.note_duration_values[0]).limit_denominator(2 ** (dots + 1))


def _token_parser() -> Any:
    """Return partitura's parser of spines, set up for one token."""
    parser = partitura().io.importkern.SplineParser()
    parser.total_parsed_elements = -1
    parser.note_duration_values = np.ones(1)
    return parser
