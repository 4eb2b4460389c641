"""Adapt a key finder to a user's analyses."""

from collections.abc import Sequence

import numpy as np

from segcrf._engine.keys.finder import KeyFinder
from segcrf._engine.models.model import (
    Model,
    key_finder_of,
    own_key_finder,
    recognizer_of,
    with_key_finder,
)
from segcrf._learning.keys.examples import examples_of
from segcrf._learning.keys.fitting import Pool, Schedule, fitted
from segcrf._music.annotated import AnnotatedPiece

_PASSES, _FEWEST_BATCHES, _MOST_BATCHES = 6, 20, 400
_SCHEDULE = Schedule(_FEWEST_BATCHES, batch_size=400, rate=0.006, decay=0.0)


def with_adapted_keys(
    model: Model, start: Model, pieces: Sequence[AnnotatedPiece], progress: bool
) -> Model:
    """Give `model` the key finder of `start`, trained further on those `pieces` that have keys."""
    with_keys = [piece for piece in pieces if piece.keys]
    examples = examples_of(with_keys, recognizer_of(model))
    if not examples:
        return with_key_finder(model, own_key_finder(start))
    n_steps, first = sum(len(example.keys) for example in examples), key_finder_of(start)
    n_batches = min(max(_PASSES * n_steps // _SCHEDULE.batch_size, _FEWEST_BATCHES), _MOST_BATCHES)
    schedule = _SCHEDULE._replace(
        n_batches=n_batches, batch_size=min(_SCHEDULE.batch_size, n_steps)
    )
    finder = fitted(first, [Pool(examples, 1.0)], schedule, np.random.default_rng(0), progress)
    card: dict[str, object] = {
        "summary": f"Adapted from the key finder of the model {start.name}.",
        **{entry: first.card[entry] for entry in ("data", "licence") if entry in first.card},
        "training": {"n_pieces": len(with_keys), **schedule._asdict()},
    }
    return with_key_finder(model, KeyFinder(finder.weights, finder.dilations, card))
