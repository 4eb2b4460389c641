import numpy as np
import pytest
from support.context import random_encoder
from support.music import piece_of

import segcrf
from segcrf._engine.encoder.inputs import Inputs
from segcrf._learning.training.excerpts import Excerpt
from segcrf._learning.training.losses import event_gradient
from segcrf._learning.training.performer import played
from segcrf._learning.training.targets import UNKNOWN, targets_of
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events
from segcrf._music.key import KeyAnnotation

VOCABULARY = build_vocabulary("maj,maj6,N")
# A held C, E, G and A, and a D for one beat.
PIECE = piece_of([*((0, 4, name) for name in ("C3", "E3", "G3", "A3")), (1, 1, "D4")])
EVENTS = cut_events(PIECE)


def labelled(name):
    keys = (KeyAnnotation(0, 4, segcrf.Key("A", "minor")),)
    return segcrf.AnnotatedPiece(PIECE, (segcrf.Annotation(0, 4, segcrf.parse_chord(name)),), keys)


@pytest.mark.parametrize(
    ("name", "unsaid", "labels", "ninth"),
    [
        ("C", None, [0, 0], 0),
        ("C", 0.9, [0, 12], 0),
        ("C", 0.2, [0, 12], UNKNOWN),
        ("C6/9", None, [12, 12], 1),
        ("Cm", None, [UNKNOWN] * 2, UNKNOWN),
    ],
)
def test_a_label_stands_for_richer_chords_as_far_as_the_notes_bear_out(name, unsaid, labels, ninth):
    targets = targets_of(labelled(name), EVENTS, VOCABULARY, 0, unsaid)
    assert targets.labels.tolist() == [labels] * 3
    assert targets.colours[:, 2].tolist() == [ninth] * 3


def test_basses_and_keys_move_with_the_piece():
    targets = targets_of(labelled("C/E"), EVENTS, VOCABULARY, 5, None)
    assert (targets.labels[0, 0], targets.basses[0], targets.keys[0]) == (5, 9, 12 + 2)


def test_neither_of_two_right_labels_is_punished():
    inputs, targets = Inputs(EVENTS), targets_of(labelled("C"), EVENTS, VOCABULARY, 0, 0.9)
    logits = random_encoder()(inputs.window(0, 3))
    gradient = event_gradient(logits, Excerpt(inputs, 0, targets)).chords
    assert (gradient[:, [0, 12]] < 0).all()
    assert (np.delete(gradient, [0, 12], axis=1) > 0).all()
    np.testing.assert_allclose(gradient.sum(axis=1), 0, atol=1e-5)


def test_a_performance_keeps_its_key_and_gains_a_touch():
    performance = played(labelled("C"), np.random.default_rng(0))
    assert len(performance.piece.velocities) == len(performance.piece.notes)
    assert performance.keys[0][:2] == performance.annotations[0][:2] != (0, 4)
