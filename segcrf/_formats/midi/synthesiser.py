"""Send a file's messages to the channels of its ports, in order of time, as a player would."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.midi import patches
from segcrf._formats.midi.messages import BEND, CONTROL, N_CHANNELS, PROGRAM, SYSEX, MidiContent
from segcrf._formats.midi.patches import BANK_SELECT, RESET_CONTROLLERS, SETTING, Patch, Sound
from segcrf._formats.midi.players import Player
from segcrf._formats.midi.sysex import Change, Parameter, changes_in
from segcrf._formats.reading import limits
from segcrf._formats.reading.performance import DRUM_CHANNEL

_SETS_PATCH = np.array([number in patches.CONTROLLERS for number in range(128)])


class Channel(NamedTuple):
    """What a channel was sent besides notes, from all tracks, in order of time."""

    controls: NDArray[np.void]
    bends: NDArray[np.void]
    settings: NDArray[np.void]  # the first is at tick 0
    reset_ticks: list[int]  # when the pedals and the wheel are put to rest
    is_drum_channel: bool  # the tenth of its port

    def is_kit_throughout(self, ticks: NDArray[np.int64]) -> bool:
        """Return whether the channel is a drum kit from the first of `ticks` to the last."""
        first, last = self.settings["tick"].searchsorted([ticks[0], ticks[-1]], "right")
        return bool((self.settings["sound"][first - 1 : last] == Sound.KIT.value).all())

    def settings_at(self, ticks: NDArray[np.int64]) -> NDArray[np.void]:
        """Return the setting at each tick. Whatever is sent at a note's tick holds for the note."""
        return self.settings.take(self.settings["tick"].searchsorted(ticks, "right") - 1)


class _SysEx(NamedTuple):
    tick: int
    row: int
    change: Change


class Synthesiser:
    """The channels that a file's `players` play on."""

    def __init__(
        self,
        name: str,
        content: MidiContent,
        channel_of_event: NDArray[np.int32],
        players: list[Player],
    ) -> None:
        self._name, self._events, self._n_settings = name, content.events, 0
        kinds = self._events["status"] & 0xF0
        rows = np.flatnonzero((kinds == CONTROL) | (kinds == PROGRAM) | (kinds == BEND))
        self._rows = rows[np.lexsort((self._events["tick"][rows], channel_of_event[rows]))]
        self._channel_of_row = channel_of_event[self._rows]
        self._players: defaultdict[int, list[Player]] = defaultdict(list)
        for player in players:
            self._players[player.channel].append(player)
        sysex = list(islice(_sysex(content, channel_of_event), limits.MAX_SETTINGS + 1))
        self._check_settings(len(sysex))
        self._sysex = _by_channel(sysex, set(self._players))
        self._standard = _standard(sysex)
        self._programs: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
        changes = np.flatnonzero(kinds == PROGRAM)
        self._check_settings(len(changes))
        for channel, (track, program) in zip(
            channel_of_event[changes].tolist(),
            self._events.take(changes)[["track", "number"]].tolist(),
            strict=True,
        ):
            self._programs[track, channel].add(program)
        self._channels: dict[tuple[int, ...], Channel] = {}

    def channel(self, player: Player) -> Channel:
        """Return the channel as it is for one of the tracks that play on it."""
        number = player.channel
        rivals = self._rivals(player)
        key = (number, *rivals)
        if key not in self._channels:
            rows = self._rows[slice(*self._channel_of_row.searchsorted([number, number + 1]))]
            own = rows[~np.isin(self._events["track"][rows], rivals)] if rivals else rows
            self._channels[key] = self._channel(number, own)
        return self._channels[key]

    def _rivals(self, player: Player) -> list[int]:
        """Return the tracks on the player's channel that choose none of the programs that it does.

        Each is meant for an instrument of its own, as in a file that has lost its ports.
        """
        own = self._programs[player.track, player.channel]
        return [
            other.track
            for other in (self._players[player.channel] if own else ())
            if (theirs := self._programs[other.track, other.channel]) and not own & theirs
        ]

    def _check_settings(self, count: int) -> None:
        limits.check_count(self._name, count, limits.MAX_SETTINGS, "changes of sound")

    def _channel(self, number: int, rows: NDArray[np.intp]) -> Channel:
        events, sysex = self._events.take(rows), self._sysex[number]
        kinds = events["status"] & 0xF0
        is_setting = (kinds == PROGRAM) | ((kinds == CONTROL) & _SETS_PATCH[events["number"]])
        self._n_settings += int(is_setting.sum()) + len(sysex)
        self._check_settings(self._n_settings)
        steps = _steps(self._events, rows[is_setting], sysex)
        first_tick = min(int(player.moves["tick"][0]) for player in self._players[number])
        is_drum_channel = number % N_CHANNELS == DRUM_CHANNEL
        settings = _settings(steps, is_drum_channel, self._standard, first_tick)
        resets = [each.tick for each in sysex if _is_reset(each.change)]
        controls, bends = events.compress(kinds == CONTROL), events.compress(kinds == BEND)
        resets += controls["tick"][controls["number"] == RESET_CONTROLLERS].tolist()
        return Channel(controls, bends, np.array(settings, SETTING), resets, is_drum_channel)


