"""Run the semi-CRF, its ablations and the baselines under a protocol, and sum up the repeats."""

import functools
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple

from segcrf._engine.features.paper import FEATURE_FAMILIES, choose_features
from segcrf._engine.models.loading import load_model
from segcrf._learning.evaluation.comparison import Comparison
from segcrf._learning.evaluation.evaluation import Evaluation
from segcrf._learning.evaluation.paper_metrics import EventTally, tally_events
from segcrf._learning.experiments.protocols import Protocol
from segcrf._learning.experiments.systems import System, Systems
from segcrf._learning.training.semi_crf import Settings
from segcrf._support.jobs import count_jobs
from segcrf._support.progress import progress_bar

_Scores = dict[str, float]
_SEMI_CRF = "semi-CRF"
_ROOT_FINDER = "Melisma"


class Row(NamedTuple):
    """One system's results. What was not published is empty."""

    system: str
    scores: _Scores  # the mean over the repeats
    deviations: _Scores  # the sample standard deviation over the repeats
    p_values: _Scores  # that the semi-CRF is no better, averaged over the repeats
    paper: _Scores


class Size(NamedTuple):
    """What is labelled in the training and test pieces together."""

    n_events: int
    n_segments: int
    n_labels: int


class Reproduction(NamedTuple):
    """The results of one protocol. The first row is the paper's model."""

    n_events: int  # that are scored
    n_segments: int
    corpus: Size
    rows: list[Row]


class _Unmerged(Evaluation):
    """Scores equal neighbours as the separate segments that they are given as."""

    @functools.cached_property
    def _tallies(self) -> list[EventTally]:
        return [tally_events(each, self._vocabulary, merge=False) for each in self._comparisons]


def reproduce(
    protocol: Protocol,
    *,
    ablations: bool = False,
    baselines: bool = False,
    smoothing: float | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Reproduction:
    """Train and test every system on the same folds."""
    shown = progress and len(protocol.repeats[0]) == 1  # or else the folds have the bar
    systems = Systems(protocol, count_jobs(jobs), shown)

    def semi_crf(without: str | None = None, smoothing: float = 0.0) -> System:
        features = choose_features([name for name in FEATURE_FAMILIES if name != without])
        return functools.partial(systems.semi_crf, features, Settings("auto", smoothing=smoothing))

    chosen = {_SEMI_CRF: semi_crf()}
    if ablations:
        chosen |= {f"without {family}": semi_crf(family) for family in protocol.ablations}
    if baselines:
        chosen["HMPerceptron"] = systems.perceptron
        for name in ("HarmAn", _ROOT_FINDER):
            chosen[name] = functools.partial(systems.untrained, load_model(name.lower()))
    if smoothing is not None:
        chosen["with smoothing"] = semi_crf(smoothing=smoothing)

    def run(name: str) -> list[Evaluation]:
        runs: list[Evaluation] = []
        n_folds = sum(map(len, protocol.repeats))
        with progress_bar(name, unit="folds", shown=progress, total=n_folds) as bar:
            for folds in protocol.repeats:
                found: dict[int, Comparison] = {}
                for fold, comparisons in zip(folds, chosen[name](folds), strict=True):
                    found.update(zip(fold, comparisons, strict=True))
                    bar.update()
                runs.append(_Unmerged([found[index] for index in sorted(found)], systems.scored))
        return runs

    results = {name: run(name) for name in chosen}
    main, paper = results[_SEMI_CRF], protocol.published.scores
    rows = [_row(name, runs, main, paper.get(name, {})) for name, runs in results.items()]
    return Reproduction(main[0].n_events, main[0].n_segments, size_of(systems), rows)


def size_of(systems: Systems) -> Size:
    """Count a corpus as the paper does."""
    whole = _Unmerged([Comparison(each, ()) for each in systems.pieces], systems.scored)
    return Size(whole.n_events, whole.n_segments, len(systems.labels))


def _row(system: str, runs: list[Evaluation], main: list[Evaluation], paper: _Scores) -> Row:
    def summary(statistic: Callable[[list[float]], float], repeats: Sequence[_Scores]) -> _Scores:
        names = [name for name in repeats[0] if system != _ROOT_FINDER or name.startswith("root")]
        return {name: statistic([scores[name] for scores in repeats]) for name in names}

    scores = [run.scores() for run in runs]
    tests = [] if runs is main else [one.welch(run) for one, run in zip(main, runs, strict=True)]
    deviations = summary(statistics.stdev, scores) if len(runs) > 1 else {}
    mean = functools.partial(summary, statistics.fmean)
    return Row(system, mean(scores), deviations, mean(tests) if tests else {}, paper)
