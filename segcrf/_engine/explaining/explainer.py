"""Take apart the difference in score between the best path and one with another chord."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.explaining.explanation import Explanation, Reason
from segcrf._engine.explaining.tracer import Clue, Tracer
from segcrf._engine.explaining.wording import Scene, describe, describe_clue
from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.model import Origin, recognizer_of
from segcrf._engine.results.naming import Namer
from segcrf._music.analysis import Analysis, Segment
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.meter import tick_of
from segcrf._music.roles import tone_roles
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
        The rival; the segment's runner-up by default. Its bass and extensions count only if
        it differs from the chord in nothing else.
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


def reasons_for_page(analysis: Analysis) -> list[str] | None:
    """Return each segment's explanation without its first line, or None if the model has none."""
    if not recognizer_of(cast(Origin, analysis._origin).model).gives_reasons:
        return None
    return [str(explanation).partition("\n")[2] for explanation in Explainer(analysis)]


class Explainer:
    """Decodes a piece once, to explain any number of its chords."""

    def __init__(self, analysis: Analysis) -> None:
        whole, fixed, qualities, self._detail = cast(Origin, analysis._origin)
        model = recognizer_of(whole)
        self._analysis = analysis
        self._spec = model.spec
        self._corrections = Corrections(analysis.piece, self._spec.vocabulary, fixed, qualities)
        self._events = self._corrections.events
        self._path = model.recognize(self._corrections).decoding
        self._changes = np.flatnonzero(np.diff(self._path.labels, prepend=-1, append=-1))
        self._ends = self._events.ticks[1:] / analysis.piece.ticks_per_quarter
        self._segment_ends = analysis._rows["end_quarter"].copy()
        self._families = model.scorers_by_family(self._events)
        self._tracer = Tracer(model, self._events) if isinstance(model, ContextModel) else None
        self._transitions = model.transition_scores()
        self._namer = Namer(self._events, self._changes, self._corrections.vocabulary)

    def __iter__(self) -> Iterator[Explanation]:
        return (self.at(segment.start_quarter) for segment in self._analysis)

    def at(self, quarter: float, rival: Chord | None = None) -> Explanation:
        """Explain the chord at a time inside the piece."""
        segment = self._analysis[int(np.searchsorted(self._segment_ends, quarter, side="right"))]
        run = self._run_of(segment, quarter)
        if run is None:
            return Explanation(segment)
        first, end = self._changes[run : run + 2].tolist()
        label, chord, in_full = int(self._path.labels[first]), segment.chord, None
        if label != self._label(chord):
            chord = in_full = self._name(run, label)
        scores = self._scores(first, end)
        rival = rival or self._runner_up(segment, run, sum(scores.values(), np.zeros(1)))
        other = self._label(rival)
        if other is None:
            raise ArgumentError(f"the model {self._spec.name} has no label for {rival}")

        clues: Sequence[Clue] = ()
        if other == label:
            first, end = self._events_of(segment)
            gains, clues = self._against_a_voicing(first, end, chord, rival)
        else:
            gains = {family: float(row[label] - row[other]) for family, row in scores.items()}
            if self._tracer:
                clues = self._tracer.of_labels(first, self._path.is_start[first:end], label, other)
        neighbours = [self._analysis.at(quarter=time) for time in self._around(first, end)]
        before, after = (neighbour.chord if neighbour else None for neighbour in neighbours)
        reasons = _reasons(
            gains, clues, Scene(self._events, first, end, chord, rival, before, after)
        )
        return Explanation(segment, rival, sum(gains.values()), reasons, in_full)

    def _label(self, chord: Chord) -> int | None:
        return label_of(chord, self._spec.vocabulary)

    def _events_of(self, segment: Segment) -> tuple[int, int]:
        bounds = segment.start_quarter, segment.end_quarter
        first, end = np.searchsorted(self._ends, bounds, side="right").tolist()
        return first, end

    def _run_of(self, segment: Segment, quarter: float) -> int | None:
        """Return the path's run nearest to `quarter` of those that make up the segment."""
        first, end = self._events_of(segment)
        labels = self._path.labels[first:end]
        is_source = labels == self._label(segment.chord)
        if self._detail != "full" and segment.chord.root and not is_source.any():
            is_source = labels != self._spec.vocabulary.no_chord
        if not is_source.any():
            return None
        events = first + np.flatnonzero(is_source)
        event = events[np.argmin(np.abs(events - np.searchsorted(self._ends, quarter, "right")))]
        return int(np.searchsorted(self._changes, event, side="right")) - 1

    def _runner_up(self, segment: Segment, run: int, totals: NDArray[np.float64]) -> Chord:
        label = self._path.labels[self._changes[run]]
        for chord, _ in segment.alternatives:
            if self._label(chord) not in (None, label):
                return chord
        totals = np.where(self._corrections.free_labels, totals, -np.inf)
        totals[label] = -np.inf
        return self._name(run, int(np.argmax(totals)))

    def _against_a_voicing(
        self, first: int, end: int, chord: Chord, rival: Chord
    ) -> tuple[dict[str, float], list[Clue]]:
        sounds = {(tone_roles(each), each.bass_pitch_class) for each in (chord, rival)}
        if self._tracer is None or len(sounds) == 1:
            raise ArgumentError(
                f"the model {self._spec.name} has one label for {chord} and {rival}; "
                "name another rival"
            )
        margin, clues = self._tracer.of_voicings(first, end, chord, rival)
        return {"context": margin}, clues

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


def _reasons(gains: Mapping[str, float], clues: Sequence[Clue], scene: Scene) -> tuple[Reason, ...]:
    """Put the families' gains into words. The clues are taken out of that of the context."""
    traced = sum(clue.contribution for clue in clues)
    left = {family: gain - traced * (family == "context") for family, gain in gains.items()}
    reasons = [Reason("note", clue.contribution, describe_clue(clue, scene)) for clue in clues]
    reasons += [
        Reason(family, gain, describe(family, gain, scene)) for family, gain in left.items()
    ]
    return tuple(sorted(reasons, key=lambda reason: -abs(reason.contribution)))
