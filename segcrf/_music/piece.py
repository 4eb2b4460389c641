"""A piece: what every reader gives and every model takes.

Time is counted in whole ticks from the start of the first measure, even if that is a pickup.
Intervals are half-open. Repeats are not unfolded.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

UNSPELLED = -128

NOTE = np.dtype(
    [
        ("onset_tick", np.int64),
        ("end_tick", np.int64),
        ("pitch", np.int16),  # sounding, as a MIDI number
        ("fifths", np.int8),  # the spelling, on the line of fifths (C is 0), or UNSPELLED
        ("part", np.int16),  # an index into Piece.part_names
    ]
)
MEASURE = np.dtype(
    [
        ("start_tick", np.int64),
        ("number", np.int32),  # as printed
        ("numerator", np.int32),
        ("denominator", np.int32),
        ("missing_ticks", np.int64),  # what a pickup lacks at its front
    ]
)
TEMPO = np.dtype([("start_tick", np.int64), ("quarters_per_minute", np.float64)])
PEDAL = np.dtype([("start_tick", np.int64), ("end_tick", np.int64), ("part", np.int16)])
KEY_SIGNATURE = np.dtype([("start_tick", np.int64), ("fifths", np.int8), ("is_minor", np.bool_)])
NO_PROGRAM = -1


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Piece:
    """The sounding notes of a piece, with its measures and tempo. `segcrf.read` makes one.

    Attributes
    ----------
    name : str
        What messages call the piece: its path, if it has one.
    notes : structured array
        Fields ``onset_tick``, ``end_tick``, ``pitch``, ``fifths`` and ``part``, sorted by onset
        and then pitch. There is at least one note, each lasts, and tied notes are one note.
    ticks_per_quarter : int
    measures : structured array
        Fields ``start_tick``, ``number``, ``numerator``, ``denominator`` and ``missing_ticks``.
        The first starts at 0, and the last one's meter goes on for as long as the notes do.
    tempos : structured array
        Fields ``start_tick`` and ``quarters_per_minute``. The first starts at 0.
    has_meter : bool
        Whether the measures tell where the accents are.
    is_played : bool
        Whether times come from a performance or a sequencer, as in all MIDI, so that nearly equal
        ones count as equal.
    part_names : tuple of str
    title : str
    path : Path or None
        The file that was read.
    pedals : structured array
        Fields ``start_tick``, ``end_tick`` and ``part``: when the sustain pedal of a played part
        is down, sorted by start. The times in `notes` are those of the keys.
    velocities : array of uint8
        The velocity of each of `notes`, from 1 to 127. Empty if the source has none.
    programs : tuple of int
        The General MIDI program of each part, from 0 to 127, or -1 where the source names none.
        May be empty.
    key_signatures : structured array
        Fields ``start_tick``, ``fifths`` (sharps, or minus flats, at sounding pitch) and
        ``is_minor`` (whether the source says so), sorted by start. May be empty.
    content : bytes
        The file itself if it cannot be read again from `path`, as when it came from a pipe.
    """

    name: str
    notes: NDArray[np.void]
    ticks_per_quarter: int
    measures: NDArray[np.void]
    tempos: NDArray[np.void]
    has_meter: bool = True
    is_played: bool = False
    part_names: tuple[str, ...] = ("",)
    title: str = ""
    path: Path | None = None
    pedals: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, dtype=PEDAL))
    velocities: NDArray[np.uint8] = field(default_factory=lambda: np.zeros(0, dtype=np.uint8))
    programs: tuple[int, ...] = ()
    key_signatures: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, KEY_SIGNATURE))
    content: bytes = b""

    def __repr__(self) -> str:
        return f"<Piece {self.name!r}: {len(self.notes)} notes, {len(self.measures)} measures>"
