"""Measure the bundled models, for the tables of docs/models.md. Each table is printed as Markdown.

python tools/measure_models.py TABLE... [--corpora DIR]
"""

import argparse
import functools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import segcrf
from segcrf import AnnotatedPiece, Model
from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.model import recognizer_of
from segcrf._learning.corpora import bach
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.experiments import recipes
from segcrf._learning.experiments.bundled import figures
from segcrf._learning.training import variants
from segcrf._learning.training.adaptation import adaptable
from segcrf._learning.training.calibration import record_of
from segcrf._learning.training.context import around_encoder

Rows = Iterator[Sequence[str]]

load_test = functools.cache(recipes.load_test)
STYLES = ("pop909-cl", "when-in-rome")
FORMS = {
    "no spelling": variants.unspelled,
    "no meter": variants.unmetered,
    "wrong meter": variants.wrong_meter,
    "played, without barlines or spelling": variants.played,
    "note values doubled": variants.doubled,
    "note values halved": variants.halved,
    "orchestral doublings": variants.orchestrated,
    "bare melody": variants.melody,
}


def cell(model: Model, corpus: str, corpora: Path | None) -> str:
    """Return a model's figures on the test pieces of a corpus."""
    return " / ".join(map(str, figures(model, corpus, load_test(corpus, corpora)).values()))


def accuracy(corpora: Path | None) -> Rows:
    """Score every bundled model on every test set."""
    yield ["model", *(test.title for test in recipes.TESTS.values())]
    for name in recipes.RECIPES:
        yield [name, *(cell(segcrf.load_model(name), corpus, corpora) for corpus in recipes.TESTS)]


def folds(corpora: Path | None) -> Rows:
    """Adapt `classical` to nine tenths of BaCh, and score the other tenth, ten times."""
    root = corpus_root("bach", corpora)
    trainer = functools.partial(segcrf.train, start="classical", vocabulary="triads")
    found = segcrf.cross_validate(trainer, bach.load(root), folds=bach.folds(root), progress=True)
    yield ["test", "events", "segment F"]
    yield ["BaCh", *(f"{found.scores()[name]:.1f}" for name in ("event_accuracy", "segment_f1"))]


def ablation(corpora: Path | None) -> Rows:
    """Score `general` beside its encoder alone, and beside the paper's features alone."""
    both, recipe = adaptable("general"), recipes.RECIPES["general"]
    # The features have few weights. This sample has about the shares of the whole recipe.
    steps = {"when-in-rome": 6, "tavern": 12, "pop909-cl": 40}
    sample = [
        piece
        for corpus, step in steps.items()
        for piece in recipes.set_aside(corpus, recipes.load_training(corpus, corpora)).training[
            ::step
        ]
    ]
    inside = recognizer_of(both)
    assert isinstance(inside, ContextModel)
    models = {
        "the paper's features alone": segcrf.train(
            sample, vocabulary=recipe.vocabulary, progress=True
        ),
        "the encoder alone": Model(
            around_encoder(inside.spec, inside.space.features, inside.encoder)
        ),
        "both": both,
    }
    yield ["scores", *(test.title for test in recipes.TESTS.values())]
    for name, model in models.items():
        yield [name, *(cell(model, corpus, corpora) for corpus in recipes.TESTS)]


def robustness(corpora: Path | None) -> Rows:
    """Find what `general` loses in root accuracy when the same music comes in another form."""

    def roots(pieces: Sequence[AnnotatedPiece]) -> float:
        return segcrf.evaluate("general", pieces).scores("classical")["classical_root"]

    tests = [load_test(corpus, corpora) for corpus in STYLES]
    plain = [roots(pieces) for pieces in tests]
    yield ["form", *(recipes.TESTS[corpus].title for corpus in STYLES)]
    yield ["as it is", *(f"{score:.1f}" for score in plain)]
    for name, variant in FORMS.items():
        random = np.random.default_rng(0)
        changed = [roots([variant(piece, random) for piece in pieces]) for pieces in tests]
        yield [
            name,
            *(f"{after - before:+.1f}" for after, before in zip(changed, plain, strict=True)),
        ]


def calibration(corpora: Path | None) -> Rows:
    """Compare confidence with accuracy."""
    yield ["model", "test", "calibration error", "right at 0.75 to 0.85"]
    for name, recipe in recipes.RECIPES.items():
        for corpus in recipe.tests:
            record = record_of(segcrf.load_model(name), load_test(corpus, corpora))
            shares = record.calibration_error, record.accuracy_between(0.75, 0.85)
            yield [name, recipes.TESTS[corpus].title, *(f"{100 * share:.1f}" for share in shares)]


TABLES = {table.__name__: table for table in (accuracy, folds, ablation, robustness, calibration)}


def main() -> None:
    """Print the tables that were asked for."""
    parser = argparse.ArgumentParser(description="Measure the bundled models.")
    parser.add_argument("tables", nargs="+", choices=TABLES)
    parser.add_argument("--corpora", type=Path, help="the corpora's folder (default: the cache)")
    arguments = parser.parse_args()
    for name in arguments.tables:
        for index, row in enumerate(TABLES[name](arguments.corpora)):
            print(
                f"| {' | '.join(row)} |" + ("" if index else f"\n{'|---' * len(row)}|"), flush=True
            )
        print()


if __name__ == "__main__":
    main()
