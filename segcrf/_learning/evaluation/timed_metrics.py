"""Metrics that weigh time rather than events. Each measures one piece; `pool` joins pieces."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from segcrf._formats.labels.timeline import end_of
from segcrf._learning.corpora.pop909 import bachi_chord, bachi_reference
from segcrf._learning.evaluation.comparison import Comparison, chords_at, percent
from segcrf._learning.evaluation.plain_chords import triad_or_seventh, with_thirds
from segcrf._music.chords.chord import SILENCE, Chord
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS
from segcrf._music.tempo import seconds_at

_FRAME_QUARTERS = 0.5
_MIR_EVAL = (
    *("root", "majmin", "majmin_inv", "mirex", "thirds", "thirds_inv", "triads", "triads_inv"),
    *("sevenths", "sevenths_inv", "tetrads", "tetrads_inv", "overseg", "underseg", "seg"),
)


class Score(NamedTuple):
    """A score of one piece, and how much it counts among those of other pieces."""

    percent: float
    weight: float

    @classmethod
    def of(cls, is_right: ArrayLike, lengths: ArrayLike) -> "Score":
        """Return the share of the `lengths` that is right."""
        total = float(np.sum(lengths))
        return cls(percent(float(np.dot(is_right, lengths)), total), total)


Scores = dict[str, Score]


def pool(pieces: Sequence[Scores]) -> dict[str, float]:
    """Return the weighted mean of each score."""
    means = {}
    for name in pieces[0]:
        counted = [piece[name] for piece in pieces if piece[name].weight]
        total = sum(score.weight for score in counted)
        means[name] = sum(s.percent * s.weight for s in counted) / total if total else math.nan
    return means


class Stretch(NamedTuple):
    """Whether a stretch of the estimate has the right root, also quality, and also bass."""

    start_quarter: float
    end_quarter: float
    has_root: bool
    has_quality: bool
    has_bass: bool


def classical_stretches(comparison: Comparison) -> list[Stretch]:
    """Compare both sides as triads and sevenths.

    Reference chords that are neither, augmented sixths among them, are not scored. An estimate
    that lacks a third is given one.
    """
    completed = tuple(with_thirds(comparison.estimate, comparison.reference.piece))
    stretches = []
    for start, end, reference, estimate in replace(comparison, estimate=completed).overlaps():
        if reference is None or reference.quality in AUGMENTED_SIXTHS:
            continue
        one, other = triad_or_seventh(reference), triad_or_seventh(estimate) or estimate
        if one is not None:
            has_root = one.root_pitch_class == other.root_pitch_class
            has_quality = has_root and (one.quality, one.degrees) == (other.quality, other.degrees)
            has_bass = has_quality and one.bass_pitch_class == other.bass_pitch_class
            stretches.append(Stretch(start, end, has_root, has_quality, has_bass))
    return stretches


def classical(comparison: Comparison) -> Scores:
    """Measure the share of quarters with the right root, also quality, and also bass."""
    starts, ends, *right = np.array(classical_stretches(comparison), float).reshape(-1, 5).T
    names = ("classical_root", "classical_quality", "classical_bass")
    return {name: Score.of(each, ends - starts) for name, each in zip(names, right, strict=True)}


def bachi(comparison: Comparison) -> Scores:
    """Measure the share of eighth-note frames with the right root, quality, bass, and all three.

    Frames start at the first note and take the chords at their middles. Both sides are renamed by
    BACHI's rule, an unlabelled frame is no chord, and every piece counts the same. An estimate
    outside BACHI's qualities is first reduced to them, unless it is the reference's very chord.
    """
    piece = comparison.reference.piece
    first = int(piece.notes["onset_tick"][0]) / piece.ticks_per_quarter
    middles = np.arange(first, end_of(piece), _FRAME_QUARTERS) + _FRAME_QUARTERS / 2
    middles = np.minimum(middles, np.nextafter(end_of(piece), 0))
    references = [c or SILENCE for c in chords_at(bachi_reference(comparison.reference), middles)]
    completed = with_thirds(comparison.estimate, piece, kinds=("5",))
    sides = (comparison.reference.annotations, comparison.estimate, completed)
    columns = (chords_at(side, middles) for side in sides)
    estimates = [
        reference if written and given == written else _as_bachi(whole or SILENCE)
        for reference, written, given, whole in zip(references, *columns, strict=True)
    ]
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
    return {name: Score(share, 1.0) for name, share in zip(names, shares.tolist(), strict=True)}


@lru_cache(maxsize=4096)
def _as_bachi(chord: Chord) -> Chord:
    """Return BACHI's name for all that a chord sounds or, if it has none, for the chord's core."""
    suspension = "sus2" if chord.quality == "sus2" else "sus4"
    core = triad_or_seventh(chord) or Chord(chord.root, suspension, chord.bass)
    forms = (chord, replace(chord, degrees=()), core, replace(core, bass=None))
    return next((named for named in map(bachi_chord, forms) if named.root), SILENCE)


def by_mir_eval(comparison: Comparison) -> Scores:
    """Ask `mir_eval.chord.evaluate`, in seconds. A piece counts as much as it is labelled.

    Nothing is reduced here: mir_eval itself drops extensions, and counts any bass as a tone.
    """
    import mir_eval.chord

    piece, parts = comparison.reference.piece, comparison.overlaps()
    seconds = seconds_at(piece, np.array([part[:2] for part in parts]) * piece.ticks_per_quarter)
    # A sliver that rounding left between two edges may have no length in seconds.
    kept = [index for index, (start, end) in enumerate(seconds.tolist()) if start < end]
    if not kept:
        return {f"mir_eval_{name}": Score(math.nan, 0.0) for name in _MIR_EVAL}
    intervals = seconds[kept]
    references = [chord.harte if (chord := parts[index][2]) else "X" for index in kept]
    estimates = [parts[index][3].harte for index in kept]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No reference chords were comparable")
        scores = mir_eval.chord.evaluate(intervals, references, intervals, estimates)
    labelled = float(np.diff(intervals)[np.array(references) != "X"].sum())
    return {f"mir_eval_{name}": Score(100 * float(scores[name]), labelled) for name in _MIR_EVAL}
