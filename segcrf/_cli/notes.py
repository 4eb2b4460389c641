"""``segcrf notes``: show what was read, as tab-separated values."""

import argparse
import csv
import sys

import numpy as np

from segcrf._cli.reading_options import add_reading_arguments
from segcrf._formats.read import read
from segcrf._music.chords.spelling import note_name
from segcrf._music.piece import UNSPELLED, Piece
from segcrf._music.tempo import seconds_at


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a MusicXML, **kern or MIDI file, or - for stdin"
    )
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    columns = _columns(read(arguments.file, parts=arguments.parts, parser=arguments.parser))
    writer = csv.writer(sys.stdout, delimiter="\t", lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return 0


def _columns(piece: Piece) -> dict[str, list[str]]:
    notes = piece.notes
    onsets, ends = notes["onset_tick"], notes["end_tick"]
    onset_seconds = seconds_at(piece, onsets)
    measures = np.searchsorted(piece.measures["start_tick"], onsets, side="right") - 1
    parts = [_as_text(name) or str(number) for number, name in enumerate(piece.part_names, 1)]
    return {
        "onset_quarter": _decimals((onsets / piece.ticks_per_quarter).tolist()),
        "duration_quarter": _decimals(((ends - onsets) / piece.ticks_per_quarter).tolist()),
        "pitch": [str(pitch) for pitch in notes["pitch"].tolist()],
        "name": [_name(*note) for note in notes[["pitch", "fifths"]].tolist()],
        "measure": [str(number) for number in piece.measures["number"][measures].tolist()],
        "onset_second": _decimals(onset_seconds.tolist()),
        "duration_second": _decimals((seconds_at(piece, ends) - onset_seconds).tolist()),
        "part": [parts[part] for part in notes["part"].tolist()],
    }


def _decimals(values: list[float]) -> list[str]:
    return [f"{value:.6f}".rstrip("0").rstrip(".") for value in values]


def _name(pitch: int, fifths: int) -> str:
    """Return a name such as ``Cb4``, whose octave is that of its letter."""
    if fifths == UNSPELLED:
        fifths = (pitch * 7 + 3) % 12 - 3
    sharps = (fifths + 1) // 7
    return f"{note_name(fifths)}{(pitch - sharps) // 12 - 1}"


def _as_text(name: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
