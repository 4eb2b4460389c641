"""Find the stretches where labels and notes have slipped apart."""

from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.labels.evidence import sounding_quarters, tone_classes
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord

# Right labels have about 85% chord tones, and labels from a neighbouring bar about 45%.
_LEAST_SHARE = 0.5
_WINDOW = 7


def without_misfits(annotated: AnnotatedPiece) -> AnnotatedPiece:
    """Unlabel every run of seven chords under which less than half of the notes are chord tones."""
    annotations = annotated.annotations
    if len(annotations) < _WINDOW:
        return annotated
    starts, ends = np.array([annotation[:2] for annotation in annotations]).T
    heard = sounding_quarters(annotated.piece, starts, ends)
    inside = (heard * [tone_mask(annotation.chord) for annotation in annotations]).sum(axis=1)
    total, window = heard.sum(axis=1), np.ones(_WINDOW)
    shares = np.divide(inside, total, out=np.ones(len(total)), where=total > 0)
    is_bad_run = np.convolve(shares, window / _WINDOW, "valid") < _LEAST_SHARE
    is_left_out = np.convolve(is_bad_run, window) > 0
    kept = (a for a, left_out in zip(annotations, is_left_out, strict=True) if not left_out)
    return replace(annotated, annotations=tuple(kept))


@cache
def tone_mask(chord: Chord) -> NDArray[np.bool_]:
    """Return which pitch classes fit a chord. All of them fit no chord."""
    return np.isin(np.arange(12), tone_classes(chord) or np.arange(12))
