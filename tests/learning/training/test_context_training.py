import dataclasses

import numpy as np
import pytest
from support.annotated import CADENCE, cadence_rows, lab, write
from support.context import small_model
from support.music import piece_of, random_progression

import segcrf
from segcrf._engine.encoder.network import Logits
from segcrf._engine.models.file import pack
from segcrf._engine.models.model import Model, recognizer_of
from segcrf._learning.training import variants
from segcrf._learning.training.calibration import Record, calibrated, record_of, scaled
from segcrf._learning.training.excerpts import Source, mixed_excerpts
from segcrf._learning.training.losses import LatticeLoss
from segcrf._music.annotated import annotation_of_events
from segcrf._music.events import cut_events

UNSEEN = [random_progression(seed) for seed in range(50, 54)]


def accuracy(model, pieces):
    return record_of(model, pieces).accuracy_between(0, 1)


def renamed(annotated, qualities):
    """Return a piece as labelled by somebody with other habits."""
    annotations = tuple(
        a._replace(chord=segcrf.Chord(a.chord.root, qualities.get(a.chord.quality, "maj")))
        for a in annotated.annotations
    )
    return segcrf.AnnotatedPiece(annotated.piece, annotations)


def test_training_learns_unseen_progressions():
    assert accuracy(small_model(), UNSEEN) > 0.9


def test_the_lattices_gradients_match_finite_differences():
    model, generator = small_model(), np.random.default_rng(0)
    piece, inside = random_progression(1), recognizer_of(model)
    gapped = dataclasses.replace(piece, annotations=piece.annotations[:4] + piece.annotations[5:])
    excerpt = next(
        mixed_excerpts([Source([gapped])], recognizer_of(model).spec.vocabulary, 0, generator)
    )
    point = {
        "features": 0.3 * recognizer_of(model).weights.astype(np.float32),
        "gains": np.float32([0.6, 0.8]),
        "chords": generator.standard_normal((len(excerpt), 25), np.float32),
        "changes": generator.standard_normal(len(excerpt), np.float32),
    }

    def measure(features, gains, chords, changes):
        spec = dataclasses.replace(inside.spec, max_length=2)  # shorter than a chord
        settings = dataclasses.replace(inside.settings, least_probability=1e-9)
        weights = features.astype(float)
        loss = LatticeLoss(
            inside.replace(spec=spec, weights=weights, gains=gains, settings=settings)
        )
        gradient = loss.add(Logits(chords, None, changes, None, None, None), excerpt)
        return loss.total, {**loss.gradients(), "chords": gradient[0], "changes": gradient[1]}

    gradients = measure(**point)[1]
    for name, values in point.items():
        step = 0.003 * np.sign(gradients[name])
        ahead, behind = (measure(**{**point, name: values + s})[0] for s in (step, -step))
        assert (ahead - behind) / 2 == pytest.approx((gradients[name] * step).sum(), rel=0.02)


def test_excerpts_keep_their_labels_through_a_change_of_key():
    vocabulary, generator = recognizer_of(small_model()).spec.vocabulary, np.random.default_rng(0)
    excerpts = mixed_excerpts([Source(UNSEEN)], vocabulary, 0, generator)
    for _ in range(8):
        excerpt = next(excerpts)
        events = excerpt.inputs.events
        assert (events.pitches[events.bass_notes] % 12 == excerpt.targets.labels[:, 0] % 12).all()
        assert (excerpt.targets.basses == -1).all()  # these annotations show no inversion


@pytest.mark.parametrize("variant", [v for group in variants.SCORE_FORMS for v in group])
def test_a_variant_keeps_the_chords_in_step_with_the_notes(variant):
    changed = variant(UNSEEN[0], np.random.default_rng(0))
    notes, events = changed.piece.notes, cut_events(changed.piece)
    assert (notes["end_tick"] > notes["onset_tick"]).all()
    assert (np.diff(notes["onset_tick"]) >= 0).all()
    roots = np.array([a.chord.root_pitch_class for a in changed.annotations])
    intervals = (
        notes["pitch"]
        - roots[annotation_of_events(events, changed.annotations)][events.note_starts]
    ) % 12
    assert np.isin(intervals, (0, 2, 3, 4, 7)).mean() > 0.9


def test_a_melody_is_the_top_line():
    piece = piece_of([(0, 2, 72), (0, 1, 48), (1, 1, 55), (2, 2, 71), (3, 1, 74)])
    line = variants.melody(segcrf.AnnotatedPiece(piece, ()), None).piece.notes
    assert line[["pitch", "end_tick"]].tolist() == [(72, 24), (71, 36), (74, 48)]


def test_adapting_learns_new_labels_and_is_repeatable():
    habits = {"min": "min7"}
    pieces = [renamed(random_progression(seed), habits) for seed in range(2)]
    options = {"start": small_model(), "vocabulary": "maj,min7"}
    model = segcrf.train(pieces, **options)
    assert model.qualities == ("maj", "min7")
    assert model.card["training"]["start"] == "small"
    assert accuracy(model, [renamed(piece, habits) for piece in UNSEEN]) > 0.9
    assert pack(recognizer_of(segcrf.train(pieces, **options)).contents()) == pack(
        recognizer_of(model).contents()
    )


def test_adapting_changes_habits_and_leaves_the_start_alone():
    before = pack(recognizer_of(small_model()).contents())
    unseen = [renamed(piece, {}) for piece in UNSEEN]
    model = segcrf.train([renamed(random_progression(0), {})], start=small_model())
    assert record_of(model, unseen).brier_score < record_of(small_model(), unseen).brier_score - 0.1
    assert pack(recognizer_of(small_model()).contents()) == before


def test_what_cannot_be_adapted_is_refused():
    with pytest.raises(segcrf.ArgumentError, match="no encoder"):
        segcrf.train(UNSEEN, start="harman")
    with pytest.raises(segcrf.ArgumentError, match="takes no"):
        segcrf.train(UNSEEN, start=small_model(), l2=1)
    with pytest.raises(segcrf.ModelError, match="no event"):
        segcrf.train([segcrf.AnnotatedPiece(UNSEEN[0].piece, ())], start=small_model())


def test_the_command_adapts_a_model(command, tmp_path):
    small_model().save(tmp_path / "small.npz")
    score = write(tmp_path / "cadence.krn", CADENCE)
    write(tmp_path / "cadence.lab", lab(cadence_rows()))
    options = ("--time", "quarters", "--from", tmp_path / "small.npz")
    assert command("train", score, *options, "-o", tmp_path / "mine.npz").status == 0
    assert segcrf.load_model(tmp_path / "mine.npz").card["training"]["n_events"] == 8


def test_calibration_changes_confidence_and_no_chord():
    noisy = [*UNSEEN[:2], *(renamed(piece, {}) for piece in UNSEEN[2:])]
    bold = scaled(recognizer_of(small_model()), 2)
    before, after = (record_of(Model(m), noisy) for m in (bold, calibrated(bold, [Source(noisy)])))
    assert (before.is_right == after.is_right).all()
    assert after.brier_score < before.brier_score


def test_the_calibration_error_weighs_bins_by_time():
    record = Record(np.array([0.8, 0.8, 0.3]), np.array([1, 0, 1], bool), np.array([0.4, 0.1, 0.5]))
    assert record.calibration_error == pytest.approx(0.5 * 0.7)
    assert record.accuracy_between(0.75, 0.85) == pytest.approx(0.8)
