"""Write the keys and numerals as RomanText.

Readers take every measure to be as long as its time signature says, and fill in the measures that
a file passes over. So a measure of another length gets a signature of its own, and a held chord is
named again wherever that filling would go wrong.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import PurePath

from segcrf import __version__
from segcrf._formats.notation.barring import barred_changes, change_index, measure_index
from segcrf._formats.notation.voices import Measure
from segcrf._formats.reading.measures import Meter
from segcrf._formats.write import Options
from segcrf._formats.writing.changes import Change, key_letter
from segcrf._formats.writing.fields import decimal, printable
from segcrf._music.analysis import Analysis
from segcrf._music.chords.numeral_text import numeral_text

_ENDINGS = "abcdefgh"
_SHORTEST_UNIT = 64


def render(analysis: Analysis, options: Options) -> bytes:
    changes, measures, _ = barred_changes(analysis)
    head = [
        f"Title: {printable(analysis.piece.title or PurePath(analysis.piece.name).name)}",
        f"Analyst: segcrf {__version__}, model {printable(analysis.model_name)}",
    ]
    return "".join(f"{line}\n" for line in (*head, *_body(changes, _whole(measures)))).encode()


def _body(changes: Sequence[Change], measures: Sequence[Measure]) -> Iterator[str]:
    names, meters = _names(measures), [*map(_true_meter, measures)]
    by_measure: defaultdict[int, list[Change]] = defaultdict(list)
    for change in changes:
        by_measure[measure_index(measures, change.quarter)].append(change)
    key = None
    for index, measure in enumerate(measures[: max(by_measure) + 1]):
        own, (signature, beat) = by_measure[index], _signature(measure, meters[index])
        is_new_meter = (
            not index or signature != _signature(measures[index - 1], meters[index - 1])[0]
        )
        if is_new_meter:
            yield from ("", f"Time Signature: {signature}")
        if not own and (is_new_meter or not all(map(str.isdigit, names[index : index + 2]))):
            own = [changes[change_index(changes, measure.start)]._replace(quarter=measure.start)]
        downbeat = measure.start - (measure.missing if meters[index] == measure.meter else 0)
        words = [f"m{names[index]}"]
        for change in own:
            if change.quarter > downbeat:
                words.append(_beat(1 + (change.quarter - downbeat) / beat))
            if change.key != key:
                key = change.key
                words.append(f"{key_letter(key)}:")
            words.append(numeral_text(change.numeral) or "NC")
        if own:
            yield " ".join(words)


def _whole(measures: Sequence[Measure]) -> list[Measure]:
    """Join the two halves of a measure that a repeat sign divides."""
    joined: list[Measure] = []
    for measure in measures:
        if joined and measure.missing and measure.number == joined[-1].number:
            joined[-1] = joined[-1]._replace(end=measure.end)
        else:
            joined.append(measure)
    return joined


def _names(measures: Sequence[Measure]) -> list[str]:
    """Return the printed numbers, with a letter for each that recurs, as in endings."""
    numbers = [measure.number for measure in measures]
    counts = Counter(numbers)
    if max(counts.values()) > len(_ENDINGS) or min(numbers) < 0:
        return [str(index + (not measures[0].missing)) for index in range(len(measures))]
    letters = {number: iter(_ENDINGS) for number, count in counts.items() if count > 1}
    return [f"{n}{next(letters[n])}" if n in letters else str(n) for n in numbers]


def _true_meter(measure: Measure) -> Meter:
    """Return a meter as long as the measure. Only measure 0 is known to readers as a pickup."""
    is_pickup = not measure.start and not measure.number
    length = measure.end - measure.start + measure.missing * is_pickup
    unit = measure.meter.denominator
    while (length * unit / 4).denominator > 1 and unit < _SHORTEST_UNIT:
        unit *= 2
    if abs(length - measure.meter.quarters) < Fraction(4, _SHORTEST_UNIT):
        return measure.meter
    return Meter(max(math.ceil(length * unit / 4), 1), unit)


def _signature(measure: Measure, meter: Meter) -> tuple[str, Fraction]:
    """Return a time signature and its beat in quarters. A slow one has no dotted beats."""
    text, unit = f"{meter.numerator}/{meter.denominator}", Fraction(4, meter.denominator)
    if meter.numerator % 3 or (meter.numerator == 3 and meter.denominator < 8):
        return text, unit
    if meter.numerator > 3 and meter == measure.meter:
        return text, 3 * unit
    return f"slow {text}", unit


def _beat(beat: Fraction) -> str:
    """Thirds have two decimals, by custom."""
    is_exact = beat.denominator.bit_count() == 1
    return f"b{decimal(round(float(beat), 6 if is_exact else 2 if beat.denominator == 3 else 4))}"
