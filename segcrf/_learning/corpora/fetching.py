"""Make each corpus's folder from its upstream: which files to take, and what to derive from them.

A recipe yields the path and content of each file. Manifests hold names, counts and checksums.
"""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path, PurePosixPath

from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.read import read_file
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.source import ScoreFile
from segcrf._learning.corpora.conversion import (
    dcml_tables,
    lead_sheets,
    plain_chord,
    romantext_tables,
)
from segcrf._learning.corpora.facts import DCML_TABLES, OPEN_TABLES
from segcrf._learning.corpora.kostka_payne import LABELS
from segcrf._learning.corpora.manifest import Files, manifest_rows, one_by_one, tsv
from segcrf._learning.corpora.pop909 import TEST_SONGS
from segcrf._learning.corpora.upstream import Upstream, joint_sha256, sha256
from segcrf._learning.corpora.when_in_rome import plain_analysis
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS

JOINT_CHECKSUMS = {
    "tavern": "f9704e15aa8db96fa1415764a63c5c9af10e6bc5dda24ab89bd7532fdefa8b3e",
    "pop909-cl": "741a1dbbf3afa53c7c682547b651c03b6eea77c89d0b33b298fc88f122ec1620",
}

# The songs of POP909-CL that no figure of segcrf was measured with, and that have no checksum.
_UNUSED_SONGS = frozenset(
    """
    001 021 042 057 064 078 084 086 129 155 174 176 177 193 207 217 218 230 256 261 267 273 274
    276 310 319 359 362 453 470 495 500 512 574 581 583 595 597 601 641 649 660 665 705 716 723
    736 737 753 754 766 768 777 783 796 821 828 837 856 880
    """.split()  # noqa: SIM905
)

# Where the labels in Pardo's MIDI files are mistimed: their onsets in quarters, by position, as
# David Temperley's encoding of the same excerpts has them.
_CORRECTED_ONSETS: dict[str, dict[int, float]] = {
    "ex18a": dict(enumerate((0, 10, 12, 16, 18, 20, 24, 26, 28, 32, 34, 36, 37, 38, 40))),
    "ex23b": {11: 29},
    "ex30a": {4: 14},
    "ex39a": dict(
        enumerate(
            (5, 6, 7, 8, 12, 14, 16, 17, 22, 24, 26, 30, 32, 34, 38, 40, 42, 44, 48, 52, 56, 60)
        )
    ),
}


def notes_checksum(file: ScoreFile) -> str:
    """Return a checksum of a MusicXML file's pitches and durations, whatever else it holds."""
    fields = parse_musicxml(file).iter("step", "alter", "octave", "duration")
    return sha256(" ".join((field.text or "").strip() for field in fields).encode())


def _bach(upstream: Upstream) -> Files:
    for row in one_by_one(upstream):
        yield row["file"], upstream.file(f"bach/{row['file']}", row["sha256"])
    folds = [(row["file"], row["fold"]) for row in manifest_rows(upstream.corpus.name)]
    yield "folds.tsv", tsv([("file", "fold"), *folds])


def _jointly_checked(upstream: Upstream, pattern: str, unused: Iterable[str] = ()) -> Files:
    """Yield the licence, and the files that match `pattern` under the name that it captures."""
    wanted = re.compile(f"{pattern}|LICENSE")
    files = {
        match[1] or path: data
        for path, data in upstream.archive(wanted.fullmatch)
        if (match := wanted.fullmatch(path)) and PurePosixPath(path).stem not in unused
    }
    music = {name: data for name, data in files.items() if name != "LICENSE"}
    if joint_sha256(music) != JOINT_CHECKSUMS[upstream.corpus.name]:
        raise upstream.mismatch(f"the set of {len(music)} files")
    yield from files.items()


def _tavern(upstream: Upstream) -> Files:
    return _jointly_checked(upstream, r"((?:Beethoven|Mozart)/\w+/Joined/\w+_[ab]\.krn)")


def _pop909(upstream: Upstream) -> Files:
    yield from _jointly_checked(upstream, r"POP909_processed/(\d{3} ?\.mid)", _UNUSED_SONGS)
    yield "test-ids.txt", tsv([name] for name in TEST_SONGS)


def _kostka_payne(upstream: Upstream) -> Files:
    # The repository holds several versions of the excerpts, so each is picked by its checksum.
    midis = {sha256(data): data for _, data in upstream.archive(lambda path: path.endswith(".mid"))}
    labels: list[Sequence[object]] = [("excerpt", "onset_quarter", "end_quarter", "label")]
    for row in manifest_rows(upstream.corpus.name):
        if row["sha256"] not in midis:
            raise upstream.mismatch(row["file"])
        yield row["file"], midis[row["sha256"]]
        labels += _lyric_labels(row["file"].removesuffix(".mid"), midis[row["sha256"]])
    yield LABELS, tsv(labels)


def _lyric_labels(excerpt: str, data: bytes) -> Iterator[Sequence[object]]:
    """Yield the rows of ``chords.tsv`` for an excerpt, whose labels stand in it as lyrics."""
    import mido

    midi = mido.MidiFile(file=io.BytesIO(data))
    messages = mido.merge_tracks(midi.tracks)
    quarters = [tick / midi.ticks_per_beat for tick in accumulate(m.time for m in messages)]
    timed = list(zip(quarters, messages, strict=True))
    lyrics = [(time, message.text.strip()) for time, message in timed if message.type == "lyrics"]
    onsets = [_CORRECTED_ONSETS.get(excerpt, {}).get(n, time) for n, (time, _) in enumerate(lyrics)]
    last = max(time for time, message in timed if message.type in ("note_on", "note_off"))
    for onset, end, (_, label) in zip(onsets, [*onsets[1:], last], lyrics, strict=True):
        yield excerpt, f"{onset:.4f}", f"{end:.4f}", label


def _when_in_rome(upstream: Upstream) -> Files:
    for row in one_by_one(upstream):
        folder, stem = f"Corpus/{row['folder']}", f"{row['split']}/{row['piece']}"
        analysis = upstream.file(f"{folder}/analysis.txt", row["analysis_sha256"])
        score = ScoreFile(stem, Path(stem), "musicxml", upstream.file(f"{folder}/score.mxl", None))
        if notes_checksum(score) != row["notes_sha256"]:
            raise upstream.mismatch(f"{folder}/score.mxl")
        chords = plain_analysis(
            decode_text(analysis, stem), read_file(score, parser="direct")
        ).annotations
        yield f"{stem}.mxl", score.data
        yield f"{stem}.rntxt", analysis
        yield f"{stem}.lab", tsv((f"{a:.4f}", f"{b:.4f}", _plain_label(c)) for a, b, c in chords)
    rows = manifest_rows(upstream.corpus.name)
    index = [(row["piece"], row["split"], row["folder"]) for row in rows]
    yield "index.tsv", tsv([("piece", "split", "folder_in_when_in_rome"), *index])


def _plain_label(chord: Chord) -> str:
    """Return the Harte label of the triad or seventh that `chord` reduces to, or else ``X``."""
    plain = plain_chord(chord)
    return "X" if plain is None or plain.quality in AUGMENTED_SIXTHS else plain.harte


RECIPES: dict[str, Callable[[Upstream], Files]] = {
    "bach": _bach,
    "tavern": _tavern,
    "kostka-payne": _kostka_payne,
    "pop909-cl": _pop909,
    "when-in-rome": _when_in_rome,
    "openewld": lead_sheets,
    **dict.fromkeys(OPEN_TABLES, romantext_tables),
    **dict.fromkeys(DCML_TABLES, dcml_tables),
}
