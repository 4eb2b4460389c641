"""From a piece to its timed, named chords."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.recognizer import Recognizer
from segcrf._engine.results.assembly import assemble
from segcrf._music.annotated import Annotation
from segcrf._music.chords.chord import Chord
from segcrf._music.piece import Piece


def find_chords(
    recognizer: Recognizer,
    piece: Piece,
    fixed: Iterable[Annotation] = (),
    qualities: str | Iterable[str] | None = None,
) -> tuple[NDArray[np.void], list[Chord]]:
    """Return the rows of an analysis, and the chords that they index."""
    corrections = Corrections(piece, recognizer.spec.vocabulary, fixed, qualities)
    decoding, basses = recognizer.decode(corrections)
    return assemble(corrections.events, decoding, corrections.vocabulary, basses, corrections.fixed)
