"""Add a ``**mxhm`` spine at the right of a Humdrum file, where Verovio sets it over the score."""

import bisect
import itertools
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from segcrf._formats.kern.lines import Lines
from segcrf._formats.kern.walk import Record
from segcrf._formats.musicxml.harmony import KIND_WORDS
from segcrf._formats.writing.changes import Change
from segcrf._music.chords.chord import Chord
from segcrf._support.errors import SegcrfWarning

_TYPE = "**mxhm"
_SYMBOL_TYPES = (_TYPE, "**harte")
_MOST_STEPS = 48  # into which lines without notes may cut the time between two others


def chord_token(chord: Chord) -> str:
    """Return a chord in the words of MusicXML, or as on a lead sheet if they have none for it.

    >>> chord_token(Chord("Bb", "min7", "Ab")), chord_token(Chord("G", "7sus4"))
    ('B- minor-seventh/A-', 'G7sus4')
    """
    if chord.root is None or chord.bass is None:
        return "N.C."
    if chord.degrees or chord.quality not in KIND_WORDS:
        return chord.symbol
    root, bass = (name.replace("b", "-") for name in (chord.root, chord.bass))
    return f"{root} {KIND_WORDS[chord.quality]}" + (f"/{bass}" if bass != root else "")


def has_spine(data: bytes, name: str, changes: Sequence[Change]) -> bool:
    """Return whether the file's last spine already holds exactly these changes."""
    return [(quarter, chord_token(chord)) for quarter, chord in changes] == [
        (record.quarter, record.tokens[-1])
        for record in Lines(data, name).records
        if record.kind == "data" and record.spines[-1].type == _TYPE and record.tokens[-1] != "."
    ]


def without_symbols(data: bytes, name: str) -> bytes:
    """Return the file without its spines of chord symbols. Roman numerals stay."""
    lines = Lines(data, name)
    for record in lines.records:
        kept = [spine.type not in _SYMBOL_TYPES for spine in record.spines]
        if not all(kept) and len(kept) == len(record.tokens):
            lines.keep_fields(record, kept)
    return lines.result()


def with_spine(data: bytes, name: str, changes: Sequence[Change]) -> bytes:
    """Return the file with one more spine, which holds each change on the line of its time."""
    lines = Lines(data, name)
    records = [record for record in lines.records if record.kind != "global"]
    tokens, n_moved = _place(lines, records, changes)
    starts_anew = True
    for record in records:
        token = _TYPE if starts_anew else tokens.get(record.line_number) or _filler(record)
        lines.add_field(record, token)
        starts_anew = token == "*-"
    if n_moved:
        warnings.warn(
            f"{name}: no line can stand at the time of {n_moved} of the chords, so each is on "
            "the line before, unless that has a chord of its own",
            SegcrfWarning,
            stacklevel=2,
        )
    return lines.result()


def _filler(record: Record) -> str:
    """Return what the new spine has on a line without a chord."""
    first = record.tokens[0]
    if record.kind == "interpretation":
        is_shared = first.startswith("*>") or set(record.tokens) == {"*-"}
        return first if is_shared and first.isascii() else "*"
    if record.kind == "barline":
        return first if first.isascii() else "="
    return "!" if record.kind == "comment" else "."


def _place(
    lines: Lines, records: Sequence[Record], changes: Sequence[Change]
) -> tuple[dict[int, str], int]:
    """Return the tokens by line number, and how many are not at their time. Add lines for some."""
    # Grace notes come before the line whose time they share, so the last line at a time counts.
    data = {record.quarter: record for record in records if record.kind == "data"}
    times = sorted(data)
    tokens: dict[int, str] = {}
    between: defaultdict[Fraction, list[Change]] = defaultdict(list)
    for change in changes:
        if change.quarter in data:
            tokens[data[change.quarter].line_number] = chord_token(change.chord)
        else:
            between[times[max(bisect.bisect_left(times, change.quarter) - 1, 0)]].append(change)

    following = {a.line_number: b for a, b in itertools.pairwise(records)}
    n_moved = 0
    for time, homeless in between.items():
        before = data[time]
        after = following[before.line_number]
        if added := list(_null_lines(before, after, homeless)):
            lines.insert_before(after, added)
        else:
            tokens.setdefault(before.line_number, chord_token(homeless[-1].chord))
            n_moved += len(homeless)
    return tokens, n_moved


def _null_lines(before: Record, after: Record, changes: Sequence[Change]) -> Iterator[str]:
    """Yield lines for chords that change under held notes. Such lines share the time evenly."""
    if _is_null(before) or _is_null(after):
        return  # more of them would move the ones that are there
    if not all(before.quarter < change.quarter < after.quarter for change in changes):
        return
    span = after.quarter - before.quarter
    tokens = {(quarter - before.quarter) / span: chord_token(chord) for quarter, chord in changes}
    steps = math.lcm(*(share.denominator for share in tokens))
    for step in range(1, steps) if steps <= _MOST_STEPS else ():
        yield ".\t" * len(before.tokens) + tokens.get(Fraction(step, steps), ".")


def _is_null(record: Record) -> bool:
    pairs = zip(record.tokens, record.spines, strict=False)
    return record.kind == "data" and all(token == "." for token, spine in pairs if spine.has_notes)
