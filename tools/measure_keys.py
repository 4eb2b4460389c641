"""Measure a model's keys and numerals, for the tables of docs/keys.md. They print as Markdown.

python tools/measure_keys.py [--model NAME] [--corpora DIR]
"""

import argparse
import itertools
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import segcrf
from segcrf import Analysis, AnnotatedPiece
from segcrf._learning.corpora import tables
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.corpora.works import work_of
from segcrf._learning.experiments.scoring import TEST_SETS, load_test
from segcrf._music.key import key_number

TESTS = ("when-in-rome", "pop909-cl", "asap-beethoven")
BANDS = (0.0, 0.6, 0.8, 0.9, 1.0)


def pieces_by_test(model: str, corpora: Path | None) -> Iterator[tuple[str, list[AnnotatedPiece]]]:
    """Yield each test's title and pieces. `dcml` has learned the sonatas, and has heard no pop."""
    for name in TESTS[:1] if model == "dcml" else TESTS:
        yield TEST_SETS[name].title, (pieces := load_test(name, corpora))
        if name == "asap-beethoven":
            root = corpus_root("dcml/beethoven_piano_sonatas", corpora)
            scores = {work_of(score): score for score in tables.load(root)}
            works = filter(scores.__contains__, map(work_of, pieces))
            yield "The same movements' scores", [scores[work] for work in works]


def span_records(analysis: Analysis, reference: AnnotatedPiece) -> Iterator[tuple[float, ...]]:
    """Yield each key span's confidence, its labelled quarters, and those in which it is right."""
    for span in analysis.keys:
        labelled = right = 0.0
        for start, end, key in reference.keys:
            shared = max(min(end, span.end_quarter) - max(start, span.start_quarter), 0)
            labelled += shared
            right += shared * (key_number(key) == key_number(span.key))
        yield span.confidence, labelled, right


def print_table(rows: Sequence[Sequence[str]]) -> None:
    for row in (rows[0], ["---", *["---:"] * (len(rows[0]) - 1)], *rows[1:]):
        print(f"| {' | '.join(row)} |")
    print(flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="general")
    parser.add_argument("--corpora", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", segcrf.SegcrfWarning)
    model, records = segcrf.load_model(arguments.model), []
    rows = [["Test", "Pieces", "Key", "Numeral"]]
    for title, pieces in pieces_by_test(model.name, arguments.corpora):
        analyses = [model.predict(annotated.piece) for annotated in pieces]
        scores = segcrf.evaluate(analyses, pieces).scores("keys")
        figures = (f"{scores[name]:.1f}" for name in ("key_accuracy", "numeral_accuracy"))
        rows.append([title, str(len(pieces)), *figures])
        own = np.array(
            [r for pair in zip(analyses, pieces, strict=True) for r in span_records(*pair)]
        )
        records.append(own / [1, own[:, 1].sum(), own[:, 1].sum()])  # each test counts the same
    print_table(rows)

    confidence, time, right = np.concatenate(records).T
    rows = [["Confidence", "Share of the time", "Mean confidence", "Right"]]
    for band, (low, high) in enumerate(itertools.pairwise(BANDS)):
        inside = np.digitize(confidence, BANDS[1:-1]) == band
        own = time[inside].sum()
        shares = (
            own / time.sum(),
            (confidence * time)[inside].sum() / own,
            right[inside].sum() / own,
        )
        rows.append([f"{low:.0%} to {high:.0%}", *(f"{100 * share:.0f}" for share in shares)])
    print_table(rows)


if __name__ == "__main__":
    main()
