"""Have partitura pair note-ons with note-offs, after putting right those it would mispair."""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from segcrf._formats.reading.partitura_import import partitura

Event = tuple[int, Any]  # a tick, and a note-on or note-off of mido's
Move = tuple[int, bool]  # a tick, and whether the key goes down
Span = tuple[int, int]


def paired_notes(events: Sequence[Event], end_tick: int) -> tuple[list[tuple[int, int, int]], int]:
    """Return (onset tick, end tick, pitch) of one part's notes, and how many were never ended.

    partitura keeps one open note for each key of a channel. So where a key's ons and offs do not
    alternate, each of its notes is moved to a made-up channel of its own.
    """
    import mido

    by_key: defaultdict[tuple[int, int], list[Event]] = defaultdict(list)
    for event in events:
        by_key[event[1].channel, event[1].note].append(event)
    repaired: list[Event] = []
    n_unended = 0
    for (_, pitch), strokes in by_key.items():
        ons = [_is_on(message) for _, message in strokes]
        if len(ons) % 2 == 0 and all(ons[::2]) and not any(ons[1::2]):
            repaired += strokes
            continue
        moves = [(tick, is_on) for (tick, _), is_on in zip(strokes, ons, strict=True)]
        spans, unsettled = first_on_first_off(without_reversed_notes(moves))
        last_spans, is_unended = ended_by_restrike(unsettled, end_tick)
        n_unended += is_unended
        for span in spans + last_spans:
            channel = 16 + len(repaired)
            repaired += [
                (tick, mido.Message(kind, skip_checks=True, channel=channel, note=pitch))
                for kind, tick in zip(("note_on", "note_off"), span, strict=True)
            ]
    return _load(sorted(repaired, key=itemgetter(0))), n_unended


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
        elif is_on and strays[tick]:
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


def _is_on(message: Any) -> bool:
    return bool(message.type == "note_on" and message.velocity)


def _load(events: Sequence[Event]) -> list[tuple[int, int, int]]:
    """Hand partitura the notes alone: it would search the whole tempo map for each of them."""
    import mido

    previous = 0
    for tick, message in events:
        if message.time != tick - previous:
            message.time = tick - previous
        previous = tick
    midi = mido.MidiFile(tracks=[[message for _, message in events]])
    return [
        (note["note_on_tick"], note["note_off_tick"], note["midi_pitch"])
        for part in partitura().load_performance_midi(midi).performedparts
        for note in part.notes
    ]
