"""Change an annotated piece, and keep its velocities, chords and keys in step."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.key import KeyAnnotation

_Span = TypeVar("_Span", Annotation, KeyAnnotation)
Times = NDArray[np.float64]


def changed(given: AnnotatedPiece, **changes: Any) -> AnnotatedPiece:
    """Replace fields of the piece."""
    return replace(given, piece=replace(given.piece, **changes))


def with_notes(
    given: AnnotatedPiece, notes: NDArray[np.void], origins: NDArray[np.intp]
) -> AnnotatedPiece:
    """Replace the notes by others, in any order, each of which comes from the note at `origins`."""
    order, velocities = np.lexsort((notes["pitch"], notes["onset_tick"])), given.piece.velocities
    has_velocities = len(velocities) == len(given.piece.notes)
    kept = velocities[origins[order]] if has_velocities else velocities[:0]
    return changed(given, notes=notes[order], velocities=kept)


def retimed(given: AnnotatedPiece, move: Callable[[Times], Times]) -> AnnotatedPiece:
    """Move the chords and keys by a function of quarters."""

    def moved(spans: Sequence[_Span]) -> tuple[_Span, ...]:
        times = move(np.array([span[:2] for span in spans]).reshape(-1, 2)).tolist()
        pairs = zip(spans, times, strict=True)
        return tuple(span._replace(start_quarter=a, end_quarter=b) for span, (a, b) in pairs)

    return AnnotatedPiece(given.piece, moved(given.annotations), moved(given.keys))
