"""Adapt a model with context to other pieces, and to other labels."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from segcrf._engine.encoder.network import FIRST_QUALITY, Encoder
from segcrf._engine.features.space import weight_space
from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.model import Model, recognizer_of
from segcrf._engine.models.spec import ModelSpec
from segcrf._learning.training.context import Stage, run_stage
from segcrf._learning.training.excerpts import Source
from segcrf._learning.training.reference import event_labels
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import Quality, Vocabulary
from segcrf._music.events import cut_events
from segcrf._support.errors import ArgumentError, ModelError

_STRANGER = -2.0  # the handicap of a new quality against the one that it is copied from
_PASSES, _FEWEST_STEPS, _MOST_STEPS = 12, 50, 1000
_STAGE = Stage(0, 0.015, lattice_rate=0.1, batch_events=512, dropout=0.1, variation=0.3)


def adaptable(model: Model) -> ContextModel:
    """Return the inside of a model, or refuse one that has no encoder."""
    recognizer = recognizer_of(model)
    if not isinstance(recognizer, ContextModel):
        raise ArgumentError(
            f"the model {model.name} has no encoder and cannot be adapted; "
            "start from general, classical or pop"
        )
    return recognizer


def adapt(
    start: ContextModel, pieces: Sequence[AnnotatedPiece], spec: ModelSpec, progress: bool
) -> ContextModel:
    """Return `start` trained further on `pieces`, gently enough to keep what it knew."""
    labels = (event_labels(cut_events(p.piece), p.annotations, spec.vocabulary) for p in pieces)
    counts = [int((each >= 0).sum()) for each in labels]
    if not sum(counts):
        raise ModelError("cannot train: no event has a chord that the vocabulary can express")
    n_steps = min(max(_PASSES * sum(counts) // _STAGE.batch_events, _FEWEST_STEPS), _MOST_STEPS)
    training = {
        "start": start.spec.name,
        "n_pieces": len(pieces),
        "n_events": sum(counts),
        "n_steps": n_steps,
    }
    # Credit and licence carry over, and figures do not.
    kept = {key: start.spec.card[key] for key in ("data", "licence") if key in start.spec.card}
    card = {"summary": f"Adapted from the model {start.spec.name}.", **kept, "training": training}
    model = relabelled(start, dataclasses.replace(spec, card=card))
    source = Source([piece for piece, count in zip(pieces, counts, strict=True) if count])
    batch_events = min(_STAGE.batch_events, sum(counts))
    stage = dataclasses.replace(_STAGE, n_steps=n_steps, batch_events=batch_events)
    return run_stage(model, [source], stage, np.random.default_rng(0), progress)


def relabelled(model: ContextModel, spec: ModelSpec) -> ContextModel:
    """Return `model` with another spec. Each quality starts as a copy of its nearest old one."""
    old, new = model.spec.vocabulary, spec.vocabulary
    parents = [_nearest(quality, old) for quality in new.qualities]
    rows = [*range(FIRST_QUALITY), *(FIRST_QUALITY + parent for parent in parents)]
    weights = dict(model.encoder.weights)
    weights["head"], weights["head_bias"] = weights["head"][rows], weights["head_bias"][rows]
    for row, (quality, parent) in enumerate(zip(new.qualities, parents, strict=True)):
        known = old.qualities[parent]
        if known != quality and not set(known.kinds) & set(quality.kinds):
            weights["head_bias"][FIRST_QUALITY + row] += _STRANGER

    space = weight_space(new, model.space.features)
    features = np.zeros(space.n_weights)
    features[: space.bigram_weights.start] = model.weights[: space.bigram_weights.start]
    features[space.level_weights] = model.weights[model.space.level_weights]
    if space.features.bigrams:
        size = len(old.qualities) + old.has_no_chord
        bigrams = model.weights[model.space.bigram_weights].reshape(size, size, 12)
        bigrams = np.pad(bigrams, ((0, 1), (0, 1), (0, 0)))  # in case no chord is new
        kept = parents + [len(old.qualities)] * new.has_no_chord
        features[space.bigram_weights] = bigrams[np.ix_(kept, kept)].ravel()
    encoder = Encoder(weights, model.encoder.dilations)
    return model.replace(spec=spec, space=space, weights=features, encoder=encoder)


def _nearest(quality: Quality, vocabulary: Vocabulary) -> int:
    """Return the index of the quality that `quality` reduces to, or else that of the most alike."""
    label = label_of(Chord("C", quality.kinds[0]), vocabulary) if quality.kinds else None
    if label is not None:
        return label // 12
    tones = set(quality.intervals)
    return int(np.argmin([len(tones ^ set(other.intervals)) for other in vocabulary.qualities]))
