"""Put chord symbols into a MusicXML document, each once, above the top staff."""

import bisect
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.musicxml.harmony import harmony_xml
from segcrf._formats.musicxml.splice import Splicer
from segcrf._formats.musicxml.tree import Element, parse_musicxml
from segcrf._formats.musicxml.walk import Child, TimedMeasure, Timeline, decimal, walk_musicxml
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.reading.written import transposition
from segcrf._formats.writing.changes import Change
from segcrf._music.chords.chord import transposed
from segcrf._support.errors import SegcrfWarning

_FINEST_TIME = 4096  # steps to a quarter; an offset such as 0.3333333333 stands for a third


class _Host(NamedTuple):
    """The top measure of a bar, with what is in force at its start."""

    measure: TimedMeasure
    divisions: Fraction
    fifths: int  # from written to sounding pitch


def with_symbols(
    file: ScoreFile, changes: Sequence[Change], *, replace: bool, for_page: bool = False
) -> bytes:
    """Return an uncompressed score with a symbol at each change.

    Where the score has a symbol already, that one stays, unless all are to be replaced. For the
    page, symbols have the classes ``chord-0``, ``chord-1`` and so on.
    """
    root = parse_musicxml(file)
    timeline, splicer = walk_musicxml(root, file.name), Splicer(file.data, root)
    taken = set()
    for quarter, element in _symbols(timeline):
        if replace:
            splicer.remove(element)
        else:
            taken.add(quarter)

    hosts = _hosts(timeline)
    starts = sorted(hosts)
    at_ends: defaultdict[Element, str] = defaultdict(str)
    for index, (quarter, chord) in enumerate(changes):
        if quarter in taken:
            continue
        host = hosts[starts[bisect.bisect_right(starts, quarter) - 1]]
        anchor, offset, fifths = _place(host, quarter - host.measure.bar.start_quarter)
        css_class = f"chord-{index}" if for_page else ""
        xml = harmony_xml(transposed(chord, -fifths), offset, css_class=css_class)
        if anchor is None:
            at_ends[host.measure.element] += xml
        else:
            splicer.insert_before(anchor, xml)
    for measure, xml in at_ends.items():
        splicer.append(measure, xml)

    if taken:
        n_added = sum(change.quarter not in taken for change in changes)
        warnings.warn(
            f"{file.name}: its own chord symbols are kept, and {n_added} of the {len(changes)} "
            "chords are added between them; --replace writes all in their place",
            SegcrfWarning,
            stacklevel=2,
        )
    return splicer.result()


def _symbols(timeline: Timeline) -> Iterator[tuple[Fraction, Element]]:
    """Yield the chord symbols with their times. A Roman numeral is not one."""
    for part in timeline.parts:
        for measure in part.measures:
            for element, offset, _, divisions in measure.children:
                if element.tag == "harmony" and not element.xpath("function|numeral"):
                    shift = (decimal(element.findtext("offset")) or 0) / divisions
                    quarter = measure.bar.start_quarter + offset + shift
                    yield quarter.limit_denominator(_FINEST_TIME), element


def _hosts(timeline: Timeline) -> dict[Fraction, _Host]:
    """Return by its start each bar's measure in the first part that has one."""
    hosts: dict[Fraction, _Host] = {}
    for part in timeline.parts:
        divisions, fifths = Fraction(1), 0
        for measure in part.measures:
            if measure.bar.end_quarter > measure.bar.start_quarter:
                hosts.setdefault(measure.bar.start_quarter, _Host(measure, divisions, fifths))
            for child in measure.children:
                divisions, fifths = child.divisions, _transposition(child.element, fifths)
    return hosts


def _place(host: _Host, time: Fraction) -> tuple[Element | None, Fraction, int]:
    """Return what a symbol goes before, its offset in divisions, and the transposition there.

    That is the last note or rest to start by `time`, on the top staff if there is one: Verovio
    takes the staff from the note that follows. In a measure without notes it is nothing.
    """
    anchors: list[tuple[Child, int]] = []
    divisions, fifths = host.divisions, host.fifths
    for child in host.measure.children:
        divisions, fifths = child.divisions, _transposition(child.element, fifths)
        is_timed = child.element.tag in ("note", "forward") and child.element.find("chord") is None
        if is_timed and child.offset_quarter <= time:
            anchors.append((child, fifths))
    if not anchors:
        return None, time * divisions, fifths

    def merit(anchor: tuple[Child, int]) -> tuple[bool, bool, Fraction]:
        element, offset, _, _ = anchor[0]
        return element.findtext("staff", "1").strip() == "1", element.tag == "note", offset

    child, fifths = max(anchors, key=merit)
    return child.element, (time - child.offset_quarter) * child.divisions, fifths


def _transposition(element: Element, fifths: int) -> int:
    """Return the top staff's transposition after `element`, given the one before it."""
    for transpose in element.iterfind("transpose") if element.tag == "attributes" else ():
        if transpose.get("number", "1") == "1":
            semitones, steps = (decimal(transpose.findtext(t)) for t in ("chromatic", "diatonic"))
            fifths = transposition(
                round(semitones or 0), None if steps is None else round(steps)
            ).fifths
    return fifths
