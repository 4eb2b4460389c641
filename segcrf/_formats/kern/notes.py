"""Read Humdrum **kern. Each **kern spine, with its branches, is a part."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from segcrf._formats.kern.spines import Spine
from segcrf._formats.kern.tokens import parse_meter, parse_tempo, parse_token
from segcrf._formats.kern.walk import Record, walk_kern
from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import decode_text, one_line
from segcrf._formats.reading.measures import Meter, bars_between, printed_number
from segcrf._formats.reading.parts import Wanted, chosen_indices
from segcrf._formats.reading.source import ScoreFile
from segcrf._formats.reading.written import WrittenNote, notated_piece
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError

_TITLE = re.compile(r"\s*!!!OTL[^:]*:(.*)")
_INSTRUMENT_CODE = re.compile(r"\*I([a-z]\w*)")


def read_kern(file: ScoreFile, wanted: Wanted) -> Piece:
    """Return the piece in a **kern file."""
    score = _Score()
    for record in walk_kern(decode_text(file.data, file.name), file.name):
        score.add(record)
        limits.check_count(file.name, len(score.notes), limits.MAX_NOTES, "notes")
    if not score.names:
        raise ReadError(f"{file.name}: has no **kern spine")
    tracks = sorted(score.names)
    chosen = chosen_indices(file.name, [score.names[track] for track in tracks], wanted)
    parts = {tracks[index]: part for part, index in enumerate(chosen)}
    notes = [note._replace(part=parts[note.part]) for note in score.notes if note.part in parts]
    names = [score.names[track] for track in parts]
    bars = bars_between(score.barlines, score.meters, score.end_quarter)
    return notated_piece(file.name, notes, bars, score.tempos, names, score.title)


@dataclass
class _Score:
    """What the records have said so far. The part of a note is still its spine's track."""

    notes: list[WrittenNote] = field(default_factory=list)
    names: dict[int, str] = field(default_factory=dict)
    barlines: dict[Fraction, int | None] = field(default_factory=dict)
    meters: dict[Fraction, Meter] = field(default_factory=dict)
    tempos: list[tuple[Fraction, float]] = field(default_factory=list)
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
                    add_token(token, spine, record.quarter)

    def _add_notes(self, token: str, spine: Spine, onset: Fraction) -> None:
        if spine.track in self.drum_tracks or spine.branch in self.ossia_branches:
            return
        self.notes.extend(
            WrittenNote(onset, onset + quarters, pitch, fifths, spine.track, spine.branch, *ties)
            for quarters, pitch, fifths, *ties in parse_token(token)
            if pitch is not None and quarters
        )

    def _interpret(self, token: str, spine: Spine, time: Fraction) -> None:
        self.names.setdefault(spine.track, "")
        if meter := parse_meter(token):
            self.meters.setdefault(time, meter)
        elif tempo := parse_tempo(token):
            self.tempos.append((time, tempo))
        elif token.startswith('*I"'):
            self.names[spine.track] = one_line(token[3:])
        elif code := _INSTRUMENT_CODE.fullmatch(token):
            self.names[spine.track] = self.names[spine.track] or code[1]
        elif token.startswith("*clefX"):
            self.drum_tracks.add(spine.track)
        elif token.startswith("*clef"):
            self.drum_tracks.discard(spine.track)
        elif token == "*S/ossia":
            self.ossia_branches.add(spine.branch)
        elif token.startswith(("*S/", "*S-", "*Xstrophe")) or token == "*v":
            self.ossia_branches.discard(spine.branch)
