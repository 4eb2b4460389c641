"""Read a RomanText analysis, and place its chords on the measures of the score.

A line such as ``m7 V b2.5 C: IV`` gives a measure, then beats, keys and numerals. A line such as
``m9-12 = m1-4`` repeats earlier measures. Variant readings (``m7var1``) are passed over.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.labels.bars import BarFinder, Span, bar_finders
from segcrf._formats.labels.evidence import share_in_chords
from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.timeline import Mark, Skipped, between_marks, end_of
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.roman import MINOR_RULES, parse_roman
from segcrf._music.chords.scales import SHARP, Scale, sharps_in
from segcrf._music.chords.spelling import note_fifths
from segcrf._music.key import key_of
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError, ReadError

_BAR = r"(\d{1,6})([a-h]?)"
_MEASURE = re.compile(rf"m{_BAR}(?:\s+(.*))?")
_COPY = re.compile(rf"m{_BAR}(?:-m?{_BAR})?\s*=\s*m?{_BAR}\b.*")
_VARIANT = re.compile(r"m\d+[a-h]?\s*var")
_HEADER = re.compile(r"([A-Za-z ]+):\s*(.*)")
_BEAT = re.compile(r"b(\d{1,3})((?:\.\d{1,9}){0,3})")
_KEY = re.compile(r"([A-Ga-g])(#{0,2}|[b-]{1,2}):")
_METER = re.compile(r"(?:(slow|fast)\s*)?([1-9]\d{0,2})/([1-9]\d{0,2})")
_NAMED_METERS = {"c": "4/4", "common": "4/4", "cut": "2/2"}
_RULE_NAMES = {"courtesy": "cautionary", "raised": "sharp", "lowered": "flat"}
_BEAT_DIVISIONS = (1, 2, 3, 4, 6, 8, 12, 16)
_FINEST_DIVISION = 48


class _Entry(NamedTuple):
    """A key or a numeral, so many quarters after the place of a measure's first beat."""

    offset_quarter: Fraction
    token: str


def is_romantext(text: str) -> bool:
    """Return whether a line opens as the first measure of an analysis does, with a key."""
    opening = r"^[ \t]*m\d+[a-h]?[ \t]+(\S+[ \t]+){0,3}[A-Ga-g][#b-]*:"
    return re.search(opening, text, re.MULTILINE) is not None


def romantext_reference(
    text: str, piece: Piece, name: str, *, in_full: bool = False
) -> AnnotatedPiece:
    """Return `piece` with the chords and keys of its analysis. A pivot chord takes the new key.

    Where the measures of analysis and score can be matched in several ways, the notes decide.
    With `in_full`, each label that is left out gets a warning of its own.
    """
    counts_eighths = re.search(r"\sb[23]", text) is not None
    readings = []
    for bars in bar_finders(piece, has_endings=re.search(r"m\d+b", text) is not None):
        reader = _Reader(bars, name, Skipped(name, in_full=in_full), counts_eighths=counts_eighths)
        for number, line in enumerate(text.split("\n"), 1):
            reader.read_line(line.strip(), f"line {number}")
        readings.append((between_marks(reader.marks, end_of(piece)), reader))
    annotations, reader = max(readings, key=lambda reading: share_in_chords(piece, reading[0]))
    reader.skipped.report(annotations)
    return AnnotatedPiece(piece, annotations, keys_between(reader.key_changes, end_of(piece)))


