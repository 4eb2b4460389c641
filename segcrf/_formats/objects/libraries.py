"""Recognise other libraries' objects by the names of their classes, so that none is imported."""

import copy
import io
from collections.abc import Callable
from typing import Any

from segcrf._formats.reading.decoding import one_line
from segcrf._support.errors import ReadError


def is_a(source: object, library: str, *classes: str) -> bool:
    """Return whether `source` is of one of the `classes` of a library, or of a subclass."""
    return any(
        each.__module__.partition(".")[0] == library and each.__name__ in classes
        for each in type(source).__mro__
    )


def is_frame(source: object) -> bool:
    """Return whether `source` is a data frame of pandas or Polars."""
    return is_a(source, "pandas", "DataFrame") or is_a(source, "polars", "DataFrame")


def as_midi(source: object) -> tuple[str, bytes] | None:
    """Return the name of a MIDI library's song and the file that it saves, or None for all else."""
    for (library, *classes), save in _SAVERS.items():
        if is_a(source, library, *classes):
            name, file = f"{library} {classes[0]}", io.BytesIO()
            try:
                save(source, file)
            except (ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
                cause = one_line(str(error))
                raise ReadError(f"{name}: cannot be saved as MIDI: {cause}") from error
            return name, file.getvalue()
    return None


def _save_mido(song: Any, file: io.BytesIO) -> None:
    try:
        song.save(file=file)
    except UnicodeEncodeError:
        song = copy.copy(song)
        song.charset = "utf-8"
        file.seek(0)
        song.save(file=file)


def _save_pretty_midi(song: Any, file: io.BytesIO) -> None:
    """Save a copy without lyrics and with its names in UTF-8, since it writes only Latin-1."""
    song = copy.copy(song)
    song.lyrics, song.text_events = [], []
    song.instruments = [copy.copy(instrument) for instrument in song.instruments]
    for instrument in song.instruments:
        if any(ord(character) > 0xFF for character in instrument.name):
            instrument.name = instrument.name.encode().decode("latin-1")
    song.write(file)


_SAVERS: dict[tuple[str, ...], Callable[[Any, io.BytesIO], object]] = {
    ("mido", "MidiFile"): _save_mido,
    ("pretty_midi", "PrettyMIDI"): _save_pretty_midi,
    ("symusic", "Score", "ScoreTick", "ScoreQuarter", "ScoreSecond"): (
        lambda song, file: file.write(song.dumps_midi())
    ),
}
