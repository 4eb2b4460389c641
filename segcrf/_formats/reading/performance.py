"""Make a piece of notes that were played or sequenced, and judge whether they keep its meter."""

import warnings
from collections.abc import Iterable, Sequence
from operator import itemgetter

import numpy as np
from numpy.typing import ArrayLike, NDArray

from segcrf._formats.reading.arrays import NoteRow, key_signature_table, ordered_notes, tempo_table
from segcrf._formats.reading.measures import Meter, regular_measures
from segcrf._music.grid import follows_grid
from segcrf._music.piece import PEDAL, Piece
from segcrf._support.errors import SegcrfWarning

TICKS_PER_SECOND = 9600  # for sources in seconds, which are given 120 quarters a minute
DRUM_CHANNEL = 9
SUSTAIN = 64  # the pedal's controller
PEDAL_DOWN = 64  # its least value that holds notes


def played_piece(
    name: str,
    notes: list[NoteRow] | NDArray[np.void],
    ticks_per_quarter: int,
    *,
    tempos: Iterable[tuple[int, float]] = (),
    meters: Iterable[tuple[int, Meter]] | None = None,
    pedals: Iterable[tuple[int, int, int]] = (),
    part_names: Sequence[str],
    title: str = "",
    velocities: ArrayLike = (),
    programs: Iterable[int] = (),
    key_signatures: Iterable[tuple[int, int, bool]] = (),
) -> Piece:
    """Return the piece. `meters` is None if the source has only seconds, and so claims no grid.

    `velocities` are those of `notes`, and `programs` those of the parts, if the source has any.
    """
    table, order = ordered_notes(name, notes, ticks_per_quarter)
    loudness = np.clip(velocities, 1, 127).astype(np.uint8)
    has_meter = meters is not None and follows_grid(table["onset_tick"], ticks_per_quarter)
    if meters is not None and not has_meter:
        warnings.warn(
            f"{name}: the notes do not follow the file's beat grid, so its meter is not used",
            SegcrfWarning,
            stacklevel=6,
        )
    # Some programs write a time signature a few ticks after its barline.
    step = ticks_per_quarter / 8
    changes = [(round(round(tick / step) * step), meter) for tick, meter in meters or ()]
    return Piece(
        name=name,
        notes=table,
        ticks_per_quarter=ticks_per_quarter,
        measures=regular_measures(changes, int(table["end_tick"].max()), ticks_per_quarter),
        tempos=tempo_table(tempos),
        has_meter=has_meter,
        is_played=True,
        part_names=tuple(part_names),
        title=title,
        pedals=np.array(sorted(pedals), dtype=PEDAL),
        velocities=loudness[order] if len(loudness) else loudness,
        programs=tuple(programs),
        key_signatures=key_signature_table(key_signatures),
    )


def pedal_spans(moves: Iterable[tuple[int, int]], end_tick: int) -> list[tuple[int, int]]:
    """Return when the pedal is down, from its (tick, value) moves.

    >>> pedal_spans([(0, 127), (2, 90), (4, 0), (4, 127)], 9)
    [(0, 4), (4, 9)]
    """
    spans = []
    down = None
    for tick, value in [*sorted(moves, key=itemgetter(0)), (end_tick, 0)]:
        if value >= PEDAL_DOWN and down is None:
            down = tick
        elif value < PEDAL_DOWN and down is not None:
            spans.append((down, tick))
            down = None
    return [(start, end) for start, end in spans if end > start]
