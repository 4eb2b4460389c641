import dataclasses

import pytest
from support.music import random_progression

import segcrf
from segcrf._learning.evaluation.evaluate import deal

PIECES = [
    dataclasses.replace(each, piece=dataclasses.replace(each.piece, name=str(seed)))
    for seed in range(5)
    for each in [random_progression(seed, n_chords=3)]
]


def cross_validate(**options):
    """Return the evaluation, and the pieces that each fold was trained on."""
    seen = []

    def trainer(pieces):
        seen.append([PIECES.index(piece) for piece in pieces])
        return segcrf.load_model("harman")

    return segcrf.cross_validate(trainer, PIECES, **options), seen


def test_each_piece_is_tested_once_by_a_model_that_has_not_seen_it():
    evaluation, seen = cross_validate(folds=3, seed=4)
    assert [sorted(set(range(5)) - set(fold)) for fold in seen] == deal(5, 3, 4)
    assert evaluation.names == tuple("01234")
    assert evaluation.piece_scores() == segcrf.evaluate("harman", PIECES).piece_scores()


def test_a_piece_in_no_fold_is_only_trained_on():
    evaluation, seen = cross_validate(folds=[[3, 1]])
    assert (evaluation.names, seen) == (("1", "3"), [[0, 2, 4]])


def test_folds_are_as_even_as_the_paper_s_and_change_with_the_seed():
    assert sorted(map(len, deal(46, 11, 0))) == [4] * 9 + [5] * 2
    assert deal(46, 11, 0) != deal(46, 11, 1)


@pytest.mark.parametrize("folds", [1, 6, [], [[]], [[0], [0]], [[5]], [[-1]], [range(5)]])
def test_impossible_folds_are_refused(folds):
    with pytest.raises(segcrf.ArgumentError, match="folds"):
        cross_validate(folds=folds)
