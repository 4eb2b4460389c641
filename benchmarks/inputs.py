"""Seeded scores and music of any size."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import segcrf

_SCALE = np.array([0, 2, 4, 5, 7, 9, 11])
_TRIADS = tuple(map(segcrf.parse_chord, ("C", "Dm", "Em", "F", "G", "Am")))
_NOTE = [
    ("onset_quarter", "f8"),
    ("duration_quarter", "f8"),
    ("pitch", "i4"),
    ("ts_beats", "i4"),
    ("ts_beat_type", "i4"),
]
EVENTS_PER_CHORD = 8


def random_scores(
    n_events: int, max_length: int, n_labels: int
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Return standard normal scores and transitions: the worst case, as nothing can be skipped."""
    random = np.random.default_rng(0)
    scores = random.standard_normal((n_events, max_length, n_labels), dtype=np.float32)
    return scores, random.standard_normal((n_labels, n_labels), dtype=np.float32)


def etude(n_events: int, seed: int = 0) -> segcrf.AnnotatedPiece:
    """Return piano music in C major: a bass, a broken chord, and a tune with passing notes."""
    random, n_chords = np.random.default_rng(seed), n_events // EVENTS_PER_CHORD
    degrees = np.cumsum(random.integers(1, 6, n_chords)) % 6
    tunes = np.array([[0, 1, 2, 4], [4, 3, 2, 0], [2, 3, 2, 4], [0, -1, 0, 2]])
    voices = [
        (np.zeros((1, 1), dtype=int), 36),
        (np.array([[0, 4, 2, 4, 0, 4, 2, 4]]), 48),
        (tunes[random.integers(len(tunes), size=n_chords)], 72),
    ]
    arrays = []
    for pattern, octave in voices:
        steps = (degrees[:, None] + pattern).ravel()
        notes = np.zeros(len(steps), dtype=_NOTE)
        notes["duration_quarter"] = 2 / pattern.shape[1]
        notes["onset_quarter"] = np.arange(len(steps)) * notes["duration_quarter"]
        notes["pitch"] = octave + 12 * (steps // 7) + _SCALE[steps % 7]
        notes["ts_beats"] = notes["ts_beat_type"] = 4
        arrays.append(notes)
    labels = (
        segcrf.Annotation(2 * i, 2 * i + 2, _TRIADS[d]) for i, d in enumerate(degrees.tolist())
    )
    return segcrf.AnnotatedPiece(segcrf.read(np.concatenate(arrays)), tuple(labels))


def write_etude(folder: Path, n_events: int, extension: str, seed: int = 0) -> Path:
    """Write an etude as a file, and return its path."""
    path = folder / f"etude-{n_events}-{seed}{extension}"
    segcrf.write(segcrf.analyze(etude(n_events, seed).piece, "paper"), path)
    return path
