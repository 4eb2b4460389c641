"""Measure the shipped models, for the tables of docs/models.md. Each table is printed as Markdown.

python tools/measure_models.py TABLE... [--models NAME,...] [--corpora DIR]
"""

import argparse
import functools
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import segcrf
from segcrf import AnnotatedPiece, Model
from segcrf._learning.experiments import scoring
from segcrf._learning.experiments.scoring import TEST_SETS, figures
from segcrf._learning.training import variants
from segcrf._learning.training.adaptation import adaptable
from segcrf._learning.training.calibration import record_of
from segcrf._learning.training.context import around_encoder
from segcrf._learning.training.performer import played

Rows = Iterator[Sequence[str]]

load_test = functools.cache(scoring.load_test)
STYLES = ("pop909-cl", "when-in-rome")
FORMS = {
    "No spelling": variants.unspelled,
    "No meter": variants.unmetered,
    "A wrong meter": variants.wrong_meter,
    "Played, without barlines or spelling": played,
    "Note values doubled": variants.doubled,
    "Note values halved": variants.halved,
    "Orchestral doublings": variants.orchestrated,
    "The bare melody": variants.melody,
}


def side_by_side(models: dict[str, Model], tests: Sequence[str], corpora: Path | None) -> Rows:
    """Give a row to each score of each test set, and a column to each model."""
    yield ["Test", "Score", *models]
    for test in tests:
        columns = [figures(model, test, load_test(test, corpora)) for model in models.values()]
        for score in TEST_SETS[test].scores:
            yield [TEST_SETS[test].title, score, *(f"{column[score]:.1f}" for column in columns)]


def accuracy(models: dict[str, Model], corpora: Path | None) -> Rows:
    """Score every model on every test set."""
    return side_by_side(models, list(TEST_SETS), corpora)


def scholars(_: dict[str, Model], corpora: Path | None) -> Rows:
    """Score the model dcml, which must be installed, on music that it has not learned."""
    tests = ("when-in-rome", "tavern", "plain-charts")
    return side_by_side({"`dcml`": segcrf.load_model("dcml")}, tests, corpora)


def ablation(models: dict[str, Model], corpora: Path | None) -> Rows:
    """Score the first model beside its encoder alone, on the same lattice."""
    both = next(iter(models.values()))
    inside = adaptable(both)
    alone = Model(around_encoder(inside.spec, inside.space.features, inside.encoder))
    return side_by_side({"With the features": both, "The encoder alone": alone}, STYLES, corpora)


def robustness(models: dict[str, Model], corpora: Path | None) -> Rows:
    """Find what the first model loses in roots when the same music comes in another form."""
    model = next(iter(models.values()))

    def roots(pieces: Sequence[AnnotatedPiece]) -> float:
        return segcrf.evaluate(model, pieces).scores("classical")["classical_root"]

    tests = [load_test(corpus, corpora) for corpus in STYLES]
    plain = [roots(pieces) for pieces in tests]
    yield ["Form", *(TEST_SETS[corpus].title for corpus in STYLES)]
    for name, variant in FORMS.items():
        random = np.random.default_rng(0)
        changed = [roots([variant(piece, random) for piece in pieces]) for pieces in tests]
        yield [name, *(f"{after - old:+.1f}" for after, old in zip(changed, plain, strict=True))]


def calibration(models: dict[str, Model], corpora: Path | None) -> Rows:
    """Compare the first model's confidence with its accuracy."""
    model, random = next(iter(models.values())), np.random.default_rng(0)
    names = ("plain-charts", *STYLES, "rwc-pop", "mma-jazz", "asap-beethoven")
    tests = {TEST_SETS[name].title: load_test(name, corpora) for name in names}
    songs = load_test("pop909-cl", corpora)
    tests["The bare melodies of POP909-CL"] = [variants.melody(song, random) for song in songs]
    yield ["Test", "Mean confidence", "Right", "Calibration error"]
    for title, pieces in tests.items():
        record = record_of(model, pieces)
        mean = record.shares @ record.confidences
        shares = mean, record.accuracy_between(0, 1), record.calibration_error
        yield [title, *(f"{100 * share:.1f}" for share in shares)]


TABLES = {each.__name__: each for each in (accuracy, scholars, ablation, robustness, calibration)}


def main() -> None:
    """Print the tables that were asked for."""
    parser = argparse.ArgumentParser(description="Measure the shipped models.")
    parser.add_argument("tables", nargs="+", choices=TABLES)
    parser.add_argument("--models", default="general,classical,pop", help="names or files")
    parser.add_argument("--corpora", type=Path, help="the corpora's folder (default: the cache)")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", segcrf.SegcrfWarning)
    models = {f"`{name}`": segcrf.load_model(name) for name in arguments.models.split(",")}
    for name in arguments.tables:
        for index, row in enumerate(TABLES[name](models, arguments.corpora)):
            rule = "" if index else f"\n{'|---' * len(row)}|"
            print(f"| {' | '.join(row)} |{rule}", flush=True)
        print()


if __name__ == "__main__":
    main()
