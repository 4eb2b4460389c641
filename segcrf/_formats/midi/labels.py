"""Read a MIDI file in which one track is the answer: block chords, each with its bass lowest."""

import re
import warnings
from collections.abc import Iterator

import numpy as np

from segcrf._formats.labels.evidence import spelling_centre
from segcrf._formats.labels.timeline import Mark, between_marks, end_of
from segcrf._formats.midi.notes import midi_part_names
from segcrf._formats.read import read_file
from segcrf._formats.reading.parts import Parts, chosen_indices, wanted_parts
from segcrf._formats.reading.source import ScoreFile
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.matching import COMMON_SHAPES, RARER_SHAPES, name_pitch_classes
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError, SegcrfWarning

_CHORD_TRACK = re.compile(r"chords?|chord track", re.IGNORECASE)
_POP909_TRACKS = ["piano", "MIDI 01"]
_SLACK_QUARTERS = 1 / 16  # notes struck within this time are one block, and no gap is shorter


def find_chord_track(names: list[str]) -> int | None:
    """Return the index of the part that holds the chords, if there is one."""
    if names == _POP909_TRACKS:
        return 1
    return next((index for index, name in enumerate(names) if _CHORD_TRACK.fullmatch(name)), None)


def read_music(file: ScoreFile, parts: Parts) -> tuple[Piece, int | None]:
    """Return the `parts` of a MIDI file without its chord track, and that track's index."""
    names = midi_part_names(file)
    track = find_chord_track(names)
    if track is None:
        return read_file(file, parts=parts), None
    music = [n + 1 for n in chosen_indices(file.name, names, wanted_parts(parts)) if n != track]
    if not music:
        raise ReadError(f"{file.name}: has no music to read besides its track {names[track]!r}")
    return read_file(file, parts=music), track


def chord_track_annotations(file: ScoreFile, track: int, piece: Piece) -> tuple[Annotation, ...]:
    """Return the chords that a track's blocks make. Before and between them there is no chord."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SegcrfWarning)  # its meter does not matter
        blocks = read_file(file, parts=track + 1)
    return between_marks(_marks(blocks), end_of(piece))


def _marks(blocks: Piece) -> Iterator[Mark]:
    notes, ticks = blocks.notes, blocks.ticks_per_quarter
    centre = spelling_centre(blocks)
    firsts = np.flatnonzero(np.diff(notes["onset_tick"]) > _SLACK_QUARTERS * ticks) + 1
    end = 0.0
    for block in np.split(notes, firsts):
        start = int(block["onset_tick"][0]) / ticks
        if start > end + _SLACK_QUARTERS:
            yield Mark(end, SILENCE)
        yield Mark(start, _name(block["pitch"].tolist(), centre))
        end = int(block["end_tick"].max()) / ticks
    yield Mark(end, None)


def _name(pitches: list[int], centre: int) -> Chord | None:
    """Name a block. Where it has several readings, the lowest note that can be its root is."""
    classes = [pitch % 12 for pitch in sorted(pitches)]
    chords = (
        name_pitch_classes(classes, classes[0], roots=classes, shapes=shapes, centre=centre)
        for shapes in (COMMON_SHAPES, RARER_SHAPES)
    )
    return next(filter(None, chords), None)
