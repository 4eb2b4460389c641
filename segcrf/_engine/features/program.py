"""Compile templates into the index arrays that the core interprets.

The core knows only *terms*. A term finds a bin for each root and looks it up in a table. Each cell
of a table is a sum of weights, so all templates that need the same bin share one term, and all
qualities that need the same term share its result.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._core import LAYOUT, Program
from segcrf._engine.features.template import BASSES, BIN_NAMES, Template, applies
from segcrf._music.chords.vocabulary import Quality

_Cells = frozenset[tuple[int, int]]  # (bin, weight) for each weight in a table


class _Question(NamedTuple):
    """How a term finds its bin."""

    kind: int
    operands: tuple[int, ...]
    controlled: bool = False


class CompiledTemplates(NamedTuple):
    """A program, and its tables: weight ``weights[i]`` is added to cell ``cells[i]``."""

    program: Program
    cells: NDArray[np.intp]
    weights: NDArray[np.intp]


def compile_templates(
    templates: Sequence[Template], qualities: Sequence[Quality]
) -> CompiledTemplates:
    """Compile templates whose weights are numbered from 0, in order."""
    sums: dict[tuple[int, int], int] = {}
    tables: dict[_Cells, int] = {}
    users: dict[tuple[_Question, int], list[int]] = defaultdict(list)
    for index, quality in enumerate(qualities):
        for question, cells in _terms_of(quality, templates, sums).items():
            users[question, tables.setdefault(frozenset(cells), len(tables))].append(index)

    # A group's key is the qualities that use it. What depends on figuration cannot be shared.
    groups: dict[tuple[int, ...], list[list[int]]] = {(q,): [] for q in range(len(qualities))}
    for (question, table), indices in users.items():
        term = [question.kind, table, *(question.operands * 4)[:4]]
        for key in [(q,) for q in indices] if question.controlled else [tuple(indices)]:
            groups.setdefault(key, []).append(term)
    shared = [
        [g for g, key in enumerate(groups) if q in key and g != q] for q in range(len(qualities))
    ]

    terms, ranges = _lay_out(groups.values())
    program = Program(
        np.reshape(list(sums), (-1, 2)),
        np.reshape(terms, (-1, 6)),
        ranges,
        np.cumsum([0, *map(len, shared)]),
        [group for groups_of_quality in shared for group in groups_of_quality],
        roots_holding(qualities),
    )
    pairs = sorted(
        (table * LAYOUT["table"] + bin_, weight)
        for cells, table in tables.items()
        for bin_, weight in cells
    )
    return CompiledTemplates(program, *np.array(pairs, dtype=np.intp).reshape(-1, 2).T)


def roots_holding(qualities: Sequence[Quality]) -> NDArray[np.uint16]:
    """Return, as bits, the roots whose chord holds one of a set of pitch classes.

    Axis 0 is the set, as bits too, and axis 1 the quality.
    """
    roots = np.zeros((1 << 12, len(qualities)), dtype=np.uint16)
    for pitch_class in range(12):
        own = [_bits((pitch_class - step) % 12 for step in q.intervals) for q in qualities]
        lower_sets = roots[: 1 << pitch_class]
        roots[1 << pitch_class : 2 << pitch_class] = lower_sets | np.array(own, dtype=np.uint16)
    return roots


def _terms_of(
    quality: Quality, templates: Sequence[Template], sums: dict[tuple[int, int], int]
) -> dict[_Question, list[tuple[int, int]]]:
    terms: dict[_Question, list[tuple[int, int]]] = defaultdict(list)
    first_weight = 0
    for template in templates:
        if applies(template, quality):
            question, bins = _question_of(template, quality, sums)
            is_binned = template.test == "share"
            terms[question] += [(bin_, first_weight + bin_ * is_binned) for bin_ in bins]
        first_weight += len(template.weight_names)
    return terms


def _question_of(
    template: Template, quality: Quality, sums: dict[tuple[int, int], int]
) -> tuple[_Question, Iterable[int]]:
    """Return how to find a bin for a template, and the bins in which it fires."""
    statistic = LAYOUT[template.statistic]
    roles = [quality.roles[role] for role in template.roles or quality.roles]
    steps = {step for role in roles for step in role}

    def sum_of(intervals: Iterable[int]) -> int:
        return LAYOUT["first_sum"] + sums.setdefault((statistic, _bits(intervals)), len(sums))

    if template.statistic in BASSES:
        block = statistic + LAYOUT["controlled"] * template.controlled
        bins = steps if template.test == "present" else set(range(13)) - steps
        return _Question(LAYOUT["interval"], (block,), template.controlled), bins
    if template.test in ("complete", "exceeds"):
        kind = LAYOUT["complete" if template.test == "complete" else "greater"]
        return _Question(kind, tuple(map(sum_of, roles))), [1]
    # Figuration is no chord tone and leaves time as it is, so it changes only shares of notes.
    controlled = template.controlled and template.test == "share" and template.statistic != "time"
    total = statistic + LAYOUT["controlled"] * controlled
    every = range(len(BIN_NAMES))
    fired = {"share": every, "present": every[1:], "absent": every[:1]}[template.test]
    return _Question(LAYOUT["ratio"], (sum_of(steps), total), controlled), fired


def _lay_out(groups: Iterable[list[list[int]]]) -> tuple[list[list[int]], list[list[int]]]:
    """Put the groups' terms in one list, ratios first, and return it with each group's range."""
    terms: list[list[int]] = []
    ranges = []
    for group in groups:
        n_ratios = sum(term[0] == LAYOUT["ratio"] for term in group)
        ranges.append([len(terms), len(terms) + n_ratios, len(terms) + len(group)])
        terms += sorted(group, key=lambda term: (term[0] != LAYOUT["ratio"], term))
    return terms, ranges


def _bits(numbers: Iterable[int]) -> int:
    return sum(1 << number for number in set(numbers))
