"""Pair the moves of a key whose note-ons and note-offs do not alternate."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence

Move = tuple[int, bool]  # a tick, and whether the key goes down
Span = tuple[int, int]


def repaired_spans(
    moves: Sequence[Move], notes_off_ticks: Sequence[int], end_tick: int
) -> tuple[list[Span], bool]:
    """Return a key's notes, and whether nothing but `end_tick` ends the last of them.

    >>> repaired_spans([(0, True), (4, True), (8, True)], [2, 8], 9)
    ([(0, 2), (4, 8), (8, 9)], True)
    """
    spans: list[Span] = []
    is_unended = False
    for index, stretch in _stretches(moves, notes_off_ticks).items():
        is_last = index == len(notes_off_ticks)
        settled, unsettled = first_on_first_off(without_reversed_notes(stretch))
        rest, is_open = ended_by_restrike(
            unsettled, end_tick if is_last else notes_off_ticks[index]
        )
        spans += settled + rest
        is_unended = is_open and is_last
    return spans, is_unended


def _stretches(
    moves: Sequence[Move], notes_off_ticks: Sequence[int]
) -> Mapping[int, Sequence[Move]]:
    """Group moves by the index of the All Notes Off that follows. An on at its tick comes after."""
    if not notes_off_ticks:
        return {0: moves}
    stretches = defaultdict(list)
    index = 0
    for tick, is_on in moves:
        index = max(index, (bisect_right if is_on else bisect_left)(notes_off_ticks, tick))
        stretches[index].append((tick, is_on))
    return stretches


def without_reversed_notes(moves: Sequence[Move]) -> Sequence[Move]:
    """Drop the notes without length whose off was written first, since their on would hang.

    Where there are more offs than ons, an off before an on is only a precaution.

    >>> without_reversed_notes([(0, False), (0, True), (0, True), (2, False)])
    [(0, True), (2, False)]
    """
    if 2 * sum(is_on for _, is_on in moves) < len(moves):
        return moves
    kept: list[Move] = []
    strays: Counter[int] = Counter()
    n_held = 0
    for tick, is_on in moves:
        if not is_on and not n_held:
            strays[tick] += 1
        elif is_on and strays.get(tick):
            strays[tick] -= 1
        else:
            kept.append((tick, is_on))
            n_held += 1 if is_on else -1
    return kept


def first_on_first_off(moves: Sequence[Move]) -> tuple[list[Span], Sequence[Move]]:
    """Pair one key's moves in order. Return the spans, and the last moves if they lack an off.

    >>> first_on_first_off([(0, True), (2, True), (2, False), (4, False), (5, True)])
    ([(0, 2), (2, 4)], [(5, True)])
    """
    held: deque[int] = deque()
    spans = []
    n_settled_spans = n_settled_moves = 0
    for count, (tick, is_on) in enumerate(moves, 1):
        if is_on:
            held.append(tick)
        elif held:
            spans.append((held.popleft(), tick))
            if not held:
                n_settled_spans, n_settled_moves = len(spans), count
    return spans[:n_settled_spans], moves[n_settled_moves:]


def ended_by_restrike(moves: Sequence[Move], end_tick: int) -> tuple[list[Span], bool]:
    """Pair moves among which an off is missing, so that the loss does not shift later notes.

    A note ends at the key's next move. Also return whether the last had to end at `end_tick`.

    >>> ended_by_restrike([(0, True), (4, True), (5, False), (6, True)], 8)
    ([(0, 4), (4, 5), (6, 8)], True)
    """
    spans = []
    onset = restruck = stray_off = None
    for tick, is_on in moves:
        if is_on and onset is None:
            onset = tick
        elif is_on and onset is not None and tick > onset:
            spans.append((onset, tick))
            onset = restruck = tick
        elif not is_on and onset is None:
            stray_off = tick
        elif not is_on and onset is not None and tick != restruck:
            spans.append((onset, tick))
            onset = None
    if onset is None or onset == stray_off:  # a note without length, written off first
        return spans, False
    return [*spans, (onset, max(onset, end_tick))], True
