"""POP909-CL: piano arrangements of pop songs as MIDI, each with a track of corrected chords."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

from segcrf._formats.labels.evidence import tone_classes
from segcrf._formats.labels.key_changes import KeyChange, keys_between
from segcrf._formats.labels.timeline import Mark, between_marks, end_of
from segcrf._formats.midi.labels import midi_reference
from segcrf._formats.reading.source import load_file
from segcrf._learning.corpora.selection import check_choice, find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.matching import COMMON_SHAPES, name_pitch_classes
from segcrf._music.chords.scales import Scale
from segcrf._music.key import key_of
from segcrf._music.piece import Piece
from segcrf._support.errors import ReadError

# The test songs of the BACHI paper. No bundled model may be trained on them.
TEST_SONGS = tuple(
    """
    007 026 028 031 033 045 047 072 081 082 090 095 096 100 104 105 115 128 143 160 164 167 197
    204 215 221 224 226 229 234 239 251 271 282 285 297 301 345 349 353 364 368 371 374 380 388
    390 430 433 460 465 471 518 550 559 566 575 592 604 605 617 619 634 644 651 655 666 678 687
    693 715 719 722 734 748 755 759 760 778 782 792 826 827 829 859 866 875 889 894 897 900
    """.split()  # noqa: SIM905
)
REFUSED = {"367": "it has no chord track", "658": "it has nothing but the chord track"}
# The hands of these are out of step. They are not trained on, but 518 stays among the test songs.
MISALIGNED = ("518", "620")
_RELATIVE_MINOR = 3  # fifths above the major tonic


def load(
    root: Path,
    split: Literal["train", "test", "all"] = "all",
    *,
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the songs of a `split`, in order of name. Their notes are the piano's alone.

    The files' key signatures are the musicians' keys. They are the answer, so no piece keeps them.
    """
    check_choice("split", split, ("train", "test", "all"))
    files = {
        name: path
        for name, path in find_files(root, "[0-9]*.mid", "pop909-cl").items()
        if (name in TEST_SONGS and split != "train")
        or (split != "test" and name not in (*TEST_SONGS, *REFUSED, *MISALIGNED))
    }
    return load_chosen(
        files, _load_one, title="pop909-cl", names=names, limit=limit, progress=progress
    )


def bachi_chord(chord: Chord) -> Chord:
    """Rename a chord as BACHI names its tones: on the first root upward from C that fits.

    The bass is one of them. Tones that make none of its triads and sevenths are no chord.

    >>> bachi_chord(Chord("G", "sus4")).symbol, bachi_chord(Chord("C", "maj6")).symbol
    ('Csus2/G', 'Am7/C')
    """
    if chord.bass_pitch_class is None:
        return SILENCE
    bass = chord.bass_pitch_class
    tones = [*tone_classes(chord), bass]
    return name_pitch_classes(tones, bass, roots=range(12), shapes=COMMON_SHAPES) or SILENCE


def bachi_reference(song: AnnotatedPiece) -> tuple[Annotation, ...]:
    """Return a song's chords as BACHI scores them: renamed, and with nothing left unlabelled.

    A block without a name is no chord, and the last chord lasts to the end of the notes.
    """
    gaps = [Mark(0.0, SILENCE), *(Mark(a.end_quarter, SILENCE) for a in song.annotations[:-1])]
    chords = [Mark(a.start_quarter, bachi_chord(a.chord)) for a in song.annotations]
    return between_marks([*gaps, *chords], end_of(song.piece))


def _load_one(path: Path) -> AnnotatedPiece:
    file = load_file(path)
    song = midi_reference(file, parser="direct")
    piece = song.piece
    if not song.annotations:
        raise ReadError(f"{path}: has no chord track")
    return AnnotatedPiece(
        replace(piece, key_signatures=piece.key_signatures[:0]),
        song.annotations,
        keys_between(_key_changes(piece), end_of(piece)),
    )


def _key_changes(piece: Piece) -> Iterator[KeyChange]:
    for tick, fifths, is_minor in piece.key_signatures.tolist():
        scale = Scale(fifths + _RELATIVE_MINOR * is_minor, is_minor)
        yield KeyChange(tick / piece.ticks_per_quarter, key_of(scale))
