"""From a piece to its timed, named chords."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.keys.find_keys import bounds_of
from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.recognizer import Recognizer
from segcrf._engine.results.assembly import assemble
from segcrf._engine.results.detail import simplified
from segcrf._engine.results.melody import is_bare_melody
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.piece import Piece
from segcrf._support.defaults import DETAILS, Detail
from segcrf._support.errors import ArgumentError, SegcrfWarning


class Chords(NamedTuple):
    """The rows of an analysis, the chords that they index, and what they say of each row's key."""

    rows: NDArray[np.void]
    chords: list[Chord]
    key_evidence: Floats | None


def find_chords(
    recognizer: Recognizer,
    piece: Piece,
    fixed: Iterable[Annotation] = (),
    qualities: str | Iterable[str] | None = None,
    detail: Detail = "full",
) -> Chords:
    """Decode a piece, and name and time its chords."""
    if detail not in DETAILS:
        raise ArgumentError(f"detail is {detail!r}; it must be one of {', '.join(DETAILS)}")
    corrections = Corrections(piece, recognizer.spec.vocabulary, fixed, qualities)
    events, vocabulary = corrections.events, corrections.vocabulary
    if is_bare_melody(events):
        message = f"{piece.name}: is a bare melody, so its chords are largely a guess"
        warnings.warn(message, SegcrfWarning, stacklevel=3)
    decoding, voicings, key_votes = recognizer.recognize(corrections)
    if detail != "full":
        decoding, voicings, vocabulary = simplified(events, decoding, voicings, vocabulary, detail)
    if qualities is not None:
        voicings = voicings._replace(colours=np.zeros_like(voicings.colours))
    rows, chords = assemble(events, decoding, vocabulary, voicings, corrections.fixed)
    return Chords(rows, chords, key_votes.by_step(events, bounds_of(rows)) if key_votes else None)
