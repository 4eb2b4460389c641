"""Metrics that weigh time rather than events. Each measures one piece; `pool` joins pieces."""

import functools
import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from segcrf._formats.labels.timeline import end_of
from segcrf._learning.corpora.pop909 import bachi_chord, bachi_reference
from segcrf._learning.evaluation.comparison import Comparison, chords_at, percent, reduced
from segcrf._music.chords.chord import SILENCE
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.tempo import seconds_at

_TRIADS_AND_SEVENTHS = build_vocabulary("maj,min,dim,aug,sevenths,N")
_FRAME_QUARTERS = 0.5
_MIR_EVAL = (
    *("root", "majmin", "majmin_inv", "mirex", "thirds", "thirds_inv", "triads", "triads_inv"),
    *("sevenths", "sevenths_inv", "tetrads", "tetrads_inv", "overseg", "underseg", "seg"),
)


class Weighted(NamedTuple):
    """The scores of a piece, and how much they count among those of other pieces."""

    scores: dict[str, float]
    weight: float


def pool(pieces: Sequence[Weighted]) -> dict[str, float]:
    """Return the weighted mean of each score."""
    counted = [piece for piece in pieces if piece.weight]
    total = sum(piece.weight for piece in counted)
    return {
        name: sum(p.scores[name] * p.weight for p in counted) / total if total else math.nan
        for name in pieces[0].scores
    }


def classical(comparison: Comparison) -> Weighted:
    """Measure the share of quarters with the right root, also quality, and also bass.

    Both sides are reduced to triads and sevenths. Reference chords that are neither, augmented
    sixths among them, are not scored.
    """
    right, total = np.zeros(3), 0.0
    for start, end, reference, estimate in comparison.overlaps():
        if reference is None or reference.quality in AUGMENTED_SIXTHS:
            continue
        if label_of(reference, _TRIADS_AND_SEVENTHS) is None:
            continue
        one, other = (reduced(chord, _TRIADS_AND_SEVENTHS) for chord in (reference, estimate))
        has_bass = reference.bass_pitch_class == estimate.bass_pitch_class
        right[[one.root == other.root, one == other, one == other and has_bass]] += end - start
        total += end - start
    names = ("classical_root", "classical_quality", "classical_bass")
    shares = (percent(quarters, total) for quarters in right.tolist())
    return Weighted(dict(zip(names, shares, strict=True)), total)


def bachi(comparison: Comparison) -> Weighted:
    """Measure the share of eighth-note frames with the right root, quality, bass, and all three.

    Frames start at the first note and take the chords at their middles. Both sides are renamed by
    BACHI's rule, an unlabelled frame is no chord, and every piece counts the same.
    """
    piece = comparison.reference.piece
    first = int(piece.notes["onset_tick"][0]) / piece.ticks_per_quarter
    middles = np.arange(first, end_of(piece), _FRAME_QUARTERS) + _FRAME_QUARTERS / 2
    middles = np.minimum(middles, np.nextafter(end_of(piece), 0))
    renamed = functools.cache(bachi_chord)
    references = [c or SILENCE for c in chords_at(bachi_reference(comparison.reference), middles)]
    estimates = [renamed(c or SILENCE) for c in chords_at(comparison.estimate, middles)]
    right = np.array(
        [
            (
                one.root_pitch_class == other.root_pitch_class,
                (one.quality, one.degrees) == (other.quality, other.degrees),
                one.bass_pitch_class == other.bass_pitch_class,
            )
            for one, other in zip(references, estimates, strict=True)
        ]
    )
    shares = 100 * np.append(right.mean(axis=0), right.all(axis=1).mean())
    names = ("bachi_root", "bachi_quality", "bachi_bass", "bachi_full")
    return Weighted(dict(zip(names, shares.tolist(), strict=True)), 1.0)


def by_mir_eval(comparison: Comparison) -> Weighted:
    """Ask `mir_eval.chord.evaluate`, in seconds. A piece counts as much as it is labelled."""
    import mir_eval.chord

    piece, parts = comparison.reference.piece, comparison.overlaps()
    seconds = seconds_at(piece, np.array([part[:2] for part in parts]) * piece.ticks_per_quarter)
    # A sliver that rounding left between two edges may have no length in seconds.
    kept = [index for index, (start, end) in enumerate(seconds.tolist()) if start < end]
    if not kept:
        return Weighted({f"mir_eval_{name}": math.nan for name in _MIR_EVAL}, 0.0)
    intervals = seconds[kept]
    references = [chord.harte if (chord := parts[index][2]) else "X" for index in kept]
    estimates = [parts[index][3].harte for index in kept]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No reference chords were comparable")
        scores = mir_eval.chord.evaluate(intervals, references, intervals, estimates)
    labelled = float(np.diff(intervals)[np.array(references) != "X"].sum())
    return Weighted({f"mir_eval_{name}": 100 * float(scores[name]) for name in _MIR_EVAL}, labelled)
