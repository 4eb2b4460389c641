"""Play a score as a pianist might: without a click, with touch, trills and pedal."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from segcrf._learning.training.editing import Times, changed, retimed, with_notes
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.meter import metrical_levels
from segcrf._music.piece import MEASURE, PEDAL, TEMPO, UNSPELLED, Piece
from segcrf._music.tempo import seconds_at

_TICKS_PER_QUARTER, _TICKS_PER_SECOND = 480, 960
_USUAL_GAP_SECONDS = (0.085, 0.8)  # between strokes: from a presto's sixteenths to a chorale
_SHORTEST_SECONDS = 0.035  # for which a key is down
_TRILL_SECONDS = 0.07
_Clock = Callable[[NDArray[np.number]], Times]  # from the score's ticks to seconds


def played(given: AnnotatedPiece, random: Generator) -> AnnotatedPiece:
    """Return a performance, without bars, spelling or parts. Its chords keep their places."""
    piece = given.piece
    clock = _clock(piece, random)
    onsets, ends = clock(piece.notes["onset_tick"]), clock(piece.notes["end_tick"])
    is_top = np.diff(piece.notes["onset_tick"], append=-1) != 0
    lengths = _articulated(onsets, ends, random)
    # The melody leads, and everything else is a little uneven.
    misses = random.normal(0, random.uniform(0.005, 0.02), len(onsets))
    onsets = np.maximum(onsets + misses - is_top * random.uniform(0, 0.025), 0)
    origins, onsets, lengths, steps = _with_trills(onsets, lengths, is_top, random)

    notes = piece.notes[origins]
    notes["onset_tick"] = onsets * _TICKS_PER_SECOND
    notes["end_tick"] = (onsets + np.maximum(lengths, _SHORTEST_SECONDS)) * _TICKS_PER_SECOND
    notes["pitch"] = np.minimum(notes["pitch"] + steps, 127)
    notes["fifths"], notes["part"] = UNSPELLED, 0
    performance = changed(
        with_notes(changed(given, velocities=_touch(piece, is_top, random)), notes, origins),
        ticks_per_quarter=_TICKS_PER_QUARTER,
        measures=np.array([(0, 1, 4, 4, 0)], dtype=MEASURE),
        tempos=np.array([(0, 120.0)], dtype=TEMPO),
        pedals=_pedalling(given, clock, random),
        programs=(),
        key_signatures=piece.key_signatures[:0],
        has_meter=False,
        is_played=True,
    )
    quarters_per_second = _TICKS_PER_SECOND / _TICKS_PER_QUARTER
    return retimed(performance, lambda q: clock(q * piece.ticks_per_quarter) * quarters_per_second)


def _clock(piece: Piece, random: Generator) -> _Clock:
    """Choose a pace, and let it sway from beat to beat and drift from phrase to phrase."""
    strokes = np.unique(piece.notes["onset_tick"])
    gaps = np.diff(seconds_at(piece, strokes))
    gaps = gaps[gaps > 0.04]
    usual = float(np.median(gaps)) if len(gaps) else 1.0
    slowness = np.clip(usual * np.exp(random.normal(-0.1, 0.3)), *_USUAL_GAP_SECONDS) / usual
    end = slowness * float(seconds_at(piece, piece.notes["end_tick"].max()))
    knots = np.arange(0, end + 2, 0.5)
    drift = np.interp(knots, knots[::8], random.normal(0, 0.1, len(knots[::8])))
    paces = np.exp(drift + random.normal(0, random.uniform(0.04, 0.16), len(knots)))
    times = 0.1 + np.append(0, np.cumsum(0.5 * paces[:-1]))
    return lambda ticks: np.interp(slowness * seconds_at(piece, ticks), knots, times)


def _articulated(onsets: Times, ends: Times, random: Generator) -> Times:
    """Return how long each key is down: passages range from staccato to an overlapping legato."""
    passages = (onsets / 3).astype(np.int64)
    manners = np.clip(random.normal(random.uniform(0.65, 1.0), 0.2, passages.max() + 1), 0.3, 1.15)
    values = ends - onsets
    lengths = values * manners[passages] * np.exp(random.normal(0, 0.18, len(values)))
    return np.asarray(np.clip(lengths, 0.7 * values - 0.3, values + 0.06))


def _with_trills(
    onsets: Times, lengths: Times, is_top: NDArray[np.bool_], random: Generator
) -> tuple[NDArray[np.intp], Times, Times, NDArray[np.int64]]:
    """Break a few long notes into trills and turns. Return origins, times and steps upwards."""
    is_trilled = is_top & (lengths > 4 * _TRILL_SECONDS) & (random.random(len(onsets)) < 0.03)
    counts = np.where(is_trilled, np.minimum(lengths / _TRILL_SECONDS, 15), 1).astype(np.int64)
    origins = np.repeat(np.arange(len(onsets)), counts)
    places = np.arange(len(origins)) - (np.cumsum(counts) - counts)[origins]
    steps = places % 2 * random.choice([1, 2, 2], len(onsets))[origins]
    lengths = np.where(is_trilled, _TRILL_SECONDS, lengths)[origins]
    return origins, onsets[origins] + places * _TRILL_SECONDS, lengths, steps


def _touch(piece: Piece, is_top: NDArray[np.bool_], random: Generator) -> NDArray[np.uint8]:
    """Return velocities: the top line and the strong beats stand out from a swelling level."""
    levels = metrical_levels(piece, piece.notes["onset_tick"])
    swell = 12 * np.sin(np.arange(len(levels)) / random.uniform(10, 60))
    stress = random.uniform(4, 14) * (is_top & (piece.notes["pitch"] > 60))
    stress = stress + random.uniform(0, 2) * (2 - levels) + 0.3 * (piece.notes["pitch"] - 64)
    velocities = 62 + swell + stress + random.normal(0, 7, len(levels))
    return np.asarray(np.clip(velocities, 1, 127), dtype=np.uint8)


def _pedalling(given: AnnotatedPiece, clock: _Clock, random: Generator) -> NDArray[np.void]:
    """Change the pedal just after most new chords and some other strokes, in some passages."""
    piece = given.piece
    if random.random() < 0.2:
        return np.zeros(0, dtype=PEDAL)
    strokes = np.unique(piece.notes["onset_tick"])
    starts = np.array([a.start_quarter for a in given.annotations]) * piece.ticks_per_quarter
    changes = starts[random.random(len(starts)) < random.uniform(0.5, 0.95)]
    chances = np.array([0.7, 0.4, 0.2, 0.05, 0.01])[metrical_levels(piece, strokes)]
    others = strokes[random.random(len(strokes)) < chances * random.uniform(0.2, 1.2)]
    times = clock(np.union1d(changes, others))
    if len(times) < 2:
        return np.zeros(0, dtype=PEDAL)
    gaps, passages = np.diff(times), (times[:-1] / 4).astype(np.int64)
    downs = times[:-1] + random.uniform(0.04, 0.2, len(gaps))
    lifts = times[1:] + random.normal(0.02, 0.03, len(gaps))
    lifts -= gaps * random.random(len(gaps)) * (random.random(len(gaps)) < 0.3)
    is_used = (random.random(passages.max() + 1) < random.uniform(0.3, 1))[passages]
    is_used &= lifts > downs + 0.08
    pedals = np.zeros(int(is_used.sum()), dtype=PEDAL)
    pedals["start_tick"] = np.sort(downs[is_used]) * _TICKS_PER_SECOND
    pedals["end_tick"] = np.sort(lifts[is_used]) * _TICKS_PER_SECOND
    return pedals
