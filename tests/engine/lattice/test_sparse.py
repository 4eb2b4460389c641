"""The sparse lattice against the dense one with the same segments forbidden."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from support.music import piece_of, random_notes

from segcrf import _core
from segcrf._engine.features.paper import choose_features
from segcrf._engine.features.space import weight_space
from segcrf._engine.lattice import windows
from segcrf._engine.lattice.constraints import allow_labels, require_boundaries
from segcrf._engine.lattice.sparse import Candidates, decode_sparse
from segcrf._engine.models.semi_crf import SegmentScorer
from segcrf._music.chords.vocabulary import Vocabulary, build_vocabulary
from segcrf._music.events import cut_events

VOCABULARY = Vocabulary(build_vocabulary("triads,augmented-sixths,suspended-power").qualities, True)
N_LABELS = VOCABULARY.n_labels
PLAIN = "purity,coverage,bass,accent,bigram,augmented-sixth,suspended-power"


def case(seed, share, *, features=None, max_length=7, first=3, quarters=12, draw=None):
    """A random model and piece, with about `share` of the labels kept, in runs."""
    generator = np.random.default_rng(seed)
    draw = draw or (lambda shape: generator.normal(0, 0.5, shape))
    scale = [(beat / 2, 0.5, pitch) for beat, pitch in enumerate([72, 74, 76, 77, 79, 77, 76, 74])]
    notes = random_notes(seed, quarters=quarters, voices=1 + seed % 4)
    events = cut_events(piece_of(notes + scale))
    space = weight_space(VOCABULARY, choose_features(features))
    scorer, potentials = SegmentScorer(events, space), space.spread(draw(space.n_weights))
    shape = len(events) - first, N_LABELS
    kept = np.repeat(generator.random(shape) < share, 9, axis=0)[: shape[0]]
    kept[np.arange(shape[0]), generator.integers(N_LABELS, size=shape[0])] = True
    kept[:, -1] |= generator.random(shape[0]) < 0.7
    boundaries = generator.random(shape[0]) < (0.1 if share < 1 else 0)
    opening, inside = draw((2, *shape)).astype(np.float32)
    dense = np.empty((shape[0], max_length, N_LABELS), dtype=np.float32)
    scorer.fill(potentials, first, dense, opening, inside)
    allow_labels(dense, kept)
    require_boundaries(dense, np.flatnonzero(boundaries))
    tables = kept, opening, inside, boundaries
    candidates = Candidates.of(*tables)
    trellis, scores = scorer.score_candidates(potentials, max_length, first, candidates)
    transitions = _core.Transitions(potentials.transitions)
    return SimpleNamespace(**locals())


def assert_same_path(c):
    sparse = _core.SparseForward(c.trellis, c.scores, c.transitions, False)
    dense = _core.Forward(c.dense, c.transitions, False)
    np.testing.assert_array_equal(sparse.trace(), dense.trace(len(c.dense)))
    assert sparse.total() == dense.total()


@pytest.mark.parametrize("features", [None, PLAIN])
@pytest.mark.parametrize(("seed", "share"), list(enumerate([1, 1, 0.3, 0.03, 0.03, 0])))
def test_scores_and_best_path_are_the_same_to_the_bit(seed, share, features, vector_path):
    c = case(seed, share, features=features, max_length=(7, 16, 1)[seed % 3])
    by_node = c.dense.transpose(0, 2, 1)
    np.testing.assert_array_equal(c.scores, by_node[by_node > -np.inf])
    assert_same_path(c)


@pytest.mark.parametrize("share", [1, 0.1])
@pytest.mark.parametrize("values", [[0.0], [0.1], [0.0] * 30 + [1.0]])
def test_ties_are_broken_alike(values, share, vector_path):
    generator = np.random.default_rng(0)
    assert_same_path(case(1, share, draw=lambda shape: generator.choice(values, shape)))


@pytest.mark.parametrize(
    ("seed", "share", "spread"), [(0, 1, 0.2), (1, 0.2, 0.2), (2, 0.03, 0.5), (3, 0.03, 60)]
)
def test_gradients_are_the_dense_lattices(seed, share, spread, vector_path):
    generator = np.random.default_rng(seed)
    c = case(seed, share, quarters=40, draw=lambda shape: generator.normal(0, spread, shape))
    counts, expected = c.space.zeros(), c.space.zeros()
    found = c.scorer.expect(c.potentials, c.transitions, 7, c.first, c.candidates, counts)
    forward = _core.Forward(c.dense, c.transitions, True)
    starts, covers = forward.backward(0, c.dense, expected.transitions)
    c.scorer.count(expected, c.first, c.dense, starts.sum(axis=1))
    assert found.log_partition == pytest.approx(forward.total(), rel=1e-6)
    np.testing.assert_allclose(c.candidates.spread(found.starts, N_LABELS), starts, atol=1e-4)
    np.testing.assert_allclose(c.candidates.spread(found.covers, N_LABELS), covers, atol=1e-4)
    for ours, theirs in zip(counts, expected, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=1e-4)


def test_windows_ask_for_each_event_once_and_agree_with_the_dense_ones(monkeypatch):
    monkeypatch.setattr(windows, "WINDOW", 100)
    monkeypatch.setattr(windows, "MARGIN", 10)
    c, asked = case(2, 0.03, max_length=3, first=0, quarters=150), []

    def find(first, end):
        asked.append((first, end))
        return Candidates.of(*(table[first:end] for table in c.tables))

    def fill(first, scores):
        scores[:] = c.dense[first : first + len(scores)]

    def score(first, candidates):
        return c.scorer.score_candidates(c.potentials, 3, first, candidates)

    sparse = decode_sparse(find, score, c.transitions, len(c.dense), 3)
    dense = windows.decode(fill, c.transitions, *c.dense.shape)
    assert len(asked) > 2 and all(a[1] == b[0] < b[1] for a, b in itertools.pairwise(asked))
    np.testing.assert_array_equal(sparse.labels, dense.labels)
    np.testing.assert_array_equal(sparse.is_start, dense.is_start)
    pairs = ["event", "label"]
    np.testing.assert_array_equal(sparse.likely[pairs], dense.likely[pairs])
    np.testing.assert_allclose(sparse.likely["probability"], dense.likely["probability"], atol=1e-4)


def test_what_has_no_answer_raises():
    free, transitions = np.zeros(2, bool), _core.Transitions([[0, -np.inf], [0, 0]])
    with pytest.raises(_core.NoPath):
        _core.Trellis([0], [1], free, 2, 2)
    with pytest.raises(ValueError, match="in order"):
        _core.Trellis([0, 0, 1], [1, 0, 0], free, 2, 2)
    trellis = _core.Trellis([0, 1], [0, 1], free, 2, 2)
    for summing in (False, True):
        with pytest.raises(_core.NoPath):
            _core.SparseForward(trellis, np.zeros(2, np.float32), transitions, summing)
        with pytest.raises(_core.NotANumber):
            _core.SparseForward(trellis, np.float32([0, np.nan]), transitions, summing)


@pytest.mark.parametrize("least", [0, 0.003, 1])
@pytest.mark.parametrize("n_labels", [1, 16, 229])
def test_pruning_is_a_threshold_on_the_softmax(n_labels, least, vector_path):
    logits = np.random.default_rng(0).normal(-20, 3, (40, n_labels)).astype(np.float32)
    logits[::3, 1::2] = -np.inf
    kept, bests = _core.prune(logits, least)
    powers = np.exp(logits - logits.max(axis=1, keepdims=True))
    np.testing.assert_array_equal(bests, logits.max(axis=1))
    np.testing.assert_array_equal(kept, (powers > least * powers.sum(1)[:, None]) | (powers == 1))
