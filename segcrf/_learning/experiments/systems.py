"""The systems that the paper compares, trained and decoded as its authors' code does."""

import dataclasses
import functools
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from segcrf._engine.features.paper import FeatureSet
from segcrf._engine.lattice.dense import Lattice
from segcrf._engine.models.model import Model
from segcrf._engine.models.recognizer import Recognizer
from segcrf._engine.models.semi_crf import SemiCRF
from segcrf._engine.models.spec import ModelSpec
from segcrf._engine.results.naming import Namer
from segcrf._learning.evaluation.comparison import Comparison
from segcrf._learning.experiments.onsets import at_onsets, chords_at_onsets, quarters_of
from segcrf._learning.experiments.protocols import Folds, Protocol
from segcrf._learning.training.perceptron import train_perceptron
from segcrf._learning.training.semi_crf import Settings, train_semi_crf
from segcrf._learning.training.shard import Paths
from segcrf._learning.training.workers import thread_workers
from segcrf._music.annotated import AnnotatedPiece, Annotation
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import Vocabulary, build_vocabulary
from segcrf._music.events import cut_events

# Given folds, yields for each in turn its pieces' chords beside the reference.
System = Callable[[Folds], Iterator[list[Comparison]]]


class Systems:
    """A protocol's pieces, cut at onsets, and the labels that occur in any of them.

    Its public methods are each a `System`, once the arguments before the folds are given.
    """

    def __init__(self, protocol: Protocol, jobs: int, progress: bool) -> None:
        self.scored = build_vocabulary(protocol.scored_vocabulary or protocol.vocabulary)
        merging = None if protocol.keeps_repeats else self.scored
        self.pieces = [at_onsets(each, merging) for each in protocol.pieces]
        whole = build_vocabulary(protocol.vocabulary)
        in_use = sorted({label // 12 for label in self._labels_in(whole)})
        vocabulary = Vocabulary(tuple(whole.qualities[index] for index in in_use))
        self.labels = self._labels_in(vocabulary)
        self._originals = [each.piece for each in protocol.pieces]
        self._spec = ModelSpec("experiment", vocabulary, protocol.max_length)
        self._paths = Paths(self.labels, merges=False)
        self._workers = functools.partial(thread_workers, jobs=jobs)
        self._progress = progress

    def semi_crf(
        self, features: FeatureSet, settings: Settings, folds: Folds
    ) -> Iterator[list[Comparison]]:
        """Each half of the folds takes its λ and first weights from a model that saw none of it."""
        train = functools.partial(
            train_semi_crf,
            spec=self._spec,
            features=features,
            start_workers=self._workers,
            progress=self._progress,
            paths=self._paths,
        )
        for half in filter(None, (folds[: len(folds) // 2], folds[len(folds) // 2 :])):
            pilot: SemiCRF = train(self._outside(half), settings=settings)
            chosen = dataclasses.replace(settings, l2=pilot.spec.card["training"]["l2"])
            for fold in half:
                model = pilot
                if len(half) > 1:
                    model = train(self._outside([fold]), settings=chosen, start=pilot.weights)
                yield [self._decode(model, self.pieces[index], merge=False) for index in fold]

    def perceptron(self, folds: Folds) -> Iterator[list[Comparison]]:
        """It labels events, so its segments are the runs of one label."""
        for fold in folds:
            model = train_perceptron(self._outside([fold]), self._spec, self._progress, self._paths)
            yield [self._decode(model, self.pieces[index], merge=True) for index in fold]

    def untrained(self, model: Model, folds: Folds) -> Iterator[list[Comparison]]:
        """A rule-based system cuts time in its own way, so it is given the notes as they are."""

        def compare(index: int) -> Comparison:
            piece, reference = self._originals[index], self.pieces[index]
            found = Comparison.of(reference, model.predict(piece)).estimate
            return Comparison(reference, chords_at_onsets(piece, found, self.scored))

        return ([compare(index) for index in fold] for fold in folds)

    def _labels_in(self, vocabulary: Vocabulary) -> frozenset[int]:
        chords = {annotation.chord for each in self.pieces for annotation in each.annotations}
        labels = (label_of(chord, vocabulary) for chord in chords)
        return frozenset(label for label in labels if label is not None)

    def _outside(self, folds: Iterable[Sequence[int]]) -> list[AnnotatedPiece]:
        tested = {index for fold in folds for index in fold}
        return [each for index, each in enumerate(self.pieces) if index not in tested]

    def _decode(self, model: Recognizer, reference: AnnotatedPiece, merge: bool) -> Comparison:
        """Return the segments of the best path among the corpus's labels."""
        events, vocabulary = cut_events(reference.piece), self._spec.vocabulary
        scores = np.empty((len(events), self._spec.max_length, vocabulary.n_labels), np.float32)
        model.scorer(events)(0, scores)
        self._paths.forbid(scores)
        path = Lattice(scores, model.transition_scores()).best_path()
        kept = np.flatnonzero((np.diff(path.labels, prepend=-1) != 0) | (not merge))
        bounds, labels = np.append(path.starts[kept], len(events)), path.labels[kept]
        indices, chords = Namer(events, bounds, vocabulary).name(
            np.arange(len(labels)), labels, np.full(len(labels), -1)
        )
        times = quarters_of(events)[bounds].tolist()
        found = map(Annotation, times, times[1:], (chords[index] for index in indices))
        return Comparison(reference, tuple(found))
