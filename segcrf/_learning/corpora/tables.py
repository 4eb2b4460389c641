"""Classical analyses with keys, kept as three tables for each piece.

Times are exact fractions of quarter notes.

- ``ID.notes.tsv.gz``: onset, duration, pitch, place on the line of fifths, staff
- ``ID.bars.tsv``: start, number, time signature
- ``ID.harmony.tsv``: start, end, key, numeral, and the Harte label of a triad or seventh, or ``X``

An augmented sixth has its own Harte label, or is an ``X`` with a numeral such as ``Ger65/iv``.
"""

import gzip
import math
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from segcrf._formats.dcml.relative_keys import relative_key
from segcrf._formats.labels.evidence import sounding_quarters, tone_classes, with_heard_bass
from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.timeline import end_of
from segcrf._formats.reading.arrays import note_table, tempo_table
from segcrf._formats.reading.measures import Bar, Meter, written_measures
from segcrf._learning.corpora.manifest import tsv
from segcrf._learning.corpora.misfits import without_misfits
from segcrf._learning.corpora.selection import NOTES_SUFFIX, find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.scales import augmented_sixth
from segcrf._music.key import Key, scale_of
from segcrf._music.key_names import parse_key
from segcrf._music.piece import NOTE, Piece
from segcrf._music.spans import indices_at
from segcrf._support.errors import ReadError

_NOTE_COLUMNS = ("onset_quarter", "duration_quarter", "pitch", "fifths", "staff")
_BAR_COLUMNS = ("start_quarter", "number", "time_signature")
_HARMONY_COLUMNS = ("start_quarter", "end_quarter", "key", "numeral", "chord")
_FINEST_DIVISION = 10**6
_SIXTH = re.compile(r"(?:.*\[)?(It|Fr|Ger)[^/]*(?:/([#bIViv/]+))?.*")

_fraction = cache(Fraction)
_chord = cache(parse_chord)
_key = cache(parse_key)


