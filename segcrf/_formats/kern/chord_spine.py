"""Add a spine of labels at the right of a Humdrum file, or take such spines out."""

import bisect
import itertools
import math
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.kern.lines import Lines
from segcrf._formats.kern.walk import Record
from segcrf._support.errors import SegcrfWarning

_MOST_STEPS = 48  # into which lines without notes may cut the time between two others


class Label(NamedTuple):
    """A token at its time, and any interpretation that goes before it."""

    quarter: Fraction
    token: str
    interpretation: str = ""


def has_spine(data: bytes, name: str, type: str, labels: Sequence[Label]) -> bool:
    """Return whether one of the file's spines of this type holds exactly these labels."""
    by_track: defaultdict[int, list[tuple[Fraction, str]]] = defaultdict(list)
    for record in Lines(data, name).records:
        for token, spine in zip(record.tokens, record.spines, strict=False):
            if record.kind == "data" and spine.type == type and token != ".":
                by_track[spine.track].append((record.quarter, token))
    return [label[:2] for label in labels] in by_track.values()


def without_spines(data: bytes, name: str, types: Collection[str]) -> bytes:
    """Return the file without its spines of these types, and the lines that only they needed."""
    lines = Lines(data, name)
    for record in lines.records:
        kept = [spine.type not in types for spine in record.spines]
        if not all(kept) and len(kept) == len(record.tokens):
            rest = set(itertools.compress(record.tokens, kept))
            if rest == {"*"} and set(record.tokens) != rest:
                lines.remove(record)
            else:
                lines.keep_fields(record, kept)
    return lines.result()


def with_spine(data: bytes, name: str, type: str, labels: Sequence[Label]) -> bytes:
    """Return the file with one more spine, which holds each label on the line of its time."""
    lines = Lines(data, name)
    records = [record for record in lines.records if record.kind != "global"]
    placed, n_moved = _place(lines, records, labels)
    starts_anew = True
    for record in records:
        label = placed.get(record.line_number)
        if label:
            lines.insert_before(record, _interpretation_lines(label, record))
        token = type if starts_anew else label.token if label else _filler(record)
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


def _interpretation_lines(label: Label, record: Record) -> list[str]:
    return ["*\t" * len(record.tokens) + label.interpretation] if label.interpretation else []


def _place(
    lines: Lines, records: Sequence[Record], labels: Sequence[Label]
) -> tuple[dict[int, Label], int]:
    """Return the labels by line number, and how many are not at their time. Add lines for some."""
    # Grace notes come before the line whose time they share, so the last line at a time counts.
    data = {record.quarter: record for record in records if record.kind == "data"}
    times = sorted(data)
    placed: dict[int, Label] = {}
    between: defaultdict[Fraction, list[Label]] = defaultdict(list)
    for label in labels:
        if label.quarter in data:
            placed[data[label.quarter].line_number] = label
        else:
            between[times[max(bisect.bisect_left(times, label.quarter) - 1, 0)]].append(label)

    following = {a.line_number: b for a, b in itertools.pairwise(records)}
    n_moved = 0
    for time, homeless in between.items():
        before = data[time]
        after = following[before.line_number]
        if added := list(_null_lines(before, after, homeless)):
            lines.insert_before(after, added)
            continue
        n_moved += len(homeless)
        latest = next((each for each in reversed(homeless) if each.interpretation), homeless[-1])
        moved = homeless[-1]._replace(interpretation=latest.interpretation)
        if placed.setdefault(before.line_number, moved) is not moved:
            # The label is lost, but the key that it opens holds for those after it.
            lines.insert_before(after, _interpretation_lines(moved, before))
    return placed, n_moved


def _null_lines(before: Record, after: Record, labels: Sequence[Label]) -> Iterator[str]:
    """Yield lines for chords that change under held notes. Such lines share the time evenly."""
    if _is_null(before) or _is_null(after):
        return  # more of them would move the ones that are there
    if not all(before.quarter < label.quarter < after.quarter for label in labels):
        return
    span = after.quarter - before.quarter
    by_share = {(label.quarter - before.quarter) / span: label for label in labels}
    steps = math.lcm(*(share.denominator for share in by_share))
    for step in range(1, steps) if steps <= _MOST_STEPS else ():
        label = by_share.get(Fraction(step, steps))
        yield from _interpretation_lines(label, before) if label else ()
        yield ".\t" * len(before.tokens) + (label.token if label else ".")


def _is_null(record: Record) -> bool:
    pairs = zip(record.tokens, record.spines, strict=False)
    return record.kind == "data" and all(token == "." for token, spine in pairs if spine.has_notes)
