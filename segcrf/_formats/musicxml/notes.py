"""Read the sounding notes of MusicXML."""

from collections.abc import Iterator, Sequence

from segcrf._formats.musicxml.harmonics import with_harmonics
from segcrf._formats.musicxml.heads import Head, written_heads
from segcrf._formats.musicxml.marks import part_programs, score_title, tempo_marks
from segcrf._formats.musicxml.parsers import PARSE_HEADS
from segcrf._formats.musicxml.shorthand import (
    spread_tremolos,
    with_repeats,
    without_tablature_copies,
)
from segcrf._formats.musicxml.staves import key_signatures
from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.musicxml.walk import TimedPart, walk_musicxml
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.reading.written import WrittenNote, WrittenScore, notated_piece
from segcrf._music.piece import Piece
from segcrf._support.defaults import Parser


def read_musicxml(file: ScoreFile, wanted: Wanted, parser: Parser) -> Piece:
    """Return the piece in a MusicXML file."""
    name, root = file.name, parse_musicxml(file)
    timeline = walk_musicxml(root, name)
    chosen = chosen_indices(name, [part.name for part in timeline.parts], wanted)
    parts = [timeline.parts[index] for index in chosen]
    heads = _played([list(written_heads(part, name)) for part in parts])
    PARSE_HEADS[parser]([head for own in heads for head in own], timeline.ticks_per_quarter)
    programs = part_programs(root, timeline)
    score = WrittenScore(
        notes=[
            note
            for number, part in enumerate(parts)
            for note in _sounding_notes(heads[number], part, number, name)
        ],
        ticks_per_quarter=timeline.ticks_per_quarter,
        bars=timeline.bars,
        tempos=tempo_marks(timeline),
        signatures=[
            each for n, part in enumerate(timeline.parts) for each in key_signatures(part, n)
        ],
        part_names=[part.name for part in parts],
        programs=[programs[index] for index in chosen],
        title=score_title(root),
    )
    return notated_piece(name, score)


def _played(parts: list[list[Head]]) -> Sequence[list[Head]]:
    """Leave out ossias and the like, unless they are all there is, as when one is chosen."""
    played = [[head for head in heads if not head.is_aside] for heads in parts]
    return played if any(played) else parts


def _sounding_notes(
    heads: list[Head], part: TimedPart, number: int, name: str
) -> Iterator[WrittenNote]:
    spread_tremolos(heads)
    for head in with_repeats(without_tablature_copies(with_harmonics(heads)), part, name):
        for is_doubling, (semitones, fifths) in enumerate(head.intervals):
            if not is_doubling or 0 <= head.pitch + semitones <= 127:
                yield WrittenNote(
                    head.onset_tick,
                    head.end_tick,
                    head.pitch + semitones,
                    head.fifths + fifths,
                    number,
                    head.voice,
                    head.starts_tie,
                    head.ends_tie,
                )
