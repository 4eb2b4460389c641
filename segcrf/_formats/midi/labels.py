"""Read a MIDI file in which one track is the answer: block chords, each with its bass lowest."""

import warnings
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.labels.evidence import spelling_centre
from segcrf._formats.labels.timeline import Mark, between_marks, end_of
from segcrf._formats.midi.answer_track import (
    SLACK_QUARTERS,
    blocks_of,
    find_chord_track,
    looks_like_an_answer,
)
from segcrf._formats.midi.notes import MidiSong
from segcrf._formats.read import with_origin
from segcrf._formats.reading.parts import Parts, chosen_indices, wanted_parts
from segcrf._formats.reading.source import ScoreFile
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.matching import COMMON_SHAPES, RARER_SHAPES, name_pitch_classes
from segcrf._support.defaults import Parser
from segcrf._support.errors import ReadError, SegcrfWarning

_ENOUGH_BLOCKS_TO_JUDGE = 8


def midi_reference(
    file: ScoreFile, parts: Parts = None, parser: Parser = "partitura"
) -> AnnotatedPiece:
    """Return the `parts` of a MIDI file without its chord track, and that track's chords, if any.

    Before and between the track's blocks there is no chord.
    """
    song, wanted = MidiSong(file, parser), wanted_parts(parts)
    track = find_chord_track(song.part_names)
    if track is None:
        return AnnotatedPiece(with_origin(song.piece(wanted), file), ())
    name = song.part_names[track]
    if chosen_indices(file.name, song.part_names, wanted) == [track]:
        raise ReadError(f"{file.name}: has no music to read besides its track {name!r}")
    piece = with_origin(song.piece(wanted, without=[track]), file)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SegcrfWarning)  # its meter does not matter
        answer = song.piece((track + 1,))
    blocks = blocks_of(answer.notes, ticks := answer.ticks_per_quarter)
    if len(blocks) >= _ENOUGH_BLOCKS_TO_JUDGE and not looks_like_an_answer(blocks, ticks):
        warnings.warn(
            f"{file.name}: its track {name!r} is taken as the answer and is not heard, but it looks"
            " like an accompaniment; a .lab beside the file would go before it",
            SegcrfWarning,
            stacklevel=2,
        )
    marks = _marks(blocks, ticks, spelling_centre(answer))
    return AnnotatedPiece(piece, between_marks(marks, end_of(piece)))


def _marks(blocks: Iterable[NDArray[np.void]], ticks: int, centre: int) -> Iterator[Mark]:
    end = 0.0
    for block in blocks:
        start = int(block["onset_tick"][0]) / ticks
        if start > end + SLACK_QUARTERS:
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
