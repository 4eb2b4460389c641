"""Explanations are the model's own scores."""

import numpy as np
import pytest
from support.context import random_encoder
from support.files import EXAMPLE
from support.music import block_chords, piece_of, random_notes

import segcrf
from segcrf._engine.encoder.inputs import Inputs
from segcrf._engine.encoder.network import FIRST_QUALITY
from segcrf._engine.encoder.relevance import Relevance
from segcrf._engine.models.loading import bundled_names
from segcrf._engine.models.model import recognizer_of
from segcrf._music.chords.reduction import label_of
from segcrf._music.events import cut_events


@pytest.mark.parametrize("name", sorted(set(bundled_names()) - {"melisma"}))
def test_contributions_add_up_to_the_difference_of_two_paths(name):
    held = [(16 + step / 4, 1 / 4, (48, 55, 64, 55)[step % 4]) for step in range(48)]
    piece, model = piece_of([*random_notes(1, quarters=14), *held]), segcrf.load_model(name)
    events, spec, transitions = (
        cut_events(piece),
        recognizer_of(model).spec,
        recognizer_of(model).transition_scores(),
    )
    scores = np.empty((len(events), spec.max_length, spec.vocabulary.n_labels), np.float32)
    recognizer_of(model).scorer(events)(0, scores)
    path, analysis = segcrf.lattice.Lattice(scores, transitions).best_path(), model.predict(piece)
    runs = np.cumsum(np.diff(path.labels, prepend=-1) != 0)
    margins = []
    for run in np.unique(runs):
        quarter = events.ticks[path.starts[runs == run][0]] / piece.ticks_per_quarter
        explanation = segcrf.explain(analysis, quarter=quarter)
        if label_of(explanation.segment.chord, spec.vocabulary) != path.labels[runs == run][0]:
            continue  # a rest that the analysis gave to the chord before
        labels = np.where(runs == run, label_of(explanation.rival, spec.vocabulary), path.labels)
        other = scores[path.starts, path.ends - path.starts - 1, labels].sum(dtype=float)
        other += transitions[labels[:-1], labels[1:]].sum()
        assert explanation.margin == pytest.approx(path.score - other, abs=2e-3)
        assert sum(r.contribution for r in explanation.reasons) == pytest.approx(explanation.margin)
        margins.append(explanation.margin)
    assert len(margins) > 2
    assert min(margins) >= -1e-3


def test_the_words_name_the_evidence():
    analysis = segcrf.analyze(block_chords("C3 E4 G4", "B2 D4 F4 G4", "C3 E4 G4"), "paper")
    explanation = segcrf.explain(analysis, 2, 3, against="Dm")
    texts = {reason.family: reason.text for reason in explanation.reasons}
    assert (
        texts["purity"]
        == "Every note belongs to G7/B. Dm explains 50% of the sound, but not G and B."
    )
    assert "Dm lacks its fifth (A)" in texts["coverage"]
    assert texts["bass"] == "The bass, B, is the third of G7/B and foreign to Dm."
    assert "from C and on to C" in texts["transition"]


def test_the_penalty_of_a_far_rival_is_traced_to_notes_too():
    analysis = segcrf.analyze(block_chords("C3 E4 G4", "B2 D4 F4 G4", "C3 E4 G4"))
    explanation = segcrf.explain(analysis, 2, 3, against="F#m")
    of_notes = sum(r.contribution for r in explanation.reasons if r.family == "note")
    assert of_notes > explanation.margin / 4 > 5


def test_the_note_that_decides_leads_the_reasons():
    analysis = segcrf.analyze(block_chords("C3 E4 G4", "G2 D4 F4 B4", "C3 E4 G4"))
    leading = segcrf.explain(analysis, 2, against="Gmaj7").reasons[:3]
    assert ("note", "F4 at 2:1 is the seventh of G7 and foreign to Gmaj7.") in [
        (reason.family, reason.text) for reason in leading
    ]
    texts = [reason.text for reason in segcrf.explain(analysis, 1, against="C7").reasons]
    assert "There is no Bb, the seventh of C7. That favours C." in texts


@pytest.mark.parametrize(("rival", "note"), [("Cmaj7", "D5"), ("Cmaj9/E", "C3 in the bass")])
def test_an_extension_and_a_bass_have_reasons_too(rival, note):
    analysis = segcrf.analyze(block_chords("G2 D4 F4 B4", "C3 E4 G4 B4 D5"))
    explanation = segcrf.explain(analysis, 2, against=rival)
    assert explanation.margin > 0
    assert sum(r.contribution for r in explanation.reasons) == pytest.approx(explanation.margin)
    assert any(r.text.startswith(note) and r.contribution > 0 for r in explanation.reasons[:2])


def test_a_simplified_chord_is_explained_as_it_was_heard():
    analysis = segcrf.analyze(block_chords("C3 E4 G4", "G2 D4 F4 B4"), detail="triads")
    assert "G (confidence" in (text := str(segcrf.explain(analysis, 2, against="Dm")))
    assert "As G7, it beats Dm by" in text


def test_the_shares_of_the_inputs_add_up_to_the_logits():
    encoder, inputs = random_encoder(), Inputs(cut_events(piece_of(random_notes(0, quarters=200))))
    chords = encoder(inputs.window(0, len(inputs.events))).chords
    signs, relevance = np.zeros((12, FIRST_QUALITY + 2), np.float32), Relevance(encoder, inputs)
    signs[2, FIRST_QUALITY], signs[7, FIRST_QUALITY + 1] = 1, -1
    weights = np.float32([1, 0.5, 2])
    for first in (0, 40, len(chords) - 3, 7):
        shares = relevance.shares(signs, first, weights)
        expected = weights @ (chords[first : first + 3, 2] - chords[first : first + 3, 19])
        assert shares.terms.sum() + shares.blurred == pytest.approx(expected, abs=1e-3)
        assert np.abs(shares.terms).sum() > 0.1


def test_silence_and_fixed_chords_are_explained_as_such():
    piece = block_chords("C3 E4 G4", "", "C3 E4 G4")
    analysis = segcrf.analyze(
        piece, "paper", fixed=[segcrf.Annotation(8, 12, segcrf.Chord("D", "min"))]
    )
    assert "had no say" in str(segcrf.explain(analysis, 2))
    assert "would prefer C" in str(segcrf.explain(analysis, 3))


def test_the_command(command):
    status, out, _ = command("explain", EXAMPLE, "--at", "1:2", "--against", "Cm")
    assert status == 0
    assert out.startswith("Measure 1, beat 1: Eb (confidence ")
    assert "It beats Cm by" in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--at", "99:1"], "no music at measure 99"),
        (["--at", "1:4"], "no music at measure 1, beat 4"),
        (["--at", "one"], "such as 12:3"),
        (["--at", "1", "--against", "Eb/G", "--model", "paper"], "one label for"),
        (["--at", "1", "--against", "D#"], "one label for"),
        (["--at", "1", "--against", "Ebsus4", "--model", "paper"], "no label for Ebsus4"),
    ],
)
def test_a_wrong_call_exits_with_2(flags, message, command):
    status, _, err = command("explain", EXAMPLE, *flags)
    assert status == 2
    assert message in err
