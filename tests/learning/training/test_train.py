"""`segcrf.train`, as a user calls it."""

import dataclasses
import sys

import numpy as np
import pytest
from support.music import block_chords, random_progression

import segcrf
from segcrf import AnnotatedPiece, Annotation, Chord
from segcrf._engine.features.template import BIN_NAMES
from segcrf._learning.training import optimiser, shard
from segcrf.features import Quality, Template

PIECES = [random_progression(seed) for seed in range(6)]
SMALL = {"vocabulary": "maj,min", "max_length": 6}


def test_a_trained_model_labels_new_music():
    model, unseen = segcrf.train(PIECES, **SMALL), random_progression(100)
    analysis = model.predict(unseen.piece)
    for start, _, chord in unseen.annotations:
        found = next(segment.chord for segment in analysis if segment.end_quarter > start + 1)
        assert (found.root_pitch_class, found.quality) == (chord.root_pitch_class, chord.quality)


def test_the_number_of_threads_does_not_change_a_bit(monkeypatch, tmp_path):
    monkeypatch.setattr(shard, "_NOTES_PER_SHARD", 1)
    for jobs in (1, 2, 5):
        segcrf.train(PIECES, jobs=jobs, **SMALL).save(tmp_path / f"{jobs}.npz")
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_whitening_does_not_move_the_optimum(monkeypatch):
    monkeypatch.setattr(optimiser, "TOLERANCE", 1e-8)
    whitened = segcrf.train(PIECES[:3], **SMALL).weights()
    monkeypatch.setattr(optimiser, "MAX_WHITENED", 1)
    assert max(map(abs, whitened.values())) > 0.2
    assert segcrf.train(PIECES[:3], **SMALL).weights() == pytest.approx(whitened, abs=0.01)


def test_the_penalty_shrinks_weights_and_the_cut_off_drops_them():
    def weights(**options):
        return segcrf.train(PIECES, **SMALL, **options).weights()

    usual = weights()
    assert sum(w * w for w in weights(l2=50).values()) < sum(w * w for w in usual.values()) / 2
    assert set(weights(min_count=40)) < set(usual) < set(weights(min_count=0))


def test_the_penalty_that_is_chosen_grows_with_the_noise_in_the_labels(monkeypatch):
    def chosen(pieces):
        model = segcrf.train(pieces, l2="auto", features="purity,coverage", **SMALL)
        return model.card["training"]["l2"]

    assert chosen(PIECES) == 0.25  # too few notes to hold any out
    monkeypatch.setattr(shard, "_NOTES_PER_SHARD", 1)
    # The second piece, which is held out, gets the labels of the first.
    mislabelled = AnnotatedPiece(PIECES[1].piece, PIECES[0].annotations)
    assert chosen(PIECES) < 3 < chosen([PIECES[0], mislabelled, *PIECES[2:]])


def test_smoothing_fills_rare_bins_from_their_neighbours():
    def purities(smoothing):
        weights = segcrf.train(PIECES, features="purity", smoothing=smoothing, **SMALL).weights()
        return np.array([weights.get(f"purity.count = {name}", 0) for name in BIN_NAMES])

    plain, smooth, stiff = purities(0), purities(10), purities(1000)
    assert not plain[:4].any()  # no reference segment is that impure
    assert (smooth[:4] < -0.1).all()
    assert np.abs(np.diff(stiff)).max() < np.abs(np.diff(smooth)).max() / 2


def test_chords_outside_the_vocabulary_are_counted_and_not_trained_on():
    first, *rest = PIECES[0].annotations
    odd = dataclasses.replace(
        PIECES[0], annotations=(first._replace(chord=Chord("C", "sus4")), *rest)
    )
    with pytest.warns(segcrf.SegcrfWarning, match="1 chord is outside .*: 1 sus4"):
        warned = segcrf.train([odd], **SMALL)
    unlabelled = segcrf.train([dataclasses.replace(odd, annotations=tuple(rest))], **SMALL)
    assert warned.weights() == unlabelled.weights()


def test_a_quality_and_a_template_of_ones_own_are_learned_saved_and_named(tmp_path):
    quality = Quality("aug7", {"root": (0,), "third": (4,), "fifth": (8,), "added": (10,)})
    piece = block_chords(*["C3 E4 G#4 Bb4", "F3 A4 C5"] * 6)
    chords = [segcrf.parse_chord("C:aug(b7)"), Chord("F", "maj")] * 6
    annotations = tuple(Annotation(4 * i, 4 * i + 4, chord) for i, chord in enumerate(chords))
    model = segcrf.train(
        [AnnotatedPiece(piece, annotations)],
        vocabulary=["maj", quality],
        features=["purity", "bass", Template("all there", "count", test="complete")],
    )
    model.save(tmp_path / "own.npz")
    loaded = segcrf.load_model(tmp_path / "own.npz")
    assert loaded.weights()["all there"] > 0
    assert [segment.chord for segment in loaded.predict(piece)] == chords


def test_progress_goes_to_stderr(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    segcrf.train(PIECES, progress=True, **SMALL)
    out, err = capsys.readouterr()
    assert not out
    assert "training" in err


@pytest.mark.parametrize(
    ("pieces", "options", "message"),
    [
        ([], {}, "nothing to train on"),
        ([PIECES[0].piece], {}, "read_annotated"),
        ([AnnotatedPiece(PIECES[0].piece, ())], {}, "no event has a chord"),
        (PIECES, {"min_count": 10**6}, "no feature occurs"),
        (PIECES, {"l2": -1}, "l2 is -1"),
        (PIECES, {"smoothing": float("nan")}, "smoothing is nan"),
        (PIECES, {"smoothing": 1, "method": "hmperceptron"}, "takes no .*smoothing"),
        (PIECES, {"max_length": 0}, "max_length is 0"),
        (PIECES, {"jobs": 0}, "jobs is 0"),
    ],
)
def test_what_cannot_be_trained_is_explained(pieces, options, message):
    with pytest.raises(segcrf.SegcrfError, match=message):
        segcrf.train(pieces, **options)
