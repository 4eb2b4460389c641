"""What the chord encoder's opinion of the key adds to the key finder's scores."""

import numpy as np
import pytest
from support.music import piece_of

from segcrf._engine.keys import evidence as module
from segcrf._engine.keys.evidence import KeyVotes, packed_keys
from segcrf._music.events import cut_events

EVENTS = cut_events(piece_of([(0, 3, 60), (3, 1, 62), (4, 4, 64)]))
SURE_OF_0_7_AND_12 = packed_keys(50 * np.eye(24, dtype=np.float32)[[0, 7, 12]])


@pytest.mark.parametrize("at_once", [1, 4096])
def test_the_events_of_a_step_vote_by_their_length(at_once, monkeypatch):
    monkeypatch.setattr(module, "_STEPS_AT_ONCE", at_once)
    evidence = KeyVotes(SURE_OF_0_7_AND_12, 0.1).by_step(EVENTS, np.array([0.0, 4, 8]))
    shares = np.zeros((2, 24))
    shares[0, [0, 7]], shares[1, 12] = (0.75, 0.25), 1
    assert evidence == pytest.approx(0.1 * np.log1p(shares / 0.02), abs=1e-5)


def test_a_step_in_which_no_event_starts_has_no_evidence():
    evidence = KeyVotes(SURE_OF_0_7_AND_12, 0.1).by_step(EVENTS, np.array([0.0, 1, 3, 4, 6, 8]))
    assert evidence.any(axis=1).tolist() == [True, False, True, True, False]
    assert evidence[[0, 2, 3]].argmax(axis=1).tolist() == [0, 7, 12]
