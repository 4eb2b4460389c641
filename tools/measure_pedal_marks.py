"""Measure whether the pedal marks of scores help to find their chords.

    python tools/measure_pedal_marks.py FOLDER

The folder holds MusicXML with labels beside it. The scores that have pedal marks are analysed as
they are written, with each note held as the MIDI pedal would hold it, and with each note held until
the pedal lifts.
"""

import argparse
import dataclasses
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import segcrf
from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.musicxml.walk import walk_musicxml
from segcrf._formats.reading.source import load_file
from segcrf._music.pedal import pedalled_ends
from segcrf._music.piece import PEDAL, Piece


def pedal_marks(path: Path, ticks_per_quarter: int) -> Iterator[tuple[int, int, int]]:
    """Yield the start, the end and the part of each stretch under the pedal."""
    file = load_file(path)
    for number, part in enumerate(walk_musicxml(parse_musicxml(file), file.name).parts):
        marks = sorted(
            (round((measure.bar.start_quarter + offset) * ticks_per_quarter), kind != "stop", kind)
            for measure in part.measures
            for element, offset, _, _ in measure.children
            for kind in (mark.get("type") for mark in element.iter("pedal"))
            if kind in ("start", "stop", "change")
        )
        for (start, is_down, _), (end, _, _) in itertools.pairwise(marks):
            if is_down and end > start:
                yield start, end, number


def as_played(piece: Piece) -> Piece:
    return with_ends(
        piece, pedalled_ends(piece, piece.notes["onset_tick"], piece.notes["end_tick"])
    )


def until_lifted(piece: Piece) -> Piece:
    ends = piece.notes["end_tick"].copy()
    for start, end, part in piece.pedals.tolist():
        ends[(piece.notes["part"] == part) & (start < ends) & (ends < end)] = end
    return with_ends(piece, ends)


def with_ends(piece: Piece, ends: np.ndarray) -> Piece:
    notes = piece.notes.copy()
    notes["end_tick"] = ends
    return dataclasses.replace(piece, notes=notes)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the effect of pedal marks.")
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--model", default="general")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    marked = []
    for path in sorted(arguments.folder.glob("*.mxl")):
        if parse_musicxml(load_file(path)).find(".//pedal") is not None:
            each = segcrf.read_annotated(path)
            pedals = np.array(sorted(pedal_marks(path, each.piece.ticks_per_quarter)), dtype=PEDAL)
            marked.append((each, dataclasses.replace(each.piece, pedals=pedals)))
    ways = {"as written": lambda piece: piece, "as played": as_played, "until lifted": until_lifted}
    for name, hear in ways.items():
        pieces = [dataclasses.replace(each, piece=hear(piece)) for each, piece in marked]
        print(name, segcrf.evaluate(arguments.model, pieces), sep="\n")


if __name__ == "__main__":
    main()
