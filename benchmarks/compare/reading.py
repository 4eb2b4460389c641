"""The sections on files. Each yields lines for a person to read."""

import dataclasses
from collections.abc import Iterator

from . import ratios
from .options import Options

_SONGS_PER_LIMIT = 5  # a collection is large enough for starting up not to count much


def reading(options: Options) -> Iterator[str]:
    """The direct parser beside mido, and the default parser beside the baseline."""
    songs = options.files("pop909-cl", "*.mid")
    yield _faster("MIDI, direct, beside mido", *ratios.direct_reading(songs))
    yield _faster("MIDI, default", *ratios.default_reading(songs, options.baseline))
    lieder = options.files("when-in-rome", "train/schubert*.mxl")
    yield _faster("MusicXML, default", *ratios.default_reading(lieder, options.baseline))


def start(options: Options) -> Iterator[str]:
    """A whole process that analyses one song, beside one that imports NumPy."""
    for parser in ("direct", "partitura"):
        song = options.files("pop909-cl", "*.mid")[0]
        ours, theirs = ratios.one_song(song, parser, options.model)
        yield (
            f"{parser}: {ours.seconds / theirs.seconds:.1f} times as long; "
            f"{ours.seconds:.2f} s against {theirs.seconds:.2f}; {ours.megabytes:.0f} MB"
        )


def collection(options: Options) -> Iterator[str]:
    """A whole process that labels pop songs with the direct parser, beside chorder."""
    more = dataclasses.replace(options, limit=_SONGS_PER_LIMIT * options.limit)
    songs = more.files("pop909-cl", "*.mid")
    yield _faster(f"{len(songs)} songs", *ratios.folder_to_labels(songs, options.model))


def _faster(name: str, ours: float, theirs: float) -> str:
    return (
        f"{name}: {theirs / ours:.1f} times as fast; "
        f"{ours * 1e3:.1f} ms a file against {theirs * 1e3:.1f}"
    )
