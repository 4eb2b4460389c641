"""The compiled templates against a plain reading of the paper's formulas."""

import functools
import itertools

import numpy as np
import pytest
from support import paper_formulas
from support.music import piece_of, random_notes

from segcrf import ArgumentError
from segcrf._engine.features.paper import PAPER_TEMPLATES, FeatureSet, choose_features
from segcrf._engine.features.space import WeightSpace
from segcrf._engine.models.semi_crf import SegmentScorer
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events
from segcrf.features import Quality, Template

VOCABULARY = build_vocabulary("triads,augmented-sixths,suspended-power")
SPACE = WeightSpace(VOCABULARY, FeatureSet(PAPER_TEMPLATES, bigrams=False, change_accent=False))
MAX_LENGTH = 7
SEEDS = range(6)


@functools.cache
def reference(seed):
    """Return a piece, and the active weights of a sample of its (start, length - 1, label)."""
    scale = [(beat / 2, 0.5, pitch) for beat, pitch in enumerate([72, 74, 76, 77, 79, 77, 76, 74])]
    piece = piece_of(random_notes(seed, quarters=4, voices=1 + seed % 4) + scale * (seed % 2))
    music, generator = paper_formulas.Music(piece), np.random.default_rng(seed)
    numbers = {name: number for number, name in enumerate(SPACE.names)}
    active = {}
    for start, extra in itertools.product(range(len(music.points) - 1), range(MAX_LENGTH)):
        if start + extra < len(music.points) - 1:
            for label in generator.choice(VOCABULARY.n_labels, 16, replace=False):
                chord = VOCABULARY.qualities[label // 12].name, label % 12
                names = paper_formulas.active_features(music, start, start + extra, *chord)
                active[start, extra, label] = [numbers[name] for name in names]
    return piece, active


def scores_of(piece, space, weights, max_length=MAX_LENGTH):
    events = cut_events(piece)
    scores = np.empty((len(events), max_length, space.vocabulary.n_labels), dtype=np.float32)
    SegmentScorer(events, space).fill(space.spread(weights), 0, scores)
    return scores


@pytest.mark.parametrize("seed", SEEDS)
def test_scores_are_sums_of_the_papers_features(seed, vector_path):
    piece, active = reference(seed)
    # Whole numbers add exactly, so one wrong bin cannot hide in rounding.
    weights = np.random.default_rng(seed).integers(-50_000, 50_000, SPACE.n_weights).astype(float)
    scores = scores_of(piece, SPACE, weights)
    assert {cell: scores[cell] for cell in active} == {
        cell: weights[numbers].sum() for cell, numbers in active.items()
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_are_the_papers_features(seed, vector_path):
    piece, active = reference(seed)
    events, generator = cut_events(piece), np.random.default_rng(seed)
    masses = np.zeros((len(events), MAX_LENGTH, VOCABULARY.n_labels), dtype=np.float32)
    expected = np.zeros(SPACE.n_weights)
    for cell, numbers in active.items():
        masses[cell] = generator.integers(1, 100) * (generator.random() < 0.3)
        expected[numbers] += masses[cell]
    counts = SPACE.zeros()
    SegmentScorer(events, SPACE).count(counts, 0, masses, masses.sum(axis=(1, 2)))
    np.testing.assert_array_equal(SPACE.gather(counts), expected)


def test_the_samples_reach_every_template_and_every_figuration_rule():
    used, kinds = set(), set()
    for seed in SEEDS:
        piece, active = reference(seed)
        used |= {SPACE.names[n].split(" = ")[0] for numbers in active.values() for n in numbers}
        music = paper_formulas.Music(piece)
        for start, extra, label in list(active)[::4]:
            span = music.points[start], music.points[start + extra + 1]
            chord = set(np.flatnonzero(VOCABULARY.chord_tones[label]))
            for note in music.notes:
                if note.onset < span[1] and note.end > span[0]:
                    kinds |= paper_formulas.figuration_kinds(music, note, *span, chord)
    assert used == {template.name for template in PAPER_TEMPLATES}
    assert len(kinds) == 6


@pytest.mark.parametrize("total", [10, 30, 70, 110, 4810, 24_990])
def test_ratios_on_and_beside_an_edge_land_in_the_right_bin(total, vector_path):
    template = Template("root", "duration", ("root",))
    space = WeightSpace(build_vocabulary("maj"), FeatureSet((template,), False, False))
    parts = {k * total // 10 + step for k in range(11) for step in (-1, 0, 1)}
    for part in sorted(parts & set(range(1, total + 1))):
        notes = [(0, part / 12, 60), (part / 12, (total - part) / 12, 61)][: 1 + (part < total)]
        scores = scores_of(piece_of(notes), space, np.arange(12.0), max_length=2)
        found = template.weight_names[int(scores[0, len(notes) - 1, 0])]
        assert found == f"root = {paper_formulas.bin_of(part, total)}"


def test_a_new_template_and_a_new_quality_need_only_data(vector_path):
    quality = Quality("quartal", {"root": (0,), "third": (5,), "added": (10,)})
    templates = (
        Template("outer", "time", ("root", "added")),
        Template("no root below", "lowest_bass", ("root",), test="absent"),
    )
    space = WeightSpace(build_vocabulary([quality]), FeatureSet(templates, False, False))
    piece = piece_of([(0, 1, "C4"), (0, 2, "Bb4"), (0, 4, "F3")])
    scores = scores_of(piece, space, np.append(np.arange(12.0), 100))
    assert scores[0, 2, 0] == 5 + 100  # on C: the outer tones cover half, and F is lowest
    assert scores[0, 2, 5] == 11  # on F: the root sounds throughout


def test_weight_names_are_unique():
    names = WeightSpace(build_vocabulary("triads,N"), choose_features()).names
    assert len(set(names)) == len(names)


def test_a_bigram_depends_on_qualities_and_the_directed_interval():
    space = WeightSpace(build_vocabulary("maj,min"), choose_features())
    weights = np.zeros(space.n_weights)
    weights[space.names.index("bigram maj > min +5")] = 1
    pairs = np.argwhere(space.spread(weights).transitions).tolist()
    assert pairs == [[root, 12 + (root + 5) % 12] for root in range(12)]


def test_leaving_out_a_family_leaves_out_all_its_weights():
    chosen = choose_features("purity,coverage,bass,bigram")
    names = WeightSpace(VOCABULARY, chosen).names
    assert "triad.root.present" in names
    for word in ("accent", "controlled", "augmented-sixth", "suspended-power"):
        assert not [name for name in names if word in name]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Template("x", "loudness"),
        lambda: Template("x", "count", ("ninth",)),
        lambda: Template("x", "first_bass", ("root",)),
        lambda: Template("x", "count", ("root",), test="exceeds"),
        lambda: Quality("x", {"third": (4,)}),
        lambda: Quality("x", {"root": (0,), "third": (12,)}),
        lambda: choose_features("purity,timbre"),
        lambda: choose_features("bigram"),
        lambda: build_vocabulary("triads,clusters"),
    ],
)
def test_senseless_descriptions_are_refused(make):
    with pytest.raises(ArgumentError):
        make()
