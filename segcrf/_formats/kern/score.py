"""Write a new **kern score, as yet without chords."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from segcrf._formats.notation.sheet import Sheet
from segcrf._formats.notation.voices import Head, Stroke, strokes
from segcrf._formats.writing.fields import decimal, printable
from segcrf._formats.writing.note_spelling import letter_sharps_octave

_SHARPS = ("f#", "c#", "g#", "d#", "a#", "e#", "b#")
_FLATS = ("b-", "e-", "a-", "d-", "g-", "c-", "f-")
_BEAMS = {"begin": "L", "end": "J"}
_TIES = {(False, False): "{}", (False, True): "[{}", (True, True): "{}_", (True, False): "{}]"}

_Row = Sequence[str]


def new_score(sheet: Sheet) -> bytes:
    """Return the file: a spine for each staff from the lowest, split where it has two voices."""
    title = [[f"!!!OTL: {printable(sheet.title)}"]] if sheet.title else []
    rows = [*title, *_opening(sheet), *_body(sheet)]
    return "".join("\t".join(row) + "\n" for row in rows).encode()


def _opening(sheet: Sheet) -> Iterator[_Row]:
    staves = [(n, part, staff) for n, part in enumerate(sheet.parts, 1) for staff in part.staves]
    columns = [
        (
            "**kern",
            f"*part{part_number}",
            f"*staff{staff_number}",
            f'*I"{printable(part.name)}' if part.name else "*",
            f"*clef{staff.clef}",
            _signature(sheet.signatures[0]),
        )
        for staff_number, (part_number, part, staff) in enumerate(staves, 1)
    ]
    yield from (row for row in zip(*reversed(columns), strict=True) if set(row) != {"*"})


def _signature(sharps: int) -> str:
    return f"*k[{''.join(_SHARPS[:sharps] if sharps > 0 else _FLATS[:-sharps])}]"


def _body(sheet: Sheet) -> Iterator[_Row]:
    staves = [staff for part in sheet.parts for staff in part.staves][::-1]
    widths = [1] * len(staves)
    for index, measure in enumerate(sheet.measures):
        if index:
            yield ["=" if measure.missing else f"={measure.number}"] * sum(widths)
            if sheet.signatures[index] != sheet.signatures[index - 1]:
                yield [_signature(sheet.signatures[index])] * sum(widths)
        if not index or measure.meter != sheet.measures[index - 1].meter:
            yield [f"*M{measure.meter.numerator}/{measure.meter.denominator}"] * sum(widths)
        if index in sheet.tempos:
            yield [f"*MM{decimal(sheet.tempos[index])}"] * sum(widths)
        if not index and not measure.missing:
            yield [f"={measure.number}-"] * sum(widths)
        shares = [
            [staff.voices[0][index] or strokes([], measure)]
            + [voice[index] for voice in staff.voices[1:] if voice[index]]
            for staff in staves
        ]
        yield from _splits_and_joins(widths, [len(voices) for voices in shares])
        widths = [len(voices) for voices in shares]
        yield from _notes(shares)
    yield from _splits_and_joins(widths, [1] * len(staves))
    yield ["=="] * len(staves)
    yield ["*-"] * len(staves)


def _splits_and_joins(before: Sequence[int], after: Sequence[int]) -> Iterator[_Row]:
    """Yield a line for each staff whose voices change: joins side by side would make one."""
    for staff, (old, new) in enumerate(zip(before, after, strict=True)):
        if old != new:
            signs = ["*^"] if new > old else ["*v", "*v"]
            yield ["*"] * sum(after[:staff]) + signs + ["*"] * sum(before[staff + 1 :])


def _notes(staves: Sequence[Sequence[Sequence[Stroke]]]) -> Iterator[_Row]:
    """Yield the lines of a measure. The rests of a second voice are not printed."""
    columns = [(voice, "ryy" if n else "r") for voices in staves for n, voice in enumerate(voices)]
    rows: defaultdict[Fraction, list[str]] = defaultdict(lambda: ["."] * len(columns))
    for column, (voice, rest) in enumerate(columns):
        for stroke in voice:
            rows[stroke.value.start][column] = _token(stroke, rest)
    yield from (rows[start] for start in sorted(rows))


def _token(stroke: Stroke, rest: str) -> str:
    to_a_whole = 4 * stroke.value.tuplet / stroke.value.base
    value = "0" if to_a_whole == Fraction(1, 2) else str(to_a_whole).replace("/", "%")
    value += "." * stroke.value.is_dotted
    notes = (_TIES[h.ends_tie, h.starts_tie].format(value + _pitch(h)) for h in stroke.heads)
    return (" ".join(notes) or value + rest) + _BEAMS.get(stroke.beam, "")


def _pitch(head: Head) -> str:
    letter, sharps, octave = letter_sharps_octave(head.pitch, head.fifths)
    letters = letter.lower() * (octave - 3) if octave > 3 else letter * (4 - octave)
    return letters + "#" * sharps + "-" * -sharps
