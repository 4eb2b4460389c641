"""One piece's reference chords beside those of a system, and how to look chords up by time."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.analysis import Analysis, Segment
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.key import KeyAnnotation
from segcrf._music.spans import indices_at
from segcrf._support.errors import ArgumentError

# What a system says of one piece: an Analysis, or what was read from its output.
Estimate = Iterable[Segment | Annotation] | AnnotatedPiece


@dataclass(frozen=True, eq=False)
class Comparison:
    """A piece, its reference, and a system's chords and keys in order of time."""

    reference: AnnotatedPiece
    estimate: tuple[Annotation, ...]
    estimated_keys: tuple[KeyAnnotation, ...] = ()

    @classmethod
    def of(cls, reference: AnnotatedPiece, estimate: Estimate) -> "Comparison":
        keys = estimate.keys if isinstance(estimate, Analysis | AnnotatedPiece) else ()
        chords = estimate.annotations if isinstance(estimate, AnnotatedPiece) else estimate
        given = list(chords) if isinstance(chords, Iterable) else [chords]
        for item in given:
            if not isinstance(item, Segment | Annotation):
                raise ArgumentError(
                    f"{reference.piece.name}: its estimate holds a {type(item).__name__}; "
                    "give an Analysis or a list of Annotation for each piece"
                )
        spans = (Annotation(item.start_quarter, item.end_quarter, item.chord) for item in given)
        return cls(
            reference,
            tuple(sorted(spans, key=lambda span: span.start_quarter)),
            tuple(KeyAnnotation(key.start_quarter, key.end_quarter, key.key) for key in keys),
        )

    def overlaps(self) -> list[tuple[float, float, Chord | None, Chord]]:
        """Cut the reference's span wherever either side changes, and give both chords of each part.

        The reference's is None where it is unlabelled. A gap in the estimate is no chord.
        """
        annotations = self.reference.annotations
        if not annotations:
            return []
        edges = np.array([span[:2] for span in (*annotations, *self.estimate)], dtype=np.float64)
        edges = np.unique(edges.clip(annotations[0].start_quarter, annotations[-1].end_quarter))
        middles = (edges[:-1] + edges[1:]) / 2
        estimated = [chord or SILENCE for chord in chords_at(self.estimate, middles)]
        columns = edges[:-1].tolist(), edges[1:].tolist(), chords_at(annotations, middles)
        return list(zip(*columns, estimated, strict=True))


def chords_at(
    annotations: Sequence[Annotation], quarters: NDArray[np.floating]
) -> list[Chord | None]:
    """Return the chord at each time; None in a gap."""
    chords = [*(annotation.chord for annotation in annotations), None]
    return [chords[index] for index in indices_at(annotations, quarters).tolist()]


class Label(NamedTuple):
    """What is compared of a chord: the pitch class of its root, and the name of its quality."""

    root: int | None
    quality: str


def reduced(chord: Chord, vocabulary: Vocabulary) -> Label:
    """Return the label that stands for `chord`. One outside the vocabulary keeps its quality."""
    number = None if chord.root is None else label_of(chord, vocabulary)
    quality = chord.quality if number is None else vocabulary.qualities[number // 12].name
    return Label(chord.root_pitch_class, quality)


def percent(part: float, whole: float) -> float:
    """Return a share in percent; NaN of nothing."""
    return 100 * part / whole if whole else math.nan
