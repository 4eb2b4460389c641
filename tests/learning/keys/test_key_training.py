"""Training and adapting the key finder."""

import dataclasses

import numpy as np
import pytest
from support.charts import annotated, chart
from support.context import small_model

import segcrf
from segcrf import _core
from segcrf._engine.keys import chain
from segcrf._engine.keys.finder import KeyFinder
from segcrf._engine.keys.steps import NO_SIGNATURE, SHARPNESS
from segcrf._engine.keys.surroundings import N_INPUTS, emphases
from segcrf._engine.models.model import own_key_finder, with_key_finder
from segcrf._learning.corpora.facts import CORPORA
from segcrf._learning.experiments import key_recipes
from segcrf._learning.experiments.material import Split, corpora_of
from segcrf._learning.keys import key_loss
from segcrf._learning.keys.charts import accompanied, stock_progressions
from segcrf._learning.keys.examples import reference_example, varied
from segcrf._learning.keys.fitting import Pool, Schedule, fitted, untrained_finder
from segcrf._learning.keys.gradient import gradients
from segcrf._learning.keys.sureness import calibrated_finder

PIECES = [annotated("C F G7 C Am Dm G7 C", "C"), annotated("Em B7 Em Am B7 Em", "e")]


def loss(finder, example):
    """The loss by its definition, through the network as the core runs it."""
    keys = finder.decode(example.steps)[1][np.arange(len(example.keys)), example.keys]
    by_step = np.log(keys + key_loss.FLOOR) * emphases(example.steps) @ (example.keys >= 0)
    scores = chain.label_scores(finder.outputs(example.steps))
    free, held = (
        _core.Forward(each, finder.transitions, True).total()
        for each in (scores, chain.allow_only(scores.copy(), example.keys))
    )
    return key_loss.PATH_WEIGHT * (free - held) - key_loss.STEP_WEIGHT * by_step


def test_the_gradient_of_a_batch_is_that_of_its_pieces_losses():
    random = np.random.default_rng(0)
    finder, examples = untrained_finder(3, (1, 4), random), [*map(reference_example, PIECES)]
    finder.weights["head"] *= 10
    examples[0].keys[2:4], examples[0].keys[6:] = -1, 7
    found = gradients(finder, examples, np.ones((N_INPUTS, 2), "f"), np.ones((2, 3, 2), "f"))
    assert set(found) == set(finder.weights)
    for name, gradient in found.items():
        step = 0.01 * gradient / np.linalg.norm(gradient)
        moved = [finder.weights | {name: finder.weights[name] + s} for s in (step, -step)]
        up, down = (sum(loss(KeyFinder(w, (1, 4), {}), e) for e in examples) for w in moved)
        assert (up - down) / 2 == pytest.approx((gradient * step).sum(), rel=0.06), name


def test_a_finder_learns_and_is_tempered_where_it_is_wrong():
    random, examples = np.random.default_rng(0), [*map(reference_example, PIECES)]
    finder = untrained_finder(4, (1,), random)
    finder = fitted(finder, [Pool(examples, 1)], Schedule(40, 20, rate=0.1), random)
    assert all((finder.decode(each.steps)[0] == each.keys).all() for each in examples)
    wrong = [example._replace(keys=example.keys + 1) for example in examples]
    tempered = calibrated_finder(finder, [Pool(wrong, 1)])
    assert tempered.decode(examples[0].steps)[1].max() < finder.decode(examples[0].steps)[1].max()


def test_signatures_are_dropped_and_falsified_and_spellings_dropped():
    example = reference_example(annotated("Em B7 Em", "e", spelled=True))
    random = np.random.default_rng(0)
    draws = [varied(example, random).steps for _ in range(100)]
    signatures = [int(steps.signatures[0]) for steps in draws]
    assert sorted(set(signatures), key=signatures.count)[-2:] in (
        [1, NO_SIGNATURE],
        [NO_SIGNATURE, 1],
    )
    assert len(set(signatures)) > 4
    assert {steps.profiles[:, SHARPNESS].any() for steps in draws} == {False, True}


@pytest.mark.parametrize(("last", "key"), [("G", "G:major"), ("Em", "E:minor"), ("D7", None)])
def test_a_lead_sheet_has_a_key_only_if_it_ends_on_a_tonic_of_its_signature(last, key):
    sheet = annotated(f"C D7 {last}", "F", signature=1)
    played = accompanied(sheet, np.random.default_rng(0))
    assert (played and str(played.keys[0].key)) == key


def test_the_stock_progressions_sound_their_chords():
    for each in stock_progressions(np.random.default_rng(0), 1):
        first, notes = each.annotations[0].chord, each.piece.notes
        assert notes["pitch"][0] % 12 == first.bass_pitch_class
        assert (notes["onset_tick"] == 0).sum() == len(first.tones) + 1


def test_adapting_a_model_adapts_its_keys(tmp_path):
    pieces = [annotated("C G Am F " * 3, "a")]
    assert str(small_model().predict(pieces[0].piece).keys[0].key) == "C:major"
    segcrf.train(pieces, start=small_model()).save(tmp_path / "own.npz")
    analysis = segcrf.load_model(tmp_path / "own.npz").predict(chart("D A Bm G " * 3)[0])
    assert [str(span.key) for span in analysis.keys] == ["B:minor"]


def test_without_keys_an_adapted_model_keeps_the_finder_that_it_had():
    finder = untrained_finder(3, (1,), np.random.default_rng(0))
    pieces = [dataclasses.replace(PIECES[0], keys=())]
    model = segcrf.train(pieces, start=with_key_finder(small_model(), finder))
    assert own_key_finder(model) is finder


@pytest.mark.parametrize("name", key_recipes.KEY_RECIPES)
def test_a_recipe_uses_only_what_it_may_and_gives_the_same_weights_again(name, monkeypatch):
    recipe = key_recipes.KEY_RECIPES[name]
    corpora = [CORPORA[corpus] for material in recipe.parts for corpus in corpora_of(material)]
    assert all(corpus.may_train(name) for corpus in corpora)
    assert {"NC" in corpus.licence for corpus in corpora} == {"NC" in recipe.licence}

    sheets = [annotated("C F G7 C", "C", signature=0), annotated("Em B7 Em", "e", signature=1)]
    monkeypatch.setattr(key_recipes, "load_split", lambda *_: Split(sheets[:1], sheets[1:]))
    monkeypatch.setattr(key_recipes, "_STOCK_TAKES", 1)
    monkeypatch.setitem(key_recipes.KEY_RECIPES, name, recipe._replace(schedule=Schedule(2, 30)))
    one, other = (key_recipes.build_key_finder(name, small_model(), None) for _ in range(2))
    assert all(np.array_equal(one.weights[each], other.weights[each]) for each in one.weights)
    assert len(one.card["data"]) == len(corpora) + 1
