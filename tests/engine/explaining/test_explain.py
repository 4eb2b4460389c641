"""Explanations are the model's own scores."""

import numpy as np
import pytest
from support.files import EXAMPLE
from support.music import block_chords, piece_of, random_notes

import segcrf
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
        (["--at", "1", "--against", "Eb/G"], "one label for"),
        (["--at", "1", "--against", "Ebsus4", "--model", "paper"], "no label for Ebsus4"),
    ],
)
def test_a_wrong_call_exits_with_2(flags, message, command):
    status, _, err = command("explain", EXAMPLE, *flags)
    assert status == 2
    assert message in err
