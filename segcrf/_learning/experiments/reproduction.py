"""Run the semi-CRF, its ablations and the baselines under a protocol, and sum up the repeats."""

import functools
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple

from segcrf._engine.features.paper import FEATURE_FAMILIES
from segcrf._engine.models.harman import HarmAn
from segcrf._engine.models.model import Model
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.corpora.selection import name_of
from segcrf._learning.evaluation.evaluate import Trainer, cross_validate
from segcrf._learning.evaluation.evaluation import Evaluation
from segcrf._learning.experiments.protocols import Protocol
from segcrf._learning.training.perceptron import train_perceptron
from segcrf._learning.training.train import train
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._support.progress import progress_bar

_Scores = dict[str, float]
_SEMI_CRF = "semi-CRF"
_QUOTED = "Melisma"


class Row(NamedTuple):
    """One system's results. What was not measured, or not published, is empty."""

    system: str
    scores: _Scores  # the mean over the repeats
    deviations: _Scores  # the sample standard deviation over the repeats
    p_values: _Scores  # that the semi-CRF is no better, averaged over the repeats
    paper: _Scores


class Reproduction(NamedTuple):
    """The results of one protocol. The first row is the paper's model."""

    n_events: int
    n_segments: int
    rows: list[Row]


def reproduce(
    protocol: Protocol,
    *,
    ablations: bool = False,
    baselines: bool = False,
    jobs: int | None = None,
    progress: bool = False,
) -> Reproduction:
    """Train and test every system on the same folds."""
    shown = progress and len(protocol.repeats[0]) == 1  # or else the folds have the bar
    vocabulary = build_vocabulary(protocol.vocabulary)

    def without(family: str | None) -> Trainer:
        return functools.partial(
            train,
            vocabulary=protocol.vocabulary,
            features=[name for name in FEATURE_FAMILIES if name != family],
            max_length=protocol.max_length,
            l2="auto",
            name=_SEMI_CRF,
            jobs=jobs,
            progress=shown,
        )

    trainers = {_SEMI_CRF: without(None)}
    if ablations:
        trainers |= {f"without {family}": without(family) for family in protocol.ablations}
    if baselines:
        spec = ModelSpec("HMPerceptron", vocabulary, protocol.max_length)
        trainers[spec.name] = lambda pieces: Model(train_perceptron(pieces, spec, shown))
        trainers["HarmAn"] = lambda _: Model(HarmAn())

    results = {name: _run(name, trainer, protocol, progress) for name, trainer in trainers.items()}
    main, paper = results[_SEMI_CRF], protocol.published.scores
    rows = [_row(name, runs, main, paper.get(name, {})) for name, runs in results.items()]
    if baselines and _QUOTED in paper:
        rows.append(Row(_QUOTED, {}, {}, {}, paper[_QUOTED]))
    return Reproduction(main[0].n_events, main[0].n_segments, rows)


def _run(system: str, trainer: Trainer, protocol: Protocol, progress: bool) -> list[Evaluation]:
    """Return the evaluation of each repeat."""
    labels = protocol.scored_vocabulary or protocol.vocabulary

    def fit(pieces: list[AnnotatedPiece]) -> Model:
        return trainer([each for each in pieces if name_of(each) not in protocol.misaligned])

    runs = []
    with progress_bar(system, unit="repeats", shown=progress, total=len(protocol.repeats)) as bar:
        for folds in protocol.repeats:
            runs.append(
                cross_validate(
                    fit, protocol.pieces, folds=folds, vocabulary=labels, progress=progress
                )
            )
            bar.update()
    return runs


def _row(system: str, runs: list[Evaluation], main: list[Evaluation], paper: _Scores) -> Row:
    scores = [run.scores() for run in runs]
    tests = [] if runs is main else [one.welch(run) for one, run in zip(main, runs, strict=True)]
    deviations = _summary(statistics.stdev, scores) if len(runs) > 1 else {}
    mean = functools.partial(_summary, statistics.fmean)
    return Row(system, mean(scores), deviations, mean(tests) if tests else {}, paper)


def _summary(statistic: Callable[[list[float]], float], repeats: Sequence[_Scores]) -> _Scores:
    return {name: statistic([scores[name] for scores in repeats]) for name in repeats[0]}
