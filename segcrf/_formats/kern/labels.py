"""Read the chords of a Humdrum file: a ``**harte``, ``**mxhm`` or ``**harm`` spine."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from segcrf._formats.kern.walk import Record, walk_kern
from segcrf._formats.labels.evidence import share_in_chords, with_heard_bass
from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.timeline import Skipped, end_of
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.harm import harm_readings
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.scales import SHARP, Scale, sharps_in
from segcrf._music.chords.spelling import note_fifths
from segcrf._music.key import key_of
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError

# Of several spines, the first of the earliest type here is read.
_TYPES = ("**harte", "**mxhm", "**harm", "**rhrm")
_KEY = re.compile(r"\*(?:([A-Ga-g])(#{0,2}|-{0,2})|\?)(?::\w*)?")
_DURATION = re.compile(r"^\d+(%\d+)?\.*")
_WITHOUT_INVERSION = re.compile(r"(Cto7|Lt|It|Fr|Gn)(/.*)?")
_UNLABELLED = ("r", "X")


class _Label(NamedTuple):
    quarter: float
    token: str
    key: Scale | None
    line: int


def has_chord_spine(text: str) -> bool:
    """Return whether a Humdrum file starts a spine of chords."""
    return any(kind in _TYPES for kind in re.findall(r"(?:^|\t)(\*\*\w+)", text, re.MULTILINE))


def humdrum_reference(text: str, piece: Piece, name: str) -> AnnotatedPiece:
    """Return `piece` with the chords of a spine and, if they are numerals, with their keys.

    Each lasts until the next token of its spine; a rest is unlabelled.
    """
    records = [r for r in walk_kern(text, name) if r.kind in ("interpretation", "data")]
    spines = {
        s for r in records if r.kind == "interpretation" for s in r.spines if s.type in _TYPES
    }
    if not spines:
        return AnnotatedPiece(piece, ())
    spine = min(spines, key=lambda spine: (_TYPES.index(spine.type), spine.track))
    parse = _numeral if spine.type in ("**harm", "**rhrm") else _symbol
    labels, skipped, annotations = list(_labels(records, spine.track)), Skipped(name), []
    last = end_of(piece)
    for label, end in zip(labels, [*(each.quarter for each in labels[1:]), last], strict=False):
        end = min(end, last)
        if label.quarter < end and label.token not in _UNLABELLED:
            chord = skipped.attempt(f"line {label.line}", parse, label, end, piece)
            annotations += [Annotation(label.quarter, end, chord)] if chord else []
    skipped.report(annotations)
    changes = [KeyChange(label.quarter, label.key and key_of(label.key)) for label in labels]
    keys = keys_between(changes, last) if parse is _numeral else ()
    return AnnotatedPiece(piece, tuple(annotations), keys)


def _labels(records: Sequence[Record], track: int) -> Iterator[_Label]:
    """Yield the tokens of a spine. Once it has stated a key, those of other spines do not count."""
    key, has_own_key = None, False
    for record in records:
        pairs = zip(record.tokens, record.spines, strict=True)
        token = next((token for token, spine in pairs if spine.track == track), ".")
        if record.kind == "interpretation":
            has_own_key = has_own_key or _KEY.fullmatch(token) is not None
            stated = [token] if has_own_key else [each for each in record.tokens if ":" in each]
            key = next(map(_key, filter(None, map(_KEY.fullmatch, stated))), key)
        elif token != ".":
            yield _Label(float(record.quarter), _DURATION.sub("", token), key, record.line_number)


def _key(match: re.Match[str]) -> Scale | None:
    if match[1] is None:
        return None
    return Scale(note_fifths(match[1].upper()) + SHARP * sharps_in(match[2]), match[1].islower())


def _numeral(label: _Label, end: float, piece: Piece) -> Chord:
    """Read a numeral. The notes choose among its readings, and give the bass that it leaves out."""
    if label.key is None:
        raise ArgumentError(f"{label.token!r:.40} has no key; put one such as *E-: above it")
    chord, *others = harm_readings(label.token, label.key)
    if others:
        stretches = [Annotation(label.quarter, end, each) for each in (chord, *others)]
        chord = max(stretches, key=lambda stretch: share_in_chords(piece, [stretch])).chord
    if _WITHOUT_INVERSION.fullmatch(label.token):
        return with_heard_bass(chord, piece, label.quarter, end)
    return chord


def _symbol(label: _Label, *_: object) -> Chord:
    return SILENCE if label.token == "none" else parse_chord(label.token)
