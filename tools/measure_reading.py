"""Measure how reading grows with the length of a file, beside partitura's own loader.

    python tools/measure_reading.py FILE...

Each file is read as it is by both parsers, and with its music repeated ten times. Every reading has
a process of its own, forked after the imports. Time is the least processor time of three readings,
and memory is the growth of the peak resident size (Linux).
"""

import argparse
import copy
import functools
import importlib
import io
import multiprocessing
import resource
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import mido
from lxml import etree

from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.read import read
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.partitura_import import partitura
from segcrf._formats.reading.source import ScoreFile, load_file

TIMES = 10
ROUNDS = 3
READ_DIRECTLY = functools.partial(read, parser="direct")
LOADERS = {
    "kern": partitura().load_kern,
    "midi": partitura().load_score_midi,
    "musicxml": partitura().load_musicxml,
}


def repeated(file: ScoreFile) -> bytes:
    if file.format == "kern":
        lines = decode_text(file.data, file.name).splitlines()
        first = next(n for n, line in enumerate(lines) if line.startswith("**"))
        last = max(n for n, line in enumerate(lines) if line.startswith("*-"))
        body = lines[first + 1 : last]
        return "\n".join([lines[first], *body * TIMES, lines[last]]).encode()
    if file.format == "midi":
        midi = mido.MidiFile(file.path)
        midi.tracks = [list(track) * TIMES for track in midi.tracks]
        stream = io.BytesIO()
        midi.save(file=stream)
        return stream.getvalue()
    root = parse_musicxml(file)
    for part in root.iterfind("part"):
        part.extend([copy.deepcopy(measure) for measure in list(part) * (TIMES - 1)])
    return etree.tostring(root)


def cost(load: Callable[[Path], object], path: Path) -> tuple[float, float]:
    """Return the seconds and megabytes that loading takes in this process."""
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.process_time()
    load(path)
    seconds = time.process_time() - start
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024


def least_cost(load: Callable[[Path], object], path: Path) -> str:
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        try:
            seconds, megabytes = min(pool.apply(cost, (load, path)) for _ in range(ROUNDS))
        except Exception:  # partitura has no one family of exceptions
            return "fails"
    return f"{seconds:.3f} s, {megabytes:.0f} MB"


def write_repeated(path: Path, target: Path) -> int:
    """Write the long file, and return the number of notes in the short one."""
    target.write_bytes(repeated(load_file(path)))
    return len(read(path).notes)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the time and memory of reading.")
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE")
    warnings.simplefilter("ignore")
    for reader in ("kern", "midi", "musicxml"):
        importlib.import_module(f"segcrf._formats.{reader}.notes")
    print(
        "file",
        "notes",
        "partitura",
        "default",
        "direct",
        f"default, {TIMES} times as long",
        sep="\t",
    )
    for path in parser.parse_args().paths:
        with tempfile.TemporaryDirectory() as folder:
            long = Path(folder) / "long"
            # In a child, so that this process keeps no freed memory for the readings to reuse.
            with multiprocessing.get_context("fork").Pool(1) as pool:
                n_notes = pool.apply(write_repeated, (path, long))
            own = least_cost(LOADERS[load_file(path).format], path)
            default, direct = least_cost(read, path), least_cost(READ_DIRECTLY, path)
            print(path.name, n_notes, own, default, direct, least_cost(read, long), sep="\t")


if __name__ == "__main__":
    main()
