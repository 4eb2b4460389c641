"""From a piece to its timed, named chords."""

import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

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


def find_chords(
    recognizer: Recognizer,
    piece: Piece,
    fixed: Iterable[Annotation] = (),
    qualities: str | Iterable[str] | None = None,
    detail: Detail = "full",
) -> tuple[NDArray[np.void], list[Chord]]:
    """Return the rows of an analysis, and the chords that they index."""
    if detail not in DETAILS:
        raise ArgumentError(f"detail is {detail!r}; it must be one of {', '.join(DETAILS)}")
    corrections = Corrections(piece, recognizer.spec.vocabulary, fixed, qualities)
    events, vocabulary = corrections.events, corrections.vocabulary
    if is_bare_melody(events):
        message = f"{piece.name}: is a bare melody, so its chords are largely a guess"
        warnings.warn(message, SegcrfWarning, stacklevel=3)
    decoding, voicings = recognizer.recognize(corrections)
    if detail != "full":
        decoding, voicings, vocabulary = simplified(events, decoding, voicings, vocabulary, detail)
    if qualities is not None:
        voicings = voicings._replace(colours=np.zeros_like(voicings.colours))
    return assemble(events, decoding, vocabulary, voicings, corrections.fixed)
