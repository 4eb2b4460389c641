"""Follow what one channel of a synthesiser is set to play: its patch, tuning and bend range."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from segcrf._formats.midi.sysex import CENTRE, Change, Parameter
from segcrf._music.piece import NO_PROGRAM

BANK_SELECT, RESET_CONTROLLERS = 0, 121
_DATA, _FINE_DATA, _NRPN_LOW, _NRPN_HIGH, _RPN_LOW, _RPN_HIGH = 6, 38, 98, 99, 100, 101
CONTROLLERS = (
    BANK_SELECT, _DATA, _FINE_DATA, _NRPN_LOW, _NRPN_HIGH, _RPN_LOW, _RPN_HIGH, RESET_CONTROLLERS
)  # fmt: skip

_BEND_RANGE, _FINE_TUNING, _COARSE_TUNING, _NO_RPN = (0, 0), (0, 1), (0, 2), (127, 127)
_GM2_KITS, _GM2_MELODIC, _XG_EFFECTS, _XG_KITS = 120, 121, 64, (126, 127)
_LAST_VARIATION = 47  # GS's banks up to here hold variations of the General MIDI programs
_MOST_SEMITONES = 48  # beyond it, a shift is a data entry that went astray


class Sound(IntEnum):
    """What the messages say that a channel plays."""

    GENERAL_MIDI = 0
    OTHER_INSTRUMENT = 1  # from a bank whose programs are the maker's own
    EFFECT = 2
    KIT = 3
    PERHAPS_KIT = 4  # synthesisers differ, so the notes must tell


SETTING = np.dtype(
    [
        ("tick", np.int64),
        ("sound", np.int8),
        ("program", np.int8),
        ("semitones", np.int16),
        ("bend_range", np.float64),
    ]
)


@dataclass
class Patch:
    """The settings of a channel. A new one has those that a reset leaves."""

    is_rhythm_part: bool
    sound: Sound
    bank: int | None = None  # chosen for the next program change
    program: int = NO_PROGRAM
    rpn: tuple[int, int] = _NO_RPN
    is_nrpn: bool = False
    master_shift: int = 0
    shift: int = 0
    coarse_tuning: int = 0
    fine_tuning: int = 0  # to the nearest semitone
    bend_range: float = 2.0

    @classmethod
    def default(cls, is_rhythm_part: bool) -> "Patch":
        return cls(is_rhythm_part, Sound.KIT if is_rhythm_part else Sound.GENERAL_MIDI)

    def setting(self, tick: int) -> tuple[int, int, int, int, float]:
        """Return the fields of `SETTING`."""
        semitones = self.master_shift + self.shift + self.coarse_tuning + self.fine_tuning
        return tick, self.sound, self.program, semitones, self.bend_range

    def control(self, number: int, value: int) -> None:
        """Take a change of one of the `CONTROLLERS`."""
        if number == BANK_SELECT:
            self.bank = value
        elif number in (_RPN_HIGH, _RPN_LOW):
            self.rpn = (value, self.rpn[1]) if number == _RPN_HIGH else (self.rpn[0], value)
            self.is_nrpn = False
        elif number in (_NRPN_HIGH, _NRPN_LOW):
            self.is_nrpn = True
        elif number == RESET_CONTROLLERS:
            self.rpn = _NO_RPN
        elif not self.is_nrpn:
            self._enter_data(number, value)

    def choose_program(self, program: int, standard: str) -> None:
        """Take a program change, with which the chosen bank comes into force."""
        self.program = program
        self.sound = self.sound_of_bank(standard)

    def change(self, change: Change) -> None:
        """Take a SysEx parameter other than a reset."""
        match change.parameter:
            case Parameter.RHYTHM_PART:
                self.is_rhythm_part, self.bank = change.value > 0, None
                self.sound = self.sound_of_bank(change.standard)
            case Parameter.BANK:
                self.bank = change.value
            case Parameter.PROGRAM:
                self.choose_program(change.value & 0x7F, change.standard)
            case Parameter.MASTER_SHIFT:
                self.master_shift = _semitones(change.value)
            case Parameter.SHIFT:
                self.shift = _semitones(change.value)
            case Parameter.BEND_RANGE:
                self.bend_range = _semitones(change.value)

    def sound_of_bank(self, standard: str) -> Sound:
        """Return what the chosen bank holds, on a synthesiser of the file's `standard`."""
        if self.bank == _GM2_KITS or (self.bank in _XG_KITS and standard == "XG"):
            return Sound.KIT
        if self.bank == _GM2_MELODIC:
            return Sound.GENERAL_MIDI
        if self.bank == _XG_EFFECTS and standard == "XG":
            return Sound.EFFECT
        if self.is_rhythm_part:
            # XG takes any other bank for melodic, but sequencers send bank 0 to drums as well.
            return Sound.PERHAPS_KIT if standard == "XG" and self.bank is not None else Sound.KIT
        if self.bank in _XG_KITS and standard != "GS":  # in GS, they hold older modules' programs
            return Sound.PERHAPS_KIT
        return Sound.GENERAL_MIDI if (self.bank or 0) <= _LAST_VARIATION else Sound.OTHER_INSTRUMENT

    def _enter_data(self, number: int, value: int) -> None:
        if self.rpn == _BEND_RANGE and number == _FINE_DATA:
            self.bend_range = int(self.bend_range) + min(value, 99) / 100
        elif self.rpn == _BEND_RANGE and value <= _MOST_SEMITONES:
            self.bend_range = value
        elif self.rpn == _COARSE_TUNING and number == _DATA:
            self.coarse_tuning = _semitones(value)
        elif self.rpn == _FINE_TUNING and number == _DATA:
            self.fine_tuning = round((value - CENTRE) / CENTRE)


def _semitones(value: int) -> int:
    return value - CENTRE if abs(value - CENTRE) <= _MOST_SEMITONES else 0
