"""Tell a track that gives a song's chords from an accompaniment that is only named like one."""

import re
import warnings
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from segcrf._music.piece import Piece
from segcrf._support.errors import SegcrfWarning

SLACK_QUARTERS = 1 / 16  # notes struck within this time are one block, and no gap is shorter

_CHORD_TRACK = re.compile(r"chords?|chord track", re.IGNORECASE)
_POP909_TRACKS = ("piano", "MIDI 01")
_SHARE_HELD, _SHARE_WHOLE = 0.7, 0.9


class AnswerHeard(SegcrfWarning):
    """A track that seems to be the answer is heard as music."""


def find_chord_track(names: Sequence[str]) -> int | None:
    """Return the index of the part that is named like a track of chords, if there is one."""
    if tuple(names) == _POP909_TRACKS:
        return 1
    return next((index for index, name in enumerate(names) if _CHORD_TRACK.fullmatch(name)), None)


def blocks_of(notes: NDArray[np.void], ticks_per_quarter: int) -> list[NDArray[np.void]]:
    """Split notes into those that are struck together."""
    gaps = np.diff(notes["onset_tick"]) > SLACK_QUARTERS * ticks_per_quarter
    return np.split(notes, np.flatnonzero(gaps) + 1)


def looks_like_an_answer(blocks: Sequence[NDArray[np.void]], ticks_per_quarter: int) -> bool:
    """Return whether blocks are whole chords, each held until the next. A player's have gaps."""
    held = [
        abs(block["end_tick"].min() - following["onset_tick"][0])
        <= SLACK_QUARTERS * ticks_per_quarter
        for block, following in pairwise(blocks)
    ]
    whole = [len(block) >= 3 for block in blocks]
    return sum(held) >= _SHARE_HELD * len(held) and sum(whole) >= _SHARE_WHOLE * len(whole)


def question_answer_track(piece: Piece) -> None:
    """Warn if one of the parts that are heard seems to give the chords of the others."""
    track = find_chord_track(piece.part_names) if piece.is_played else None
    if track is None:
        return
    is_track, ticks = piece.notes["part"] == track, piece.ticks_per_quarter
    others = ",".join(str(part + 1) for part in np.unique(piece.notes["part"][~is_track]))
    if others and looks_like_an_answer(blocks_of(piece.notes[is_track], ticks), ticks):
        warnings.warn(
            f"{piece.name}: its track {piece.part_names[track]!r} looks like the answer, and is"
            f" heard with the rest; --parts {others} (in Python, parts=) leaves it out",
            AnswerHeard,
            stacklevel=4,
        )
