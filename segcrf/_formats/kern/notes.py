"""Read Humdrum **kern. Each **kern spine, with its branches, is a part."""

import bisect
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from segcrf._formats.kern.instruments import PROGRAMS
from segcrf._formats.kern.spines import Spine
from segcrf._formats.kern.tokens import (
    UNMEASURED,
    KernNote,
    minor_signature,
    parse_meter,
    parse_signature,
    parse_tempo,
    parse_token,
)
from segcrf._formats.kern.walk import Record, walk_kern
from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import decode_text, one_line, quoted
from segcrf._formats.reading.measures import Bar, Meter, bars_between, printed_number
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.signatures import Signature
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.reading.written import (
    WrittenNote,
    WrittenScore,
    common_ticks,
    notated_piece,
    to_ticks,
    unmeasured,
)
from segcrf._music.piece import NO_PROGRAM, Piece
from segcrf._support.defaults import Parser
from segcrf._support.errors import ReadError, SegcrfWarning

_TITLE = re.compile(r"\s*!!!OTL[^:]*:(.*)")
_INSTRUMENT_CODE = re.compile(r"\*I([a-z]\w*)")


def read_kern(file: ScoreFile, wanted: Wanted, parser: Parser) -> Piece:
    """Return the piece in a **kern file."""
    name, found = file.name, _Findings(parser)
    for record in walk_kern(decode_text(file.data, name), name, parser):
        found.add(record)
        limits.check_count(name, len(found.notes), limits.MAX_NOTES, "notes")
    if not found.names:
        raise ReadError(f"{name}: has no **kern spine")
    tracks = sorted(found.names)
    chosen = chosen_indices(name, [found.names[track] for track in tracks], wanted)
    parts = {tracks[index]: part for part, index in enumerate(chosen)}
    ticks = common_ticks(
        name, (t for onset, note, _ in found.notes for t in (onset, note.quarters))
    )
    notes = list(_written_notes(found, parts, ticks))
    _report_odd(name, [place for track, place in found.odd if track in parts], bool(notes))
    score = WrittenScore(
        notes=notes,
        ticks_per_quarter=ticks,
        bars=_bars(found),
        tempos=found.tempos,
        signatures=[
            each._replace(is_minor=(each.quarter, each.fifths) in found.minor_keys)
            for each in found.signatures
        ],
        part_names=[found.names[track] for track in parts],
        programs=[found.programs.get(track, NO_PROGRAM) for track in parts],
        title=found.title,
    )
    return notated_piece(name, score)


@dataclass
class _Findings:
    """What the records have said so far, by the track of each spine."""

    parser: Parser
    notes: list[tuple[Fraction, KernNote, Spine]] = field(default_factory=list)
    odd: list[tuple[int, str]] = field(default_factory=list)
    names: dict[int, str] = field(default_factory=dict)
    programs: dict[int, int] = field(default_factory=dict)
    barlines: dict[Fraction, int | None] = field(default_factory=dict)
    meters: dict[Fraction, Meter | None] = field(default_factory=dict)  # None: unmeasured
    tempos: list[tuple[Fraction, float]] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    minor_keys: set[tuple[Fraction, int]] = field(default_factory=set)
    drum_tracks: set[int] = field(default_factory=set)
    ossia_branches: set[int] = field(default_factory=set)
    title: str = ""
    end_quarter: Fraction = Fraction(0)

    def add(self, record: Record) -> None:
        self.end_quarter = record.quarter
        if record.kind == "barline":
            number = printed_number(record.tokens[0].lstrip("="))
            if number is not None or record.quarter not in self.barlines:
                self.barlines[record.quarter] = number
        elif record.kind == "global":
            if not self.title and (match := _TITLE.match(record.text)):
                self.title = one_line(match[1])
        elif record.kind != "comment":
            add_token = self._add_notes if record.kind == "data" else self._interpret
            for token, spine in zip(record.tokens, record.spines, strict=True):
                if token != "." and spine.has_notes:
                    add_token(token, spine, record)

    def _add_notes(self, token: str, spine: Spine, record: Record) -> None:
        if spine.track in self.drum_tracks or spine.branch in self.ossia_branches:
            return
        for note in parse_token(token, self.parser):
            if note.is_odd:
                self.odd.append((spine.track, f"line {record.line_number}: {quoted(token)}"))
            elif note.pitch is not None and note.quarters:
                self.notes.append((record.quarter, note, spine))

    def _interpret(self, token: str, spine: Spine, record: Record) -> None:
        time = record.quarter
        self.names.setdefault(spine.track, "")
        if (meter := parse_meter(token)) or token == UNMEASURED:
            self.meters[time] = self.meters.get(time) or meter
        elif tempo := parse_tempo(token):
            self.tempos.append((time, tempo))
        elif (fifths := parse_signature(token)) is not None:
            self.signatures.append(Signature(time, spine.track, fifths))
        elif (fifths := minor_signature(token)) is not None:
            self.minor_keys.add((time, fifths))
        else:
            self._describe_spine(token, spine)

    def _describe_spine(self, token: str, spine: Spine) -> None:
        if token.startswith('*I"'):
            self.names[spine.track] = one_line(token[3:])
        elif code := _INSTRUMENT_CODE.fullmatch(token):
            self.names[spine.track] = self.names[spine.track] or code[1]
            self.programs.setdefault(spine.track, PROGRAMS.get(code[1], NO_PROGRAM))
        elif token.startswith("*clefX"):
            self.drum_tracks.add(spine.track)
        elif token.startswith("*clef"):
            self.drum_tracks.discard(spine.track)
        elif token == "*S/ossia":
            self.ossia_branches.add(spine.branch)
        elif token.startswith(("*S/", "*S-", "*Xstrophe")) or token == "*v":
            self.ossia_branches.discard(spine.branch)


def _written_notes(found: _Findings, parts: Mapping[int, int], ticks: int) -> Iterator[WrittenNote]:
    for quarter, (quarters, pitch, fifths, starts_tie, ends_tie, _), spine in found.notes:
        if spine.track in parts and pitch is not None:
            onset, part = to_ticks(quarter, ticks), parts[spine.track]
            end = onset + to_ticks(quarters, ticks)
            yield WrittenNote(onset, end, pitch, fifths, part, spine.branch, starts_tie, ends_tie)


def _bars(found: _Findings) -> list[Bar]:
    meters = {time: meter for time, meter in found.meters.items() if meter}
    changes = sorted(found.meters)
    bars = bars_between(found.barlines, meters, found.end_quarter)
    for index, bar in enumerate(bars):
        n_before = bisect.bisect_right(changes, bar.start_quarter)
        if n_before and changes[n_before - 1] not in meters:
            bars[index] = unmeasured(bar)
    return bars


def _report_odd(name: str, places: list[str], has_notes: bool) -> None:
    """Warn once of the notes that make no sense. Refuse a file that has no others."""
    if not places:
        return
    message = f"{name}: {places[0]} is not a **kern note or rest"
    if not has_notes:
        raise ReadError(message)
    others = f", with {len(places) - 1} more" if places[1:] else ""
    warnings.warn(f"{message}, and is left out{others}", SegcrfWarning, stacklevel=5)
