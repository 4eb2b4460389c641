"""Put labels into a MusicXML document, each once: chord symbols above, Roman numerals below."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from segcrf._formats.musicxml.anchors import OuterStaff
from segcrf._formats.musicxml.harmony import harmony_xml, numeral_content, symbol_content
from segcrf._formats.musicxml.splice import Splicer
from segcrf._formats.musicxml.tree import Element, parse_musicxml
from segcrf._formats.musicxml.values import decimal
from segcrf._formats.musicxml.walk import Timeline, walk_musicxml
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.write import Labels
from segcrf._formats.writing.changes import Change
from segcrf._support.errors import SegcrfWarning
from segcrf._support.plurals import counted

_FINEST_TIME = 4096  # steps to a quarter; an offset such as 0.3333333333 stands for a third
_NO_CHORD = re.compile(r"\W*(n\W*c?|no chord|tacet)?\W*", re.IGNORECASE)


class _Lane(NamedTuple):
    """A kind of label, and where it stands."""

    name: str
    placement: str
    css_class: str
    content: Callable[[Change, int], list[Element]]


_SYMBOLS = _Lane("chord symbols", "above", "chord", symbol_content)
_NUMERALS = _Lane("Roman numerals", "below", "numeral", numeral_content)
_LANES = {"chords": [_SYMBOLS], "numerals": [_NUMERALS], "both": [_SYMBOLS, _NUMERALS]}


def with_symbols(
    file: ScoreFile,
    changes: Sequence[Change],
    *,
    replace: bool,
    labels: Labels = "chords",
    for_page: bool = False,
) -> bytes:
    """Return an uncompressed score with a symbol, a numeral or both at each change.

    Where the score has such a label already, that one stays, unless all are to be replaced. For
    the page, labels have the classes ``chord-0``, ``numeral-0`` and so on.
    """
    root = parse_musicxml(file)
    timeline, splicer = walk_musicxml(root, file.name), Splicer(file.data, root)
    at_ends: defaultdict[Element, str] = defaultdict(str)
    for lane in _LANES[labels]:
        own = list(_own_labels(timeline, lane))
        for _, element in own if replace else ():
            splicer.remove(element)
        taken = set() if replace else {quarter for quarter, _ in own}
        added = [(n, change) for n, change in enumerate(changes) if change.quarter not in taken]
        staff = OuterStaff(timeline, is_top=lane is _SYMBOLS)
        for index, change in added:
            measure, note, offset, number, fifths = staff.anchor(change.quarter)
            css_class = f"{lane.css_class}-{index}" if for_page else ""
            xml = harmony_xml(
                lane.content(change, -fifths), lane.placement, number, offset, css_class
            )
            if note is None:
                at_ends[measure] += xml
            else:
                splicer.insert_before(note, xml)
        if taken:
            warnings.warn(
                f"{file.name}: its own {lane.name} are kept, and {len(added)} of the "
                f"{counted(len(changes), 'chord')} {'is' if len(added) == 1 else 'are'} added "
                "between them; --replace writes all in their place",
                SegcrfWarning,
                stacklevel=2,
            )
    for measure, xml in at_ends.items():
        splicer.append(measure, xml)
    return splicer.result()


def _own_labels(timeline: Timeline, lane: _Lane) -> Iterator[tuple[Fraction, Element]]:
    """Yield the score's labels of one kind, with their times."""
    for part in timeline.parts:
        for measure in part.measures:
            for child in measure.children:
                if child.element.tag == "harmony" and _lane_of(child.element) is lane:
                    shift = (decimal(child.element.findtext("offset")) or 0) / child.divisions
                    quarter = measure.bar.start_quarter + child.offset_quarter + shift
                    yield quarter.limit_denominator(_FINEST_TIME), child.element


def _lane_of(harmony: Element) -> _Lane | None:
    """Free text, which MuseScore saves as the kind ``none``, is neither and is left alone."""
    if harmony.xpath("function|numeral"):
        return _NUMERALS
    kinds = (kind for kind in harmony.iterfind("kind") if (kind.text or "").strip() == "none")
    return _SYMBOLS if all(_NO_CHORD.fullmatch(kind.get("text", "")) for kind in kinds) else None
