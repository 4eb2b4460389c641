"""The public lattice against enumeration, and against plain log-space arithmetic."""

from collections import Counter

import numpy as np
import pytest
from support.enumeration import all_paths, expectations, log_space_reference

from segcrf import ArgumentError
from segcrf.lattice import Lattice

SHAPES = [(1, 1, 1), (1, 3, 2), (2, 1, 3), (4, 6, 3), (5, 3, 3), (7, 4, 2), (2, 2, 19)]


def draw(shape, seed, *, scale=1.0, forbidden=0.0):
    generator = np.random.default_rng(seed)
    arrays = [generator.normal(0, scale, s).astype(np.float32) for s in (shape, shape[2:] * 2)]
    for array in arrays:
        array[generator.random(array.shape) < forbidden] = -np.inf
    return arrays


def as_tuple(path):
    return tuple(zip(path.starts.tolist(), path.ends.tolist(), path.labels.tolist(), strict=True))


def assert_matches(lattice, paths, shape, tolerance=1e-5):
    log_partition, segments, events, pairs = expectations(paths, shape)
    assert lattice.log_partition() == pytest.approx(log_partition, abs=tolerance)
    np.testing.assert_allclose(lattice.marginals(), segments, atol=tolerance)
    np.testing.assert_allclose(lattice.event_marginals(), events, atol=tolerance)
    np.testing.assert_allclose(lattice.transition_marginals(), pairs, atol=tolerance)
    assert as_tuple(lattice.best_path()) == max(paths, key=paths.get)
    best = lattice.best_paths(40)
    assert [path.score for path in best] == pytest.approx(sorted(paths.values())[::-1][:40])
    assert [paths[as_tuple(path)] for path in best] == pytest.approx([p.score for p in best])
    assert len({as_tuple(path) for path in best}) == len(best)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("scale", "forbidden"), [(1, 0), (1, 0.4), (60, 0), (300, 0.3)])
def test_every_answer_matches_enumeration(shape, scale, forbidden, vector_path):
    for seed in range(4):
        scores, transitions = draw(shape, seed, scale=scale, forbidden=forbidden)
        lattice = Lattice(scores, transitions)
        if paths := all_paths(scores, transitions):
            assert_matches(lattice, paths, shape, 1e-5 * scale)
        else:
            for question in (lattice.best_path, lattice.marginals):
                with pytest.raises(ArgumentError, match="every path is forbidden"):
                    question()


@pytest.mark.parametrize(
    ("shape", "scale", "forbidden"),
    [
        ((150, 20, 144), 1, 0),
        ((200, 5, 50), 8, 0.5),
        ((140, 9, 7), 100, 0.2),
        ((20_000, 3, 4), 2, 0),
    ],
)
def test_long_lattices_match_log_space(shape, scale, forbidden, vector_path):
    scores, transitions = draw(shape, 0, scale=scale, forbidden=forbidden)
    best, log_partition, marginals = log_space_reference(scores, transitions)
    lattice = Lattice(scores, transitions)
    assert lattice.best_path().score == pytest.approx(best, rel=1e-9)
    assert lattice.log_partition() == pytest.approx(log_partition, rel=1e-6)
    np.testing.assert_allclose(lattice.marginals(), marginals, atol=2e-5 * scale)
    np.testing.assert_allclose(lattice.event_marginals().sum(axis=1), 1, atol=2e-5)
    assert lattice.transition_marginals().sum() == pytest.approx(marginals.sum() - 1, rel=1e-4)


def test_a_huge_penalty_acts_like_a_prohibition(vector_path):
    scores, transitions = draw((6, 3, 2), 1)
    scores[[2, 1, 0], [0, 1, 2]] = scores[4, 0, 1] = transitions[0, 1] = -1e9
    paths = {path: score for path, score in all_paths(scores, transitions).items() if score > -1e8}
    lattice = Lattice(scores, transitions)
    np.testing.assert_allclose(lattice.marginals(), expectations(paths, scores.shape)[1], atol=1e-5)
    assert as_tuple(lattice.best_path()) == max(paths, key=paths.get)