def _sysex(content: MidiContent, channel_of_event: NDArray[np.int32]) -> Iterator[_SysEx]:
    for message in content.messages(SYSEX):
        first = int(channel_of_event[message.row]) // N_CHANNELS * N_CHANNELS
        for change in changes_in(message.body):
            at_port = change._replace(channel=first + change.channel)
            yield _SysEx(message.tick, message.row, at_port)


def _by_channel(sysex: list[_SysEx], in_use: set[int]) -> defaultdict[int, list[_SysEx]]:
    by_channel = defaultdict(list)
    for each in sysex:
        is_for_port = each.change.parameter in (Parameter.RESET, Parameter.MASTER_SHIFT)
        first = each.change.channel
        for channel in in_use.intersection(
            range(first, first + (N_CHANNELS if is_for_port else 1))
        ):
            by_channel[channel].append(each)
    return by_channel


def _standard(sysex: list[_SysEx]) -> str:
    """Return the standard whose banks a file means. Many files reset for several."""
    named = {each.change.standard for each in sysex}
    if {"GS", "XG"} <= named:
        resets = [each for each in sysex if _is_reset(each.change) and each.change.standard != "GM"]
        return (
            "XG" if resets and max(resets, key=itemgetter(0, 1)).change.standard == "XG" else "GM"
        )
    return next((name for name in ("XG", "GS") if name in named), "GM")


_Step = tuple[int, Change | tuple[int, int, int]]  # a tick, and SysEx or three bytes


def _steps(events: NDArray[np.void], rows: NDArray[np.intp], sysex: list[_SysEx]) -> list[_Step]:
    """Merge a channel's messages. A reset precedes what other tracks set up at the same tick."""
    timed: list[tuple[tuple[int, bool, int], _Step]] = [
        ((tick, True, row), (tick, (status & 0xF0, number, value)))
        for row, (tick, _, _, _, status, number, value) in zip(
            rows.tolist(), events.take(rows).tolist(), strict=True
        )
    ]
    timed += [((tick, not _is_reset(change), row), (tick, change)) for tick, row, change in sysex]
    return [step for _, step in sorted(timed, key=itemgetter(0))]


def _settings(
    steps: list[_Step], is_rhythm_part: bool, standard: str, first_tick: int
) -> list[tuple[int, int, int, int, float]]:
    patch = Patch.default(is_rhythm_part)
    settings = [patch.setting(0)]
    for tick, message in steps:
        if isinstance(message, Change):
            if _is_reset(message):
                patch = Patch.default(is_rhythm_part)
            else:
                patch.change(message)
        elif message[0] == PROGRAM:
            patch.choose_program(message[1], standard)
        else:
            patch.control(*message[1:])
            # Some files set up a kit by its bank alone.
            is_set_up = message[1] == BANK_SELECT and tick <= first_tick
            if is_set_up and patch.sound_of_bank(standard) == Sound.KIT:
                patch.sound = Sound.KIT
        settings.append(patch.setting(tick))
    return settings


def _is_reset(change: Change) -> bool:
    return change.parameter is Parameter.RESET
