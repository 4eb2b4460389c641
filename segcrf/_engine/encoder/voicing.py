"""Choose the bass and the colours of each decoded chord."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._music.events import Events

_LEAST_AGREEMENT = 0.3
_BITS = 1 << np.arange(12)


class Evidence(NamedTuple):
    """What the encoder says of each event (axis 0) that the lattice does not use."""

    basses: Floats  # the probability of each pitch class
    colours: NDArray[np.float16]  # likewise
    changes: Floats  # the logit


class Voicings(NamedTuple):
    """What each event's chord has beyond its label."""

    basses: NDArray[np.int64]  # a pitch class, or -1 if the notes decide
    colours: NDArray[np.int64]  # as bits, the pitch classes that extend the chord


def choose_voicings(
    events: Events,
    tones: NDArray[np.bool_],
    labels: NDArray[np.int64],
    evidence: Evidence,
    emphases: Floats,
    least_foreign_bass: float,
) -> Voicings:
    """Let the events of each stretch vote on its bass and colours.

    A stretch begins with each new label, where the logit of a change is positive, and where an
    event's own bass is unlikely to be that of the event before. Its bass is the likeliest of its
    label's `tones`, unless another note is at times the lowest and has more than the share
    `least_foreign_bass` of the votes. A colour needs a majority, and must sound.
    """
    probabilities = evidence.basses
    is_start = (np.diff(labels, prepend=-1) != 0) | (evidence.changes > 0)
    is_start[1:] |= np.einsum("ep,ep->e", probabilities[1:], probabilities[:-1]) < _LEAST_AGREEMENT
    starts, stretches = np.flatnonzero(is_start), np.cumsum(is_start) - 1
    totals = np.add.reduceat(emphases, starts)[:, None]
    votes = np.add.reduceat(probabilities * emphases[:, None], starts) / totals

    classes, struck = events.pitches % 12, np.flatnonzero(events.polyphony)
    is_lowest, sounds = np.zeros((2, len(starts), 12), dtype=bool)
    is_lowest[stretches[struck], classes[events.bass_notes[struck]]] = True
    sounds[stretches[events.entry_events], classes[events.entry_notes]] = True
    may_be_bass = tones[labels[starts]] | (is_lowest & (votes > least_foreign_bass))
    basses = np.argmax(votes * may_be_bass, axis=1)
    colour_votes = np.add.reduceat(evidence.colours * emphases[:, None], starts)
    colours = ((2 * colour_votes > totals) & sounds) @ _BITS
    return Voicings(basses[stretches], (colours & ~_BITS[basses])[stretches])
