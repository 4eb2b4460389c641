"""Read the chord symbols and numerals of MusicXML: the ``<harmony>`` elements."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from segcrf._formats.labels.evidence import share_in_chords
from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.timeline import Mark, Skipped, between_marks, end_of
from segcrf._formats.musicxml.label_chords import HarmonyReader
from segcrf._formats.musicxml.label_keys import TONICS, Mode, read_mode, whole
from segcrf._formats.musicxml.tree import Element
from segcrf._formats.musicxml.walk import TimedPart, decimal, walk_musicxml
from segcrf._formats.reading.written import transposition
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord, transposed
from segcrf._music.key import Key, key_of
from segcrf._music.piece import Piece


class _Label(NamedTuple):
    quarter: float
    chord: Chord | None
    key: Key | None  # of a numeral


def harmony_reference(root: Element, piece: Piece, name: str) -> AnnotatedPiece:
    """Return `piece` with a score's chords, at sounding pitch, and the keys of its numerals.

    Each chord lasts until the next, in any part. At one time a symbol goes before a numeral, and
    an upper part before a lower. Where a key signature has no mode, the notes decide it.
    """
    parts = walk_musicxml(root, name).parts
    readings = [_reading(parts, piece, name, "major")]
    if readings[0][0].keys:
        readings.append(_reading(parts, piece, name, "minor"))
    annotated, skipped = max(readings, key=lambda each: share_in_chords(piece, each[0].annotations))
    skipped.report(annotated.annotations)
    return annotated


def _reading(
    parts: Sequence[TimedPart], piece: Piece, name: str, unstated_mode: str
) -> tuple[AnnotatedPiece, Skipped]:
    skipped = Skipped(name)
    labels = [label for part in parts for label in _labels(part, unstated_mode, skipped)]
    labels.sort(key=lambda label: (label.chord is None, label.key is not None))
    # Of several at one time the last counts, so the best goes last.
    marks = [Mark(quarter, chord) for quarter, chord, _ in reversed(labels)]
    changes = [KeyChange(quarter, key) for quarter, _, key in reversed(labels) if key]
    end = end_of(piece)
    return AnnotatedPiece(piece, between_marks(marks, end), keys_between(changes, end)), skipped


def _labels(part: TimedPart, unstated_mode: str, skipped: Skipped) -> Iterator[_Label]:
    fifths, reader = 0, HarmonyReader(Mode(0, TONICS[unstated_mode]))
    for measure in part.measures:
        for element, offset, _, divisions in measure.children:
            if element.tag == "attributes":
                fifths = next(map(_transposition, element.iterfind("transpose")), fifths)
                if (signature := element.find("key")) is not None:
                    reader.mode = read_mode(signature, unstated=unstated_mode)
            elif element.tag == "harmony" and element.get("type") != "alternate":
                shift = (decimal(element.findtext("offset")) or 0) / divisions
                chord = skipped.attempt(f"line {element.sourceline}", reader.chord, element)
                quarter = max(float(measure.bar.start_quarter + offset + shift), 0.0)
                key = reader.key and key_of(reader.key._replace(tonic=reader.key.tonic + fifths))
                yield _Label(quarter, chord and transposed(chord, fifths), key)


def _transposition(transpose: Element) -> int:
    steps = None if transpose.find("diatonic") is None else whole(transpose, "diatonic", 99)
    return transposition(whole(transpose, "chromatic", 99), steps).fifths
