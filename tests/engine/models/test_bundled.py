from pathlib import Path

import pytest
from support.music import block_chords, piece_of, random_notes, random_progression

import segcrf
from segcrf._engine.models.file import pack
from segcrf._engine.models.loading import BUNDLED
from segcrf._engine.models.model import own_key_finder, recognizer_of
from segcrf._learning.corpora.facts import CORPORA
from segcrf._learning.experiments import bundled, recipes
from segcrf._learning.experiments.cards import materials_of
from segcrf._learning.experiments.material import Split, corpora_of
from segcrf._learning.training.context import Stage

DCML = Path(__file__).parents[3] / "models" / "dcml" / "segcrf_dcml" / "dcml.npz"
CADENCE = (
    "C3 E4 G4 C5",
    "F3 F4 A4 D5",
    "G3 F4 G4 B4",
    "A3 E4 A4 C5",
    "E3 E4 G#4 B4",
    "A2 E4 A4 C5",
)


def shipped(name):
    """Return the file of a model. That of dcml lies outside the package."""
    path = DCML if name == "dcml" else BUNDLED / f"{name}.npz"
    if name == "dcml" and not path.exists():
        pytest.skip("only the repository has the model dcml")
    return path


@pytest.mark.parametrize("name", recipes.RECIPES)
def test_a_shipped_model_is_small_and_follows_its_recipe(name):
    card, recipe = segcrf.load_model(shipped(name)).card, recipes.RECIPES[name]
    assert shipped(name).stat().st_size < (4 if name == "dcml" else 2) * 10**6
    assert [Stage(**stage) for stage in card["training"]["stages"]] == list(recipe.stages)
    assert card["training"]["shares"] == recipe.shares
    corpora = [corpus for each in materials_of(name) for corpus in corpora_of(each)]
    assert corpora and all(CORPORA[corpus].may_train(name) for corpus in corpora)


def test_dcml_has_learned_from_no_other_licence():
    model = segcrf.load_model(shipped("dcml"))
    data = [*model.card["data"], *own_key_finder(model).card["data"]]
    assert {each.get("licence", "MIT") for each in data} == {"CC BY-NC-SA 4.0", "MIT"}


@pytest.mark.parametrize("name", recipes.RECIPES)
def test_a_shipped_model_hears_a_cadence(name):
    analysis = segcrf.analyze(block_chords(*CADENCE), shipped(name))
    found = [segment.chord.symbol for segment in analysis]
    assert [found[0], *found[2:]] == ["C", "G7", "Am", "E", "Am"]


@pytest.mark.parametrize(
    "notes", [[(0, 1, 0)], [(0, 1, 127), (400, 1, 0)], random_notes(0, quarters=1500)]
)
def test_the_default_model_takes_extreme_pieces(notes):
    analysis = segcrf.analyze(piece_of(notes))
    assert analysis[-1].end_quarter == pytest.approx(
        max(onset + length for onset, length, _ in notes)
    )
    assert all(0 <= segment.confidence <= 1 for segment in analysis)


def test_the_cards_start_with_the_default_and_give_credit(command):
    printed = command("models").out
    assert printed.startswith("general (the default)\n")
    for fact in ("Gotham", "CC BY-SA", "weaknesses", "POP909-CL, test songs: root", "ger6"):
        assert fact in " ".join(printed.split())


def test_a_recipe_gives_the_same_bytes_twice(monkeypatch):
    stages = (Stage(2, 0.04, batch_events=64), Stage(2, 0.01, 0.1, 0.5, batch_events=64))
    short = recipes.RECIPES["pop"]._replace(stages=stages)
    monkeypatch.setitem(recipes.RECIPES, "pop", short)
    split = Split([random_progression(n) for n in (0, 1)], [random_progression(3)])
    monkeypatch.setattr(bundled, "load_split", lambda *_: split)
    monkeypatch.setattr(bundled, "load_test", lambda *_: [random_progression(2)])
    one, other = (bundled.BUILDERS["pop"](None, None) for _ in range(2))
    assert pack(recognizer_of(one).contents()) == pack(recognizer_of(other).contents())
    assert one.weights() != segcrf.load_model("general").weights()
