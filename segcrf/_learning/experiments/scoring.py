"""The test sets of the shipped models, and the scores by which each is reported."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from segcrf._engine.models.model import Model
from segcrf._learning.corpora import kostka_payne, performances, pop909, tavern, when_in_rome
from segcrf._learning.corpora.locate import corpus_root, local_root
from segcrf._learning.evaluation.comparison import Comparison
from segcrf._learning.evaluation.evaluate import evaluate
from segcrf._learning.experiments.plain_charts import unseen_plain_charts
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import note_fifths, pitch_class

_PAPER_LABELS = "maj,min,dim,majadd7,minadd7,dimadd7,maj6,min6,dim6"
_PLAIN_CHARTS, _PLAIN_SEED = 400, 1


class TestSet(NamedTuple):
    """How the test pieces of a corpus are scored."""

    title: str
    scores: Mapping[str, tuple[str, str]]  # for each heading, the metrics and one of their scores


def _by_mir_eval(*names: str) -> dict[str, tuple[str, str]]:
    return {name: ("mir_eval", f"mir_eval_{name}") for name in names}


TEST_SETS = {
    "plain-charts": TestSet("Plain charts, unseen textures", {"exact": ("exact", "exact")}),
    "pop909-cl": TestSet(
        "POP909-CL, test songs",
        {name: ("bachi", f"bachi_{name}") for name in ("root", "quality", "bass", "full")},
    ),
    "when-in-rome": TestSet(
        "When in Rome, validation",
        {
            "root": ("classical", "classical_root"),
            "+quality": ("classical", "classical_quality"),
            "+bass": ("classical", "classical_bass"),
            "key": ("keys", "key_accuracy"),
            "numeral": ("keys", "numeral_accuracy"),
        },
    ),
    "tavern": TestSet(
        "TAVERN, test sets",
        {"events": ("paper", "event_accuracy"), "segment F": ("paper", "segment_f1")},
    ),
    "kostka-payne": TestSet("Kostka-Payne", {"roots of events": ("paper", "root_event_accuracy")}),
    "rwc-pop": TestSet("RWC pop bands", _by_mir_eval("root", "majmin", "tetrads")),
    "mma-jazz": TestSet("MMA jazz", _by_mir_eval("root", "tetrads")),
    "mma-songs": TestSet("MMA songs", _by_mir_eval("root", "tetrads")),
    "asap-beethoven": TestSet("ASAP, Beethoven as played", _by_mir_eval("root", "tetrads")),
}


def load_test(name: str, corpora: Path | None) -> list[AnnotatedPiece]:
    """Return the pieces that figures are reported on, and nothing is chosen on."""
    if name == "plain-charts":
        return unseen_plain_charts(_PLAIN_CHARTS, _PLAIN_SEED)
    if name in performances.NAMES:
        return performances.load(local_root(name, corpora), progress=True)
    root = corpus_root(name, corpora)
    if name == "when-in-rome":
        return when_in_rome.load(root, "validation", progress=True)
    if name == "kostka-payne":
        return kostka_payne.load(root, progress=True)
    return (pop909.load if name == "pop909-cl" else tavern.load)(root, "test", progress=True)


def figures(model: Model, name: str, pieces: Sequence[AnnotatedPiece]) -> dict[str, float]:
    """Return a model's scores on a test set, in percent."""
    wanted = TEST_SETS[name].scores
    analyses = [model.predict(annotated.piece) for annotated in pieces]
    evaluation, found = evaluate(analyses, pieces, vocabulary=_PAPER_LABELS), {}
    for metrics in {metrics for metrics, _ in wanted.values()}:
        if metrics == "exact":
            found["exact"] = exact_share(list(map(Comparison.of, pieces, analyses)))
        else:
            found |= evaluation.scores(metrics)
    return {heading: round(found[score], 1) for heading, (_, score) in wanted.items()}


def exact_share(comparisons: Sequence[Comparison]) -> float:
    """Return the percentage of the labelled time with the right root, tones and bass."""
    parts = [part for each in comparisons for part in each.overlaps() if part[2] is not None]
    right = (end - start for start, end, a, b in parts if a and _sound(a) == _sound(b))
    return 100 * sum(right) / sum(end - start for start, end, *_ in parts)


def _sound(chord: Chord) -> tuple[object, ...]:
    tones = {pitch_class(note_fifths(tone)) for tone in chord.tones}
    return chord.root_pitch_class, chord.bass_pitch_class, tones
