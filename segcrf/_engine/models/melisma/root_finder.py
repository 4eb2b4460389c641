"""Melisma as a model: its roots, with qualities that are read off the notes."""

from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.lattice.windows import LIKELY, Decoding
from segcrf._engine.models.corrections import Corrections
from segcrf._engine.models.file import Contents
from segcrf._engine.models.melisma import search
from segcrf._engine.models.melisma.steps import cut_steps
from segcrf._engine.models.recognizer import Recognition, Recognizer
from segcrf._engine.models.spec import MAX_LENGTH, ModelSpec
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import Events
from segcrf._support.errors import ArgumentError

_QUALITIES = "maj,min,dim,7,min7,maj7,hdim7,dim7"  # the earlier wins a tie
_TONE_PRICE = 1 / 7  # the share of a segment's notes from which a seventh is worth naming


class Melisma(Recognizer):
    """The preference rules, which have a search of their own in place of the lattice."""

    kind = "melisma"
    gives_reasons = False

    def __init__(self) -> None:
        card = {
            "summary": "Temperley and Sleator's root finder, a baseline without training",
            "weaknesses": [
                "It finds only roots. Qualities are read off the notes.",
                "It has no probabilities, so every confidence is 1.",
                "Its rules count in seconds, so its result depends on the tempo.",
            ],
        }
        super().__init__(ModelSpec(self.kind, build_vocabulary(_QUALITIES), MAX_LENGTH, card))

    def named_weights(self) -> dict[str, float]:
        notes = {f"note {f:+d} fifths from root": v for f, v in search.COMPATIBILITY.items()}
        return notes | {rule: -search.RULES[f"{rule}_cost"] for rule in ("variance", "spelling")}

    def recognize(self, corrections: Corrections) -> Recognition:
        events, n_labels = corrections.events, self.spec.vocabulary.n_labels
        allowed = corrections.allowed(0, len(events))
        if allowed is None:
            allowed = np.ones((len(events), n_labels), dtype=bool)
        roots = _event_roots(events, np.asarray(allowed.reshape(len(events), -1, 12).any(axis=1)))

        is_start = (np.diff(roots, prepend=-1) != 0) | corrections.boundaries(0, len(events))
        starts = np.flatnonzero(is_start)
        options = allowed[starts] & (np.arange(n_labels) % 12 == roots[starts, None])
        best = np.where(options, self._fits(events, starts), -np.inf).argmax(axis=1)
        labels = best[np.cumsum(is_start) - 1]

        likely = np.empty(len(events), dtype=LIKELY)
        likely["event"], likely["label"], likely["probability"] = np.arange(len(events)), labels, 1
        return Recognition.of(Decoding(labels, is_start, likely))

    def _fits(self, events: Events, starts: NDArray[np.intp]) -> NDArray[np.float64]:
        """Return each label's share of each segment's notes, less a price for each tone."""
        times = np.add.reduceat(events.pitch_class_counts() * events.lengths[:, None], starts)
        shares = times / np.maximum(times.sum(axis=1, keepdims=True), 1)
        fits = (shares - _TONE_PRICE) @ self.spec.vocabulary.chord_tones[:-1].T
        return np.asarray(np.round(fits, 6))

    def scorer(self, events: Events) -> NoReturn:
        self.transition_scores()

    def transition_scores(self) -> NoReturn:
        raise ArgumentError(
            "the model melisma scores whole paths, not single chords, so it gives no reasons; "
            "choose another model"
        )

    def own_contents(self) -> Contents:
        return Contents({}, {})

    @classmethod
    def from_contents(cls, contents: Contents) -> "Melisma":
        return cls()


def _event_roots(events: Events, allowed: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return each event's root as a pitch class: that of its steps which lasts longest."""
    steps, seconds = cut_steps(events), np.zeros((len(events), 12))
    np.add.at(seconds, (steps.events, search.find_roots(steps, allowed)), steps.seconds)
    return np.asarray(seconds.argmax(axis=1))
