"""Tell notes that have no pitch, although no message makes their channel a drum kit."""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi.patches import Sound
from segcrf._music.grid import distinct

# Agogo, and from Woodblock to Gunshot. Tinkle Bell and Steel Drums, between them, are tuned.
_AGOGO, _WOODBLOCK, _FRET_NOISE = 113, 115, 120

_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+")
_DRUM_NAME = re.compile(
    r"drum(?!mer)|dram[sz]|percus|perkus|schlagz|bater[ií]|batteri|trommel|trumm|rummut"
    r"|hi ?hat|snare|cymbal|tambourine|shaker|cowbell|conga|bongo|timbale|cabasa|maraca|guiro"
    r"|\b(?:drummer|drm?s?|perc?s?|kit|kicks?|bd|sd|hh|[co]hh|hats?|toms?|cym|crash|ride|claps?"
    r"|rim|rimshot|tamb|claves?|click|metronome)\b"
    r"|ドラム|ﾄﾞﾗﾑ|パーカッ|キック|スネア|ハイハット|シンバル|鼓|打[击擊楽]|드럼|퍼커션"
    r"|барабан|ударн|перкус"
)
_VAGUE_NAME = re.compile(r"\b(?:beats?|rhythm|groove|loop)\b|リズム|节奏")
_PITCHED_NAME = re.compile(
    r"steel|kettle|timp|\btuned|\bpitched|mallet|chromatic|marimba|vib[er]|xylo|glock|定音"
    r"|(?<!cow)(?<!cow )(?<!ride )bells?\b|\borg|piano|keys|guit|\bgtr?\b|string|\bpad|lead"
    r"|melod|voc|voice|sax|chord|bass\b(?! ?dr)"
)
_KICKS, _SNARES, _TIMEKEEPERS = [35, 36], [37, 38, 39, 40], [42, 44, 46, 51]
_CYMBALS = [49, 51, 52, 55, 57, 59]
_KIT_KEYS = [*_KICKS, *_SNARES, *_TIMEKEEPERS, 49, 57]
_SCALES = (np.arange(12)[:, None] + 7 * np.arange(7)) % 12  # seven fifths in a row

_LOWEST_HEARD, _PIANO_LOWEST, _PIANO_HIGHEST = 12, 21, 108
_HIGHEST_LOW_SWITCH = 27  # a bank of switches that starts below the piano may reach into it


def is_percussive(sounds: NDArray[np.int8], programs: NDArray[np.int8]) -> NDArray[np.bool_]:
    """Mark the notes of the General MIDI programs that are drums without a tuning."""
    is_drum = (programs == _AGOGO) | ((programs >= _WOODBLOCK) & (programs < _FRET_NOISE))
    return np.asarray(is_drum & (sounds == Sound.GENERAL_MIDI.value))


def is_effect(sounds: NDArray[np.int8], programs: NDArray[np.int8]) -> NDArray[np.bool_]:
    """Mark the notes of sound effects."""
    is_noise = (programs >= _FRET_NOISE) & (sounds == Sound.GENERAL_MIDI.value)
    return np.asarray(is_noise | (sounds == Sound.EFFECT.value))


def is_keyswitch(pitches: NDArray[np.int16]) -> NDArray[np.bool_]:
    """Mark keys below hearing, and those beyond the piano that lie far from the rest.

    >>> is_keyswitch(np.array([1, 19, 22, 55, 60])).tolist()
    [True, True, True, False, False]
    """
    is_switch = pitches < _LOWEST_HEARD
    if pitches.min() >= _PIANO_LOWEST and pitches.max() <= _PIANO_HIGHEST:
        return is_switch
    keys = sorted(set(pitches[~is_switch].tolist()))
    for below, above in pairwise(keys):
        if keys[0] < _PIANO_LOWEST and below <= _HIGHEST_LOW_SWITCH and above - below > 12:
            is_switch |= pitches <= below
        elif below <= _PIANO_HIGHEST < above and above - below > 24:
            is_switch |= pitches >= above
    return is_switch


def is_drum_track(names: Iterable[str], notes: NDArray[np.void], ticks_per_quarter: int) -> bool:
    """Return whether both the name and the notes are those of drums.

    A name that leaves doubt, such as *Rhythm* or *Drum pad*, needs a whole kit's pattern.
    """
    words = (_WORD_BREAK.sub(" ", name).lower() for name in names)
    named = [each for each in words if _DRUM_NAME.search(each) or _VAGUE_NAME.search(each)]
    if not named:
        return False
    if any(_DRUM_NAME.search(each) and not _PITCHED_NAME.search(each) for each in named):
        return is_drumming(notes, ticks_per_quarter)
    return _is_kit_pattern(notes) and is_drumming(notes, ticks_per_quarter)


def is_drumming(notes: NDArray[np.void], ticks_per_quarter: int) -> bool:
    """Return whether notes could be drums: a kit's keys, or strokes on few keys or in no scale."""
    counts = np.bincount(notes["pitch"], minlength=128)
    kit_share = counts[_KIT_KEYS].sum() / len(notes)
    is_held = np.mean(notes["end_tick"] - notes["onset_tick"] > ticks_per_quarter) > 0.5
    if is_held and np.count_nonzero(counts) > 2:
        return bool(counts[_CYMBALS].sum() > 0.8 * len(notes))  # cymbals ring on
    if kit_share >= 0.5:
        return True
    in_scale = np.bincount(notes["pitch"] % 12, minlength=12)[_SCALES].sum(axis=1).max() / len(
        notes
    )
    busiest = np.cumsum(np.sort(counts)[::-1]) / len(notes)
    if in_scale < 0.9:
        return bool(busiest[7] >= 0.75)
    is_chords = len(notes) >= 3 * len(distinct(notes["onset_tick"]))
    return bool(busiest[2] >= 0.75 and not is_chords)


def _is_kit_pattern(notes: NDArray[np.void]) -> bool:
    """Return whether a hi-hat or a ride keeps time over a kick and a snare."""
    counts = np.bincount(notes["pitch"], minlength=128)
    kick, snare, time = (counts[keys].sum() for keys in (_KICKS, _SNARES, _TIMEKEEPERS))
    is_layered = len(distinct(notes["onset_tick"])) <= 0.85 * len(notes)  # as no bass line is
    is_kit = min(kick, snare) > 0 and time >= max(kick, snare)
    return bool(is_layered and is_kit and kick + snare + time >= 0.75 * len(notes))