def test_ties_go_to_the_lowest_label_and_the_longest_segment(vector_path):
    lattice = Lattice(np.zeros((5, 2, 3)), np.zeros((3, 3)))
    assert as_tuple(lattice.best_path()) == ((0, 1, 0), (1, 3, 0), (3, 5, 0))


def test_all_tied_paths_are_listed_once():
    scores, transitions = np.zeros((4, 3, 2)), np.zeros((2, 2))
    listed = [as_tuple(path) for path in Lattice(scores, transitions).best_paths(1000)]
    assert sorted(listed) == sorted(all_paths(scores, transitions))


def test_samples_follow_the_distribution():
    scores, transitions = draw((3, 2, 2), 2)
    transitions[1, 0] = -np.inf
    paths, lattice = all_paths(scores, transitions), Lattice(scores, transitions)
    drawn = Counter(as_tuple(path) for path in lattice.sample(8000, seed=0))
    assert set(drawn) <= set(paths)
    for path, score in paths.items():
        assert drawn[path] / 8000 == pytest.approx(
            np.exp(score - lattice.log_partition()), abs=0.02
        )
    assert as_tuple(lattice.sample(seed=5)[0]) == as_tuple(lattice.sample(seed=5)[0])


def test_constraints_keep_exactly_the_paths_that_agree(vector_path):
    scores, transitions = draw((6, 4, 3), 3)
    kept = {
        path: score
        for path, score in all_paths(scores, transitions).items()
        if all(label == 2 for start, end, label in path if start <= 1 < end)
        and {start for start, _, _ in path} & {2, 4} == {4}
    }
    free, labels = Lattice(scores, transitions), np.array([-1, 2, -1, -1, -1, -1])
    allowed = (labels[:, None] == np.arange(3)) | (labels[:, None] < 0)
    for given in (labels, allowed):
        assert_matches(
            free.constrain(labels=given, boundaries=[4], no_boundaries=[2]), kept, scores.shape
        )
    assert np.isfinite(scores).all()


def test_scores_past_the_end_are_not_read_and_any_layout_is_taken(vector_path):
    scores, transitions = draw((4, 3, 2), 4)
    expected = Lattice(scores, transitions).marginals()
    scores[3, 1:] = scores[2, 2:] = np.nan
    for given in (scores.astype(float), np.asfortranarray(scores), scores.tolist()):
        np.testing.assert_array_equal(Lattice(given, transitions).marginals(), expected)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_nan_and_positive_infinity_are_refused(bad, vector_path):
    scores, transitions = draw((5, 3, 19), 5, forbidden=0.1)
    scores[2, 1, 18] = bad
    for question in (Lattice.best_path, Lattice.log_partition):
        with pytest.raises(ArgumentError, match="scores contain NaN"):
            question(Lattice(scores, transitions))
    transitions[0, 1] = bad
    with pytest.raises(ArgumentError, match="transitions contain NaN"):
        Lattice(np.zeros_like(scores), transitions)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: Lattice(np.zeros((3, 2)), np.zeros((2, 2))), "scores has shape"),
        (lambda _: Lattice(np.zeros((0, 2, 2)), np.zeros((2, 2))), "scores has shape"),
        (lambda _: Lattice(np.zeros((3, 2, 2)), np.zeros((3, 3))), "transitions has shape"),
        (lambda _: Lattice("scores", np.zeros((3, 3))), "not an array of numbers"),
        (lambda lattice: lattice.best_paths(0), "k is 0"),
        (lambda lattice: lattice.constrain(labels=[0, 2, 0]), "labels is"),
        (lambda lattice: lattice.constrain(boundaries=[4]), "boundaries is"),
    ],
)
def test_wrong_arguments_are_named(call, message):
    with pytest.raises(ArgumentError, match=message):
        call(Lattice(np.zeros((3, 2, 2)), np.zeros((2, 2))))