def load(
    root: Path,
    *,
    augmented_sixths: bool = False,
    misfits: bool = False,
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the pieces of one folder of tables, in order of name. Their parts are the staves.

    ``X`` stays unlabelled. So do `augmented_sixths` and `misfits`, stretches whose notes do not fit
    their labels, unless they are asked for.
    """
    return load_chosen(
        find_files(root, f"*{NOTES_SUFFIX}", root.name),
        partial(_load_one, augmented_sixths=augmented_sixths, misfits=misfits),
        title=root.name,
        names=names,
        limit=limit,
        progress=progress,
    )


def table_files(name: str, annotated: AnnotatedPiece) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each table that `load` reads back as this piece."""
    piece, ticks = annotated.piece, annotated.piece.ticks_per_quarter
    notes = [
        (Fraction(onset, ticks), Fraction(end - onset, ticks), pitch, fifths, part + 1)
        for onset, end, pitch, fifths, part in piece.notes.tolist()
    ]
    bars = [(Fraction(m[0], ticks), m[1], f"{m[2]}/{m[3]}") for m in piece.measures.tolist()]
    yield f"{name}{NOTES_SUFFIX}", gzip.compress(tsv([_NOTE_COLUMNS, *notes]), mtime=0)
    yield f"{name}.bars.tsv", tsv([_BAR_COLUMNS, *bars])
    yield f"{name}.harmony.tsv", tsv([_HARMONY_COLUMNS, *_harmony_rows(annotated)])


def _harmony_rows(annotated: AnnotatedPiece) -> Iterator[Sequence[object]]:
    chords, keys = annotated.annotations, annotated.keys
    edges = np.unique([span[:2] for span in (*chords, *keys)])
    times = [Fraction(edge).limit_denominator(_FINEST_DIVISION) for edge in edges.tolist()]
    found = (indices_at(spans, edges[:-1]).tolist() for spans in (chords, keys))
    for (start, end), chord, key in zip(pairwise(times), *found, strict=True):
        if key >= 0:
            yield start, end, keys[key].key, "", chords[chord].chord.harte if chord >= 0 else "X"


def _load_one(path: Path, *, augmented_sixths: bool, misfits: bool) -> AnnotatedPiece:
    stem = str(path).removesuffix(NOTES_SUFFIX)
    try:
        notes = _columns(gzip.decompress(path.read_bytes()))
        piece = _piece(path, notes, _columns(Path(f"{stem}.bars.tsv").read_bytes()))
        harmony = _columns(Path(f"{stem}.harmony.tsv").read_bytes())
        annotated = _annotated(piece, harmony, augmented_sixths=augmented_sixths)
    except (OSError, EOFError, ValueError, ZeroDivisionError, zlib.error) as error:
        raise ReadError(f"{stem}: its tables are missing or damaged: {error}") from None
    return annotated if misfits else without_misfits(annotated)


def _columns(data: bytes) -> list[list[str]]:
    header, _, body = data.decode().partition("\n")
    cells, n_columns = body.replace("\n", "\t").split("\t")[:-1], header.count("\t") + 1
    return [cells[column::n_columns] for column in range(n_columns)]


def _piece(path: Path, notes: Sequence[list[str]], bars: Sequence[list[str]]) -> Piece:
    onsets, durations, pitches, fifths, staves = notes
    bar_starts, numbers, meters = bars
    times = {text: _fraction(text) for text in {*onsets, *durations, *bar_starts}}
    resolution = math.lcm(*{time.denominator for time in times.values()})
    ticks = {text: t.numerator * resolution // t.denominator for text, t in times.items()}

    rows = np.zeros(len(onsets), NOTE)
    rows["onset_tick"] = list(map(ticks.__getitem__, onsets))
    rows["end_tick"] = rows["onset_tick"] + list(map(ticks.__getitem__, durations))
    rows["pitch"], rows["fifths"] = np.array(pitches, int), np.array(fifths, int)
    used_staves, rows["part"] = np.unique(np.array(staves, int), return_inverse=True)

    starts = [times[start] for start in bar_starts]
    ends = [*starts[1:], max(Fraction(int(rows["end_tick"].max()), resolution), starts[-1])]
    written = [
        Bar(start, end, int(number), Meter(*map(int, meter.split("/"))))
        for start, end, number, meter in zip(starts, ends, numbers, meters, strict=True)
    ]
    return Piece(
        name=str(path),
        notes=note_table(str(path), rows, resolution),
        ticks_per_quarter=resolution,
        measures=written_measures(written, resolution),
        tempos=tempo_table([]),
        part_names=tuple(f"Staff {staff}" for staff in used_staves),
    )


def _annotated(
    piece: Piece, harmony: Sequence[list[str]], *, augmented_sixths: bool
) -> AnnotatedPiece:
    annotations, changes, last = [], [], end_of(piece)
    for start_text, end_text, key_text, numeral, label in zip(*harmony, strict=True):
        start, end = float(_fraction(start_text)), min(float(_fraction(end_text)), last)
        key = _key(key_text)
        changes.append(KeyChange(start, key))
        chord = None if label == "X" else _chord(label)
        if chord is None and augmented_sixths:
            chord = _augmented_sixth(numeral, key, piece, start, end)
        if chord and start < end and (augmented_sixths or chord.quality not in AUGMENTED_SIXTHS):
            annotations.append(Annotation(start, end, chord))
    labelled_end = min(float(_fraction(harmony[1][-1])), last)
    return AnnotatedPiece(piece, tuple(annotations), keys_between(changes, labelled_end))


def _augmented_sixth(
    numeral: str, key: Key, piece: Piece, start: float, end: float
) -> Chord | None:
    """Return the augmented sixth that a numeral names, if its root sounds.

    The bass is taken from the notes, since the sets' figures follow different conventions.
    """
    match = _SIXTH.fullmatch(numeral)
    if match is None:
        return None
    chord = augmented_sixth(relative_key(match[2] or "", scale_of(key)), f"{match[1].lower()}6")
    if not sounding_quarters(piece, start, end)[tone_classes(chord)[0]]:
        return None
    return with_heard_bass(chord, piece, start, end)
