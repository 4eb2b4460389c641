"""A piece together with the chords that somebody gave it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.chords.chord import Chord
from segcrf._music.events import Events
from segcrf._music.key import KeyAnnotation
from segcrf._music.piece import Piece


class Annotation(NamedTuple):
    """A chord over the half-open interval from `start_quarter` to `end_quarter`."""

    start_quarter: float
    end_quarter: float
    chord: Chord


@dataclass(frozen=True, eq=False)
class AnnotatedPiece:
    """A piece and its reference chords, for training and evaluation.

    Attributes
    ----------
    piece : Piece
    annotations : tuple of Annotation
        In order of time, without overlaps. A gap is unlabelled: it is neither trained on nor
        scored. No chord is a label like any other.
    keys : tuple
        The local keys, each with ``start_quarter``, ``end_quarter`` and ``key``, likewise in order.
        Empty if the reference has none.
    """

    piece: Piece
    annotations: tuple[Annotation, ...]
    keys: tuple[KeyAnnotation, ...] = ()


def annotation_of_events(
    events: Events, annotations: Sequence[Annotation | KeyAnnotation]
) -> NDArray[np.int64]:
    """Return the index of the annotation that holds each event's middle, or -1 if none does."""
    middles = (events.ticks[:-1] + events.ticks[1:]) / (2 * events.piece.ticks_per_quarter)
    starts = [annotation.start_quarter for annotation in annotations]
    ends = np.array([annotation.end_quarter for annotation in annotations] + [-np.inf])
    indices = np.searchsorted(starts, middles) - 1
    return np.where(middles <= ends[indices], indices, -1)
