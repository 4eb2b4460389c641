"""The likelihood and its gradient."""

import numpy as np
import pytest
from support.music import piece_of, random_notes, random_progression

from segcrf import AnnotatedPiece, Annotation, Chord
from segcrf._engine.features.paper import choose_features
from segcrf._engine.models.semi_crf import SegmentScorer
from segcrf._learning.training import reference
from segcrf._learning.training.shard import Paths, Shard, Task
from segcrf._learning.training.smoothing import Smoothing
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events

TASK = Task(build_vocabulary("maj,minadd7,ger6,7sus4,N"), choose_features(), 5)


def test_the_gradient_matches_finite_differences(vector_path):
    piece = piece_of(random_notes(0, quarters=4))
    shard = Shard([AnnotatedPiece(piece, (Annotation(0, 9, Chord("C", "maj")),))], TASK)
    generator, space = np.random.default_rng(0), TASK.space
    weights = generator.normal(0, 0.3, space.n_weights)
    gradient = shard.expected(weights).counts
    groups = [slice(0, space.bigram_weights.start), space.bigram_weights, space.level_weights]
    for group in groups:
        numbers = np.arange(space.n_weights)[group]
        for number in generator.choice(numbers[gradient[group] > 0.01], 12):
            step = 0.02 * (np.arange(space.n_weights) == number)
            rise = shard.expected(weights + step).total - shard.expected(weights - step).total
            assert rise / 0.04 == pytest.approx(gradient[number], rel=2e-3, abs=5e-4)


def test_observed_counts_score_the_reference_path():
    annotated, space = random_progression(1), TASK.space
    weights = np.random.default_rng(1).normal(0, 1, space.n_weights)
    events, potentials = cut_events(annotated.piece), space.spread(weights)
    labels = reference.event_labels(events, annotated.annotations, TASK.vocabulary)
    scores = np.empty((len(events), 5, TASK.vocabulary.n_labels), dtype=np.float32)
    SegmentScorer(events, space).fill(potentials, 0, scores)
    total = 0
    for stretch in reference.reference_stretches(events, labels, 5):
        total += scores[stretch.first + stretch.starts, stretch.lengths - 1, stretch.labels].sum()
        total += potentials.transitions[stretch.labels[:-1], stretch.labels[1:]].sum()
    observed = Shard([annotated], TASK).observed()
    assert 0 < observed.total == (labels >= 0).sum() < len(events)
    assert observed.counts @ weights == pytest.approx(total, abs=1e-3)


def test_gaps_split_stretches_and_long_chords_are_cut_on_accents(monkeypatch):
    events = cut_events(piece_of([(quarter, 1, 60) for quarter in range(16)]))
    labels = np.array([0] * 11 + [-1] * 2 + [7] * 3)
    found = reference.reference_stretches(events, labels, 5)
    assert [(s.first, s.starts.tolist(), s.labels.tolist()) for s in found] == [
        (0, [0, 4, 8], [0, 0, 0]),
        (13, [0], [7]),
    ]
    monkeypatch.setattr(reference, "MAX_STRETCH", 8)
    assert [s.n_events for s in reference.reference_stretches(events, labels, 5)] == [8, 3, 3]


def test_equal_neighbours_are_one_chord_unless_the_paths_keep_them_apart():
    chords = tuple(Annotation(quarter, quarter + 2, Chord("C", "maj")) for quarter in (0, 2))
    annotated = AnnotatedPiece(piece_of([(quarter, 1, 60) for quarter in range(4)]), chords)
    repeat = TASK.space.names.index("bigram maj > maj +0")
    for merges, n_repeats in ((True, 0), (False, 1)):
        shard = Shard([annotated], TASK._replace(paths=Paths(merges=merges)))
        assert shard.observed().counts[repeat] == n_repeats


def test_only_the_listed_labels_are_summed_over():
    piece = piece_of([(0, 1, 60), (1, 1, 64)])
    task = TASK._replace(paths=Paths(frozenset({0, 7, 14})))
    shard = Shard([AnnotatedPiece(piece, (Annotation(0, 2, Chord("C", "maj")),))], task)
    assert np.exp(shard.expected(np.zeros(task.space.n_weights)).total) == pytest.approx(3 + 3 * 3)


def test_smoothing_penalises_steps_inside_each_template_only():
    space = TASK.space
    weights = np.random.default_rng(0).normal(size=space.n_weights)
    named = dict(zip(space.names, weights, strict=True))
    steps = [np.diff([named[name] for name in t.weight_names]) for t in TASK.features.templates]
    hessian = Smoothing.of(TASK.features.templates, 3).hessian(space.n_weights)
    assert weights @ hessian @ weights == pytest.approx(3 * (np.concatenate(steps) ** 2).sum())
