"""Make a partitura score with chord symbols."""

import bisect
import contextlib
import io
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from lxml import etree

from segcrf._formats.musicxml.tree import Element, parse_musicxml
from segcrf._formats.musicxml.values import decimal
from segcrf._formats.musicxml.walk import TimedMeasure, walk_musicxml
from segcrf._formats.musicxml.writer import score_and_changes
from segcrf._formats.reading.partitura_import import partitura, silenced
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.writing.changes import Change
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis
from segcrf._music.chords.chord import Chord


def to_partitura(analysis: Analysis) -> Any:
    """Return the piece's own MusicXML if it has any that partitura loads, or else a new score."""
    original = original_file(analysis.piece, "musicxml")
    if original is not None:
        with contextlib.suppress(Exception):  # partitura has no one family of exceptions
            return _with_symbols(*score_and_changes(analysis, original))
    return _with_symbols(*score_and_changes(analysis, None))


def _with_symbols(file: ScoreFile, changes: Sequence[Change]) -> Any:
    """Load a score and put the symbols, at sounding pitch, into its first part.

    They do not go through the XML, from which partitura takes neither their bass nor their offset.
    """
    root = parse_musicxml(file)
    for measure in root.findall("part/measure"):
        for symbol in measure.findall("harmony"):
            if symbol.find("function") is None:
                measure.remove(symbol)
    measures = walk_musicxml(root, file.name).parts[0].measures
    starts = [measure.bar.start_quarter for measure in measures]
    places = []
    for change in changes:
        index = bisect.bisect_right(starts, change.quarter) - 1
        places.append((index, (change.quarter - starts[index]) * _divisions(measures, index)))
    finer = math.lcm(*(offset.denominator for _, offset in places))
    _refine(root.find("part"), finer)
    with silenced():
        score = partitura().load_musicxml(io.BytesIO(etree.tostring(root)), force_note_ids="keep")
    part = score.parts[0]
    barlines = [measure.start.t for measure in part.measures]
    for change, (index, offset) in zip(changes, places, strict=True):
        part.add(_symbol(change.chord), barlines[index] + int(offset * finer))
    return score


def _divisions(measures: Sequence[TimedMeasure], index: int) -> Fraction:
    """Return the divisions in force at the end of a measure."""
    filled = (measures[n].placed for n in range(index, -1, -1) if measures[n].placed)
    return next((placed[-1][0].divisions for placed in filled), Fraction(1))


def _refine(part: Element | None, factor: int) -> None:
    """Multiply a part's divisions, since partitura has no times between them."""
    for element in () if part is None else part.iter("divisions", "duration", "offset"):
        element.text = str(round((decimal(element.text) or 0) * factor))


def _symbol(chord: Chord) -> Any:
    """Return a chord as partitura holds one: its kind is the printed text, such as ``m7``."""
    if chord.root is None:
        return partitura().score.Harmony(chord.symbol)
    bass = None if chord.bass == chord.root else chord.bass
    kind = chord.symbol.removeprefix(chord.root).removesuffix(f"/{bass}")
    alter = chord.root.count("#") - chord.root.count("b")
    return partitura().score.ChordSymbol(chord.root[0], kind, bass, alter)