class _Reader:
    """Goes through the lines, keeping the meter, the key and what each measure held."""

    def __init__(
        self, bars: BarFinder, name: str, skipped: Skipped, *, counts_eighths: bool
    ) -> None:
        self.marks: list[Mark] = []
        self.key_changes: list[KeyChange] = []
        self.skipped = skipped
        self._name = name
        self._bars = bars
        self._counts_eighths = counts_eighths
        self._beat_quarters: Fraction | None = None
        self._bar_quarters: Fraction | None = None
        self._key: Scale | None = None
        self._rules = ("cautionary", "cautionary")
        self._entries: dict[tuple[int, str], list[_Entry]] = {}
        self._held: list[tuple[int, list[_Entry]]] = []  # each measure's last chord, with its key

    def read_line(self, line: str, place: str) -> None:
        if _VARIANT.match(line):
            return
        if copy := _COPY.fullmatch(line):
            first, letter, last, _, source, source_letter = copy.groups()
            count = min(int(last or first) - int(first) + 1, len(self._bars))
            for step in range(count):
                entries = self._copied(int(source) + step, source_letter, is_first=not step)
                self._add(int(first) + step, letter, entries, place)
        elif measure := _MEASURE.fullmatch(line):
            number, letter = int(measure[1]), measure[2]
            if span := self._find(number, letter, place):
                beat = self._beat_quarters or self._beat_of("", *span.meter)
                self._add(number, letter, list(_entries(measure[3] or "", beat)), place)
        elif header := _HEADER.fullmatch(line):
            self._read_header(header[1].strip().lower(), header[2].strip().lower(), place)
        elif re.match(r"m\d", line):
            self.skipped.add(place, f"{line!r:.40} is not a measure such as m7 V b3 I")

    def _read_header(self, field: str, value: str, place: str) -> None:
        if field == "time signature":
            meter = _METER.fullmatch(_NAMED_METERS.get(value, value))
            self._beat_quarters = (
                self._beat_of(meter[1], int(meter[2]), int(meter[3])) if meter else None
            )
            self._bar_quarters = Fraction(4 * int(meter[2]), int(meter[3])) if meter else None
        elif field in ("sixth minor", "seventh minor"):
            rule = _RULE_NAMES.get(value, value)
            if rule not in MINOR_RULES:
                raise ReadError(
                    f"{self._name}: {place}: {field} is none of {', '.join(MINOR_RULES)}"
                )
            self._rules = (
                (rule, self._rules[1]) if field == "sixth minor" else (self._rules[0], rule)
            )

    def _beat_of(self, pace: str | None, numerator: int, denominator: int) -> Fraction:
        """Return the beat in quarters. A plain 3/8 has one beat unless the analysis counts more."""
        in_one = pace == "fast" or (denominator >= 8 and not self._counts_eighths)
        is_dotted = numerator % 3 == 0 and pace != "slow" and (numerator > 3 or in_one)
        return Fraction(12 if is_dotted else 4, denominator)

    def _copied(self, number: int, letter: str, *, is_first: bool) -> list[_Entry]:
        """Return a measure's entries. The first of a range brings the chord held into it."""
        entries = self._entries.get((number, letter)) or self._entries.get((number, ""), [])
        if not is_first or (entries and entries[0].offset_quarter == 0):
            return entries
        index = bisect_left(self._held, number, key=lambda held: held[0])
        return [*(self._held[index - 1][1] if index else ()), *entries]

    def _find(self, number: int, letter: str, place: str) -> Span | None:
        span = self._bars.find(number, letter)
        if span is None:
            self.skipped.add(place, f"the score has no measure {number}{letter}")
        elif span.end_quarter - span.start_quarter == self._bar_quarters:
            # A short measure with a time signature of its own counts from its start.
            span = span._replace(downbeat_quarter=span.start_quarter)
        return span

    def _add(self, number: int, letter: str, entries: list[_Entry], place: str) -> None:
        self._entries[number, letter] = entries
        if entries:
            follows_key = len(entries) > 1 and _KEY.fullmatch(entries[-2].token) is not None
            last = entries[-2:] if follows_key else entries[-1:]
            self._held.append((number, [_Entry(Fraction(0), token) for _, token in last]))
        span = self._find(number, letter, place) if entries else None
        for offset, token in entries:
            if key := _KEY.fullmatch(token):
                tonic = note_fifths(key[1].upper()) + SHARP * sharps_in(key[2])
                self._key = Scale(tonic, is_minor=key[1].islower())
            elif span is not None and span.downbeat_quarter + offset >= span.end_quarter:
                self.skipped.add(
                    place, f"measure {number}{letter} of the score ends before {token}"
                )
            elif span is not None:
                quarter = max(span.downbeat_quarter + offset, span.start_quarter)
                self.marks.append(
                    Mark(float(quarter), self.skipped.attempt(place, self._chord, token))
                )
                self.key_changes.append(KeyChange(float(quarter), self._key and key_of(self._key)))

    def _chord(self, token: str) -> Chord:
        if token in ("NC", "N.C."):
            return SILENCE
        if self._key is None:
            raise ArgumentError(f"{token!r:.40} comes before any key")
        return parse_roman(token, self._key, minor_rules=self._rules)


def _entries(text: str, beat_quarters: Fraction) -> Iterator[_Entry]:
    offset = Fraction(0)
    for token in re.sub(r"(?<![|:]):(?![|:])", ": ", text).split():
        if beat := _BEAT.fullmatch(token):
            offset = (int(beat[1]) - 1 + _part_of_beat(beat[2])) * beat_quarters
        elif not re.fullmatch(r"[|:]+|\?.*", token):  # repeat signs, phrase ends, other keys
            yield _Entry(offset, token)


def _part_of_beat(decimals: str) -> Fraction:
    """Read the decimals of a beat. A second point divides the step that the first one counts in.

    >>> str(_part_of_beat(".33")), str(_part_of_beat(".66.5")), str(_part_of_beat(".4444"))
    ('1/3', '5/6', '4/9')
    """
    part, step = Fraction(0), Fraction(1)
    for digits in decimals.split(".")[1:]:
        written = Fraction(f"0.{digits}")
        simple = (Fraction(round(written * n), n) for n in _BEAT_DIVISIONS)
        last_place = Fraction(1, 10 ** max(len(digits), 2))
        near = (each for each in simple if abs(each - written) < last_place)
        exact = next(near, written.limit_denominator(_FINEST_DIVISION))
        part, step = part + step * exact, step / exact.denominator
    return part
