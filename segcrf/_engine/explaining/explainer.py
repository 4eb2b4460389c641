"""Take apart the difference in score between the best path and one with another chord."""

import itertools
from collections.abc import Iterator
from typing import cast

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.explaining.explanation import Explanation, Reason
from segcrf._engine.explaining.wording import Scene, describe
from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.model import Origin, recognizer_of
from segcrf._engine.results.naming import Namer
from segcrf._music.analysis import Analysis
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.meter import tick_of
from segcrf._support.errors import ArgumentError


def explain(
    analysis: Analysis,
    measure: int | None = None,
    beat: float = 1,
    *,
    quarter: float | None = None,
    against: Chord | str | None = None,
) -> Explanation:
    """Say why the chord at some time beat the next best, or a chord that you name.

    Parameters
    ----------
    analysis : Analysis
    measure, beat : int, float
        The printed number of a measure, and a beat from 1.
    quarter : float, optional
        The time in quarters, instead of a measure.
    against : Chord or str, optional
        The rival; the segment's runner-up by default. Its bass plays no part.
    """
    piece = analysis.piece
    if (measure is None) == (quarter is None):
        raise ArgumentError("give the time either as a measure and beat or as quarter=")
    place = f"quarter {quarter}"
    if measure is not None:
        tick, place = tick_of(piece, measure, beat), f"measure {measure}, beat {beat:g}"
        quarter = None if tick is None else tick / piece.ticks_per_quarter
    if quarter is None or not 0 <= quarter < analysis[-1].end_quarter:
        raise ArgumentError(f"{piece.name}: has no music at {place}")
    rival = parse_chord(against) if isinstance(against, str) else against
    return Explainer(analysis).at(quarter, rival)


class Explainer:
    """Decodes a piece once, to explain any number of its chords."""

    def __init__(self, analysis: Analysis) -> None:
        whole, fixed, qualities, _ = cast(Origin, analysis._origin)
        model = recognizer_of(whole)
        self._analysis = analysis
        self._spec = model.spec
        self._corrections = Corrections(analysis.piece, self._spec.vocabulary, fixed, qualities)
        self._events = self._corrections.events
        self._path, _ = model.decode(self._corrections)
        self._changes = np.flatnonzero(np.diff(self._path.labels, prepend=-1, append=-1))
        self._ends = self._events.ticks[1:] / analysis.piece.ticks_per_quarter
        self._segment_ends = analysis._rows["end_quarter"].copy()
        self._families = model.scorers_by_family(self._events)
        self._transitions = model.transition_scores()
        self._namer = Namer(self._events, self._changes, self._corrections.vocabulary)

    def __iter__(self) -> Iterator[Explanation]:
        return (self.at(segment.start_quarter) for segment in self._analysis)

    def at(self, quarter: float, rival: Chord | None = None) -> Explanation:
        """Explain the chord at a time inside the piece."""
        segment = self._analysis[int(np.searchsorted(self._segment_ends, quarter, side="right"))]
        label = label_of(segment.chord, self._spec.vocabulary)
        run = self._run_of(label, segment.start_quarter, segment.end_quarter, quarter)
        if label is None or run is None:
            return Explanation(segment)
        first, end = self._changes[run : run + 2].tolist()
        scores = self._scores(first, end)
        if rival is None and segment.alternatives:
            rival = segment.alternatives[0].chord
        if rival is None:
            totals = np.where(self._corrections.free_labels, sum(scores.values()), -np.inf)
            totals[label] = -np.inf
            rival = self._name(run, int(np.argmax(totals)))
        other = self._label_of_rival(rival, segment.chord, label)

        neighbours = [self._analysis.at(quarter=time) for time in self._around(first, end)]
        before, after = (neighbour.chord if neighbour else None for neighbour in neighbours)
        scene = Scene(self._events, first, end, segment.chord, rival, before, after)
        gains = {family: float(row[label] - row[other]) for family, row in scores.items()}
        reasons = [
            Reason(family, gain, describe(family, gain, scene)) for family, gain in gains.items()
        ]
        reasons.sort(key=lambda reason: -abs(reason.contribution))
        return Explanation(segment, rival, sum(gains.values()), tuple(reasons))

    def _run_of(self, label: int | None, start: float, end: float, quarter: float) -> int | None:
        """Return the path's run of `label` that meets the segment nearest to `quarter`."""
        first, last, near = np.searchsorted(self._ends, (start, end, quarter), side="right")
        events = first + np.flatnonzero(self._path.labels[first:last] == label)
        if not len(events):
            return None
        event = events[np.argmin(np.abs(events - near))]
        return int(np.searchsorted(self._changes, event, side="right")) - 1

    def _scores(self, first: int, end: int) -> dict[str, NDArray[np.float64]]:
        """Return each family's score for a run of the path, cut as it is, under every label."""
        labels, n_labels = self._path.labels, self._spec.vocabulary.n_labels
        cuts = [*(first + np.flatnonzero(self._path.is_start[first:end])).tolist(), end]
        scores = {
            family: np.sum([score(*span) for span in itertools.pairwise(cuts)], axis=0)
            for family, score in self._families.items()
        }
        steps = np.zeros(n_labels) + (len(cuts) - 2) * self._transitions.diagonal() * (
            len(cuts) > 2
        )
        if first > 0:
            steps += self._transitions[labels[first - 1]]
        if end < len(labels):
            steps += self._transitions[:, labels[end]]
        return {**scores, "transition": steps}

    def _around(self, first: int, end: int) -> tuple[float, float]:
        """Return a time in the event before a run and one in the event after; -1 for none."""
        before = self._events.ticks[first - 1] / self._analysis.piece.ticks_per_quarter
        return float(before) if first else -1.0, float(self._ends[end - 1])

    def _name(self, run: int, label: int) -> Chord:
        indices, chords = self._namer.name(np.array([run]), np.array([label]), np.array([-1]))
        return chords[int(indices[0])]

    def _label_of_rival(self, rival: Chord, chord: Chord, label: int) -> int:
        other, name = label_of(rival, self._spec.vocabulary), self._spec.name
        if other is None:
            raise ArgumentError(f"the model {name} has no label for {rival}")
        if other == label:
            raise ArgumentError(
                f"the model {name} has one label for {chord} and {rival}; name another rival"
            )
        return other
