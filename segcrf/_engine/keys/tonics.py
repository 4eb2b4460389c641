"""Choose between enharmonic keys, such as F-sharp and G-flat major.

The choice is among signatures of up to seven accidentals. It follows the notes where they are
spelled, or else a signature that the keys bear out. Failing both, it saves accidentals, and keeps
neighbouring keys close on the line of fifths.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.keys.steps import NO_SIGNATURE, Steps
from segcrf._music.chords.scales import Scale
from segcrf._music.key import Key, key_of, scale_of

_MOST_ACCIDENTALS = 7
_RELATIVE = 3  # the fifths from a major tonic up to that of its relative minor
_MEAN_NOTE = 2.0  # where notes lie on average, in fifths above their signature's major tonic
# What a fifth costs between a key's signature and: the notes, the file's signature, the next key.
_FROM_NOTES, _FROM_SIGNATURE, _FROM_NEIGHBOUR = 100.0, 2.0, 0.4
# Without those, it is measured from here. So E-flat minor wins its tie, and so does F-sharp major.
_PLAINEST = {False: 0.05, True: -0.05}


def spell_keys(
    steps: Steps, starts: NDArray[np.int64], numbers: NDArray[np.int64], given: Sequence[Key | None]
) -> list[Key]:
    """Spell the keys that begin at the steps `starts`. Those that are `given` stay as they are."""
    is_minor = (numbers >= 12).tolist()
    signatures = (numbers * 7 - _RELATIVE * (numbers >= 12) + 5) % 12 - 5
    anchors, weights = _anchors(steps, starts, signatures)
    # For each signature of the latest key: the least cost so far, and the signatures before.
    costs: dict[int, float] = {}
    links: list[dict[int, int]] = []
    for index, (signature, key) in enumerate(zip(signatures.tolist(), given, strict=True)):
        anchor = _PLAINEST[is_minor[index]] + anchors[index]
        options = _options(signature) if key is None else [_signature(scale_of(key))]
        ways = {option: _cheapest(costs, option) for option in options}
        costs = {s: cost + weights[index] * abs(s - anchor) for s, (cost, _) in ways.items()}
        links.append({option: before for option, (_, before) in ways.items()})
    chosen, keys = min(costs, key=costs.__getitem__), []
    for link, minor in zip(reversed(links), reversed(is_minor), strict=True):
        keys.append(key_of(Scale(chosen + _RELATIVE * minor, minor)))
        chosen = link[chosen]
    return keys[::-1]


def _signature(scale: Scale) -> int:
    return scale.tonic - _RELATIVE * scale.is_minor


def _options(signature: int) -> list[int]:
    return [s for s in (signature - 12, signature, signature + 12) if abs(s) <= _MOST_ACCIDENTALS]


def _cheapest(costs: dict[int, float], signature: int) -> tuple[float, int]:
    ways = ((cost + _FROM_NEIGHBOUR * abs(signature - s), s) for s, cost in costs.items())
    return min(ways, default=(0.0, 0))


def _anchors(
    steps: Steps, starts: NDArray[np.int64], signatures: NDArray[np.int64]
) -> tuple[list[float], list[float]]:
    """Return the signature that each key should lie near, and what a fifth away from it costs."""
    n_spelled, fifths, quarters = (
        np.add.reduceat(values, starts)
        for values in (steps.n_spelled, steps.fifths, steps.quarters)
    )
    ends = np.append(starts[1:], len(steps.quarters))
    written = steps.signatures[(starts + ends - 1) // 2]
    # A signature is believed if a key within a fifth of it takes a fair share of its time.
    kinds = np.unique(written, return_inverse=True)[1]
    is_near = (signatures - written + 1) % 12 <= 2
    share = np.bincount(kinds, quarters * is_near) / np.bincount(kinds, quarters)
    is_believed = (share[kinds] > 0.25) & (written != NO_SIGNATURE)
    by_notes = fifths / np.maximum(n_spelled, 1) - _MEAN_NOTE
    anchors = np.where(n_spelled > 0, by_notes, written * is_believed)
    weights = np.where(n_spelled > 0, _FROM_NOTES, np.where(is_believed, _FROM_SIGNATURE, 1.0))
    return anchors.tolist(), weights.tolist()
