"""Hear what one track plays on one channel: which notes have a pitch, which one, and how long."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi import controllers, pitchless
from segcrf._formats.midi.patches import Sound
from segcrf._formats.midi.synthesiser import Channel


class Heard(NamedTuple):
    """Notes with their programs, and the kinds of pitchless notes that were left out."""

    notes: NDArray[np.void]
    programs: NDArray[np.int8]
    channel: Channel
    left_out: list[str]


def hear(
    notes: NDArray[np.void],
    channel: Channel,
    *,
    names: tuple[str, ...],
    is_wanted: bool,
    ticks_per_quarter: int,
    end_tick: int,
) -> Heard:
    """Return the notes as they sound. Of a part that `is_wanted`, only drum kits are left out."""
    settings = channel.settings_at(notes["onset_tick"])
    sounds, programs = settings["sound"], settings["program"]
    is_kit = sounds == Sound.KIT.value
    is_drum = sounds == Sound.PERHAPS_KIT.value
    if is_drum.any() and not pitchless.is_drumming(notes[is_drum], ticks_per_quarter):
        is_drum[:] = False
    if channel.is_drum_channel:
        is_kit |= is_drum
    is_drum |= pitchless.is_drum_track(names, notes, ticks_per_quarter)

    notes["end_tick"] = controllers.released_ends(channel, notes, end_tick)
    notes["pitch"] += settings["semitones"]
    kinds = {
        "percussion": pitchless.is_percussive(sounds, programs),
        "sound effects": pitchless.is_effect(sounds, programs),
        "drums": is_drum,
        "keyswitches": pitchless.is_keyswitch(notes["pitch"]),
    }
    notes["pitch"] += controllers.held_bends(channel, notes["onset_tick"], notes["end_tick"])

    is_heard = ~is_kit & (notes["pitch"] >= 0) & (notes["pitch"] < 128)
    left_out = []
    for kind, is_of_kind in () if is_wanted else kinds.items():
        if (is_heard & is_of_kind).any():
            is_heard &= ~is_of_kind
            left_out.append(kind)
    return Heard(notes.compress(is_heard), programs[is_heard], channel, left_out)
