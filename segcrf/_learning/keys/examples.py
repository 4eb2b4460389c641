"""What the key finder learns from: steps with their keys, and seeded variations of them."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.encoder.fourier import Floats
from segcrf._engine.keys.find_keys import bounds_of
from segcrf._engine.keys.given import span_of_steps
from segcrf._engine.keys.steps import FOURTH_TONE, NO_SIGNATURE, SHARPNESS, Steps, steps_of
from segcrf._engine.models.find_chords import find_chords
from segcrf._engine.models.recognizer import Recognizer
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.chords.chord import Chord
from segcrf._music.key import key_number
from segcrf._support.errors import SegcrfWarning

_SHORTEST, _LONGEST = 8, 600  # steps of an excerpt
# How often each variation is made.
_CUT, _UNSPELLED, _TRIADS, _NO_METER, _SAYS_MODE = 0.25, 0.4, 0.1, 0.25, 0.3
_UNSIGNED, _SIGNED_NEAR, _SIGNED_ANYHOW = 0.45, 0.07, 0.08


class Example(NamedTuple):
    """Steps, and the number of each one's key, or -1 where it is not known."""

    steps: Steps
    keys: NDArray[np.int64]
    evidence: Floats | None = None  # an encoder's, which is too sure of the pieces that it learned


def reference_example(annotated: AnnotatedPiece) -> Example:
    """Return the steps of the reference chords. A gap goes to the chord before it."""
    given = annotated.annotations
    chords = [annotation.chord for annotation in given]
    starts = [i for i, chord in enumerate(chords) if not i or chord != chords[i - 1]]
    bounds = np.array([*(given[i].start_quarter for i in starts), given[-1].end_quarter])
    return _example(annotated, bounds, np.array(starts), chords)


def found_example(annotated: AnnotatedPiece, recognizer: Recognizer) -> Example:
    """Return the steps of the chords that a model finds."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SegcrfWarning)  # a bare melody has a key all the same
        rows, chords, evidence = find_chords(recognizer, annotated.piece)
    return _example(annotated, bounds_of(rows), rows["chord"], chords)._replace(evidence=evidence)


def examples_of(
    pieces: Sequence[AnnotatedPiece], recognizer: Recognizer, stride: int = 1
) -> list[Example]:
    """Return all pieces with their reference chords, and one in `stride` with a model's too."""
    examples = [reference_example(piece) for piece in pieces if piece.annotations]
    examples += [found_example(piece, recognizer) for piece in pieces[::stride]]
    return [example for example in examples if (example.keys >= 0).any()]


def _example(
    annotated: AnnotatedPiece,
    bounds: NDArray[np.float64],
    indices: NDArray[np.integer],
    chords: Sequence[Chord],
) -> Example:
    numbers = np.array([*(key_number(span.key) for span in annotated.keys), -1])
    steps = steps_of(annotated.piece, bounds, indices, chords)
    steps.says_minor[:] = False  # in a corpus, the mode of a signature may be the analyst's
    return Example(steps, numbers[span_of_steps(bounds, annotated.keys)])


def varied(example: Example, random: np.random.Generator) -> Example:
    """Return the example as another file might have it: cut, unspelled, or wrongly signed."""
    keys = example.keys
    steps = _signed(example.steps, keys, random)
    size = min(len(keys), _LONGEST)
    if size > _SHORTEST and random.random() < _CUT:
        size = round(_SHORTEST * (size / _SHORTEST) ** random.random() ** 0.5)
    first = int(random.integers(len(keys) - size + 1))
    steps = steps.between(first, first + size)
    profiles = steps.profiles.copy()
    profiles[:, SHARPNESS] *= random.random() >= _UNSPELLED
    profiles[:, FOURTH_TONE] *= random.random() >= _TRIADS
    is_downbeat = steps.is_downbeat & (random.random() >= _NO_METER)
    return Example(
        steps._replace(profiles=profiles, is_downbeat=is_downbeat), keys[first : first + size]
    )


def _signed(steps: Steps, keys: NDArray[np.int64], random: np.random.Generator) -> Steps:
    """Give the steps no signature, a wrong one, or their own, or else that of their first key."""
    draw, home = random.random(), int(keys[np.argmax(keys >= 0)])
    signatures, is_minor = steps.signatures, home >= 12
    if draw < _UNSIGNED or home < 0:
        return steps._replace(signatures=np.full(len(keys), NO_SIGNATURE))
    if signatures[0] == NO_SIGNATURE:
        signatures = np.full(len(keys), (7 * home - 3 * is_minor) % 12)
    if draw < _UNSIGNED + _SIGNED_NEAR:
        signatures = signatures + random.choice([-1, 1])
    elif draw < _UNSIGNED + _SIGNED_NEAR + _SIGNED_ANYHOW:
        signatures, is_minor = signatures + random.integers(12), random.random() < 0.5
    # Most files say major whatever their mode.
    says_minor = is_minor and random.random() < _SAYS_MODE
    return steps._replace(signatures=signatures, says_minor=np.full(len(keys), says_minor))
