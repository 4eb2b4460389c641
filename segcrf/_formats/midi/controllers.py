"""Apply to a channel's notes what its tuning, wheel, pedals and All Notes Off do to them."""

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi.synthesiser import Channel
from segcrf._formats.reading.performance import PEDAL_DOWN, pedal_spans
from segcrf._music.grid import distinct

Ticks = NDArray[np.int64]

_SOSTENUTO, _ALL_SOUND_OFF, _ALL_NOTES_OFF = 66, 120, 123  # the modes after it end notes too
_WHEEL_CENTRE = 8192
_HELD_SHARE = 2 / 3  # of a note, that a bend must last; a scoop or a slide is an ornament
_IN_TUNE_SEMITONES = 0.2  # a wheel that rests between two semitones names neither
_WIDEST_SEMITONES = 4  # of a bend that starts within its note; a wider one is a dive
_NEVER = np.iinfo(np.int64).max


def notes_off_ticks(channel: Channel) -> Ticks:
    """Return when all keys are let go."""
    numbers = channel.controls["number"]
    lets_go = (numbers == _ALL_SOUND_OFF) | (numbers >= _ALL_NOTES_OFF)
    return np.asarray(channel.controls["tick"][lets_go])


def pedal_down(channel: Channel, controller: int, end_tick: int) -> list[tuple[int, int]]:
    """Return when a pedal is down."""
    if not len(moves := channel.controls.compress(channel.controls["number"] == controller)):
        return []
    ticks, values = _with_resets(channel, moves["tick"], moves["value"])
    is_change = np.diff(values >= PEDAL_DOWN, prepend=False)
    changes = zip(ticks[is_change].tolist(), values[is_change].tolist(), strict=True)
    return pedal_spans(changes, end_tick)


def released_ends(channel: Channel, notes: NDArray[np.void], end_tick: int) -> Ticks:
    """Return the ends of notes: no later than All Notes Off, unless the sostenuto has caught them.

    A caught note lasts until the pedal lifts or its key is struck again.
    """
    onsets, ends = notes["onset_tick"], notes["end_tick"]
    if len(offs := notes_off_ticks(channel)):
        ends = np.minimum(ends, np.append(offs, _NEVER)[np.searchsorted(offs, onsets, "right")])
    if not (spans := pedal_down(channel, _SOSTENUTO, end_tick)):
        return ends
    downs, lifts = np.array(spans, dtype=np.int64).T
    last = np.searchsorted(downs, ends) - 1
    is_caught = (last >= 0) & (downs[last] >= onsets)
    order = np.lexsort((onsets, notes["pitch"]))
    restrikes = np.full(len(notes), _NEVER)
    is_same_key = np.diff(notes["pitch"][order]) == 0
    restrikes[order[:-1][is_same_key]] = onsets[order[1:][is_same_key]]
    return np.where(is_caught, np.maximum(ends, np.minimum(lifts[last], restrikes)), ends)


def held_bends(channel: Channel, onsets: Ticks, ends: Ticks) -> Ticks | int:
    """Return by how many semitones the wheel holds each note away from its key."""
    if not len(turns := channel.bends):
        return 0
    wheel = (turns["value"].astype(np.int64) << 7 | turns["number"]) - _WHEEL_CENTRE
    turn_ticks, wheel = _with_resets(channel, turns["tick"], wheel)
    ticks = distinct(np.concatenate([turn_ticks, channel.settings["tick"]]))
    positions = wheel[np.searchsorted(turn_ticks, ticks, side="right") - 1]
    semitones = positions / _WHEEL_CENTRE * channel.settings_at(ticks)["bend_range"]
    steps = np.rint(semitones).astype(np.int64)
    steps[np.abs(semitones - steps) > _IN_TUNE_SEMITONES] = 0
    firsts = np.flatnonzero(np.diff(steps, prepend=steps[0] - 1))
    bounds = np.append(ticks[firsts], _NEVER)
    run = np.searchsorted(bounds, (onsets + ends) // 2, side="right") - 1
    held = np.minimum(ends, bounds[run + 1]) - np.maximum(onsets, bounds[run])
    bends = steps[firsts[run]]
    is_dive = (bounds[run] > onsets) & (np.abs(bends) > _WIDEST_SEMITONES)
    return np.where((held >= _HELD_SHARE * (ends - onsets)) & ~is_dive, bends, 0)


def _with_resets(channel: Channel, ticks: Ticks, values: Ticks) -> tuple[Ticks, Ticks]:
    """Return a controller's moves, with one to 0 at the start and at each reset."""
    resets = np.array([0, *channel.reset_ticks], dtype=np.int64)
    ticks, values = np.concatenate([resets, ticks]), np.concatenate([0 * resets, values])
    order = np.argsort(ticks, kind="stable")
    return ticks[order], values[order]
