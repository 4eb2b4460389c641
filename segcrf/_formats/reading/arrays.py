"""Build the arrays of a piece so that they keep its promises, whatever the source."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.reading import limits
from segcrf._music.piece import KEY_SIGNATURE, NOTE, TEMPO
from segcrf._support.errors import ReadError

DEFAULT_TEMPO = 120.0

NoteRow = tuple[int, int, int, int, int]  # the fields of NOTE


def note_table(
    name: str, rows: list[NoteRow] | NDArray[np.void], ticks_per_quarter: int
) -> NDArray[np.void]:
    """Return the notes that last, in order. Refuse none, too many, and too long a piece."""
    return ordered_notes(name, rows, ticks_per_quarter)[0]


def ordered_notes(
    name: str, rows: list[NoteRow] | NDArray[np.void], ticks_per_quarter: int
) -> tuple[NDArray[np.void], NDArray[np.intp]]:
    """Return the `note_table`, and the index in `rows` of each of its notes."""
    limits.check_count(name, len(rows), limits.MAX_NOTES, "notes")
    notes = np.asarray(rows, dtype=NOTE)
    order = np.lexsort([notes[key] for key in ("part", "end_tick", "pitch", "onset_tick")])
    order = order[(notes["end_tick"] > notes["onset_tick"])[order]]
    if not len(order):
        raise ReadError(f"{name}: has no pitched notes")
    notes = notes.take(order)
    limits.check_length(name, notes["end_tick"].max() / ticks_per_quarter, len(notes))
    return notes, order


def key_signature_table(marks: Iterable[tuple[int, int, bool]]) -> NDArray[np.void]:
    """Return the changes among (tick, fifths, whether minor) marks. The last at a tick counts.

    >>> key_signature_table([(8, 1, False), (0, 0, False), (0, 1, False), (9, 1, True)]).tolist()
    [(0, 1, False), (9, 1, True)]
    """
    changes: list[tuple[int, int, bool]] = []
    for mark in sorted({mark[0]: mark for mark in marks}.values()):
        if not changes or mark[1:] != changes[-1][1:]:
            changes.append(mark)
    return np.array(changes, dtype=KEY_SIGNATURE)


def tempo_table(marks: Iterable[tuple[int, float]]) -> NDArray[np.void]:
    """Return the tempo map of (tick, quarters per minute) marks. The last at a tick counts.

    >>> tempo_table([(8, 60.0), (4, 120.0), (8, 90.0), (9, 0.0)]).tolist()
    [(0, 120.0), (8, 90.0)]
    """
    by_tick = {0: DEFAULT_TEMPO} | {tick: tempo for tick, tempo in marks if is_tempo(tempo)}
    tempos = np.array(sorted(by_tick.items()), dtype=TEMPO)
    return tempos[np.flatnonzero(np.diff(tempos["quarters_per_minute"], prepend=0.0))]


def is_tempo(quarters_per_minute: float) -> bool:
    """Return whether time passes at this tempo. Editors write 0 for a mark without a number."""
    return math.isfinite(quarters_per_minute) and 1e-3 <= quarters_per_minute <= 1e8
