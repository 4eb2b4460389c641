"""Trace the encoder's share of a margin back to the notes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.encoder.inputs import CHANNELS, Inputs
from segcrf._engine.encoder.network import BASS, COLOUR, FIRST_QUALITY, NO_CHORD
from segcrf._engine.encoder.relevance import Relevance, Shares
from segcrf._engine.models.context import ContextModel
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_fifths, pitch_class
from segcrf._music.events import Events

_MOST_CLUES = 3
_LEAST_CLUE = 0.15  # as a share of the largest
# The notes of many bars make up this input, so it belongs to none of them.
_OF_ONE_NOTE = np.arange(len(CHANNELS)) != CHANNELS["around"]


class Clue(NamedTuple):
    """What one pitch class gives a chord over its rival: before, during or after it."""

    contribution: float
    pitch_class: int
    side: int  # -1, 0 or 1
    note: int  # its weightiest there, as an index into the piece's notes; -1 if it is absent


class Tracer:
    """Finds the clues that a model's encoder took from the events of one piece."""

    def __init__(self, model: ContextModel, events: Events) -> None:
        self._model, self._events, inputs = model, events, Inputs(events)
        self._emphases, self._relevance = inputs.emphases, Relevance(model.encoder, inputs)

    def of_labels(
        self, first: int, is_start: NDArray[np.bool_], label: int, other: int
    ) -> list[Clue]:
        """Return the clues to a run of `label` from the event `first` on, cut as in `is_start`."""
        signs, vocabulary = self._no_signs(), self._model.spec.vocabulary
        for each, sign in ((label, 1), (other, -1)):
            if each == vocabulary.no_chord:
                signs[:, NO_CHORD] += sign / 12
            else:
                signs[each % 12, FIRST_QUALITY + each // 12] += sign
        counts = self._emphases[first : first + len(is_start)]
        counts = counts + self._model.settings.opening_emphasis * is_start
        weights = (self._model.gains[0] * counts).astype(np.float32)
        weights += self._penalty_slopes(first, first + len(is_start), label, other)
        tones = vocabulary.chord_tones[label] | vocabulary.chord_tones[other]
        return self._clues(
            self._relevance.shares(signs, first, weights), first, len(weights), tones
        )

    def of_voicings(
        self, first: int, end: int, chord: Chord, rival: Chord
    ) -> tuple[float, list[Clue]]:
        """Return the mean log odds of a chord's bass and colours over a rival's, and the clues."""
        signs = self._no_signs()
        for each, sign in ((chord, 1), (rival, -1)):
            signs[each.bass_pitch_class, BASS] += sign
            signs[[pitch_class(note_fifths(tone)) for tone in each.tones], COLOUR] += sign
        weights = self._emphases[first:end] / self._emphases[first:end].sum()
        shares = self._relevance.shares(signs, first, weights)
        clues = self._clues(shares, first, end - first, np.asarray(signs.any(axis=1)))
        return float(shares.terms.sum()) + shares.blurred, clues

    def _penalty_slopes(self, first: int, end: int, label: int, other: int) -> Floats:
        """Return each event's difference in penalty, for each unit of difference in logit."""
        model = self._model
        logits = self._relevance.logits(first, end).chords[:, : model.spec.vocabulary.n_labels]
        ours, theirs = logits[:, [label, other]].T - logits.max(axis=1)
        saved = model.settings.penalties(theirs) - model.settings.penalties(ours)
        return np.asarray(saved / np.where(ours == theirs, 1, ours - theirs))

    def _no_signs(self) -> Floats:
        return np.zeros((12, len(self._model.encoder.weights["head"])), dtype=np.float32)

    def _clues(
        self, shares: Shares, first: int, n_events: int, missed: NDArray[np.bool_]
    ) -> list[Clue]:
        """Return the weightiest. Only the pitch classes in `missed` are clues by their absence."""
        events, terms = self._events, shares.terms[:, _OF_ONE_NOTE].sum(axis=1)
        entries = slice(*events.first_entries[[shares.first, shares.first + terms.shape[1]]])
        notes, at = events.entry_notes[entries], events.entry_events[entries] - shares.first
        # The lowest note of a pitch class is the one that the encoder is told about.
        heard = np.full(terms.shape, -1)
        heard[events.pitches[notes[::-1]] % 12, at[::-1]] = notes[::-1]
        start, end = first - shares.first, first - shares.first + n_events
        clues = []
        for side, span in enumerate((slice(start), slice(start, end), slice(end, None)), -1):
            sounding = np.where(heard[:, span] >= 0, terms[:, span], 0)
            totals = sounding.sum(axis=1)
            if not side:
                totals = terms[:, span].sum(axis=1) * (missed | sounding.any(axis=1))
            for own in np.flatnonzero(totals).tolist():
                pulls = np.where(heard[own, span] >= 0, sounding[own] * totals[own], -np.inf)
                note = int(heard[own, span][np.argmax(pulls)])
                clues.append(Clue(float(totals[own]), own, side, note))
        clues.sort(key=lambda clue: -abs(clue.contribution))
        least = _LEAST_CLUE * abs(clues[0].contribution) if clues else 0
        return [clue for clue in clues[:_MOST_CLUES] if abs(clue.contribution) >= least]
