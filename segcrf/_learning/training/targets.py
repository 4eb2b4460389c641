"""What the encoder should say at each event of an annotated piece."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.annotated import AnnotatedPiece, Annotation, annotation_of_events
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.spelling import note_fifths, pitch_class
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import Events
from segcrf._music.key import key_number

UNKNOWN = -1
_NO_ROW = (UNKNOWN, UNKNOWN, 0, UNKNOWN, 0, 0)
# A kind that annotators who lack it write as another, with the semitones of the tone that it adds.
_RICHER = {"maj": ("maj6", 9), "min": ("min6", 9), "sus4": ("7sus4", 10)}


class Targets(NamedTuple):
    """The reference by event (axis 0). Where it is silent, `UNKNOWN`."""

    labels: NDArray[np.int64]  # (n_events, 2) either is right; mostly they are one and the same
    basses: NDArray[np.int64]
    colours: NDArray[np.int8]  # (n_events, 12) 1 if the pitch class extends the chord, else 0
    keys: NDArray[np.int64]


def targets_of(
    given: AnnotatedPiece, events: Events, vocabulary: Vocabulary, shift: int, unsaid: float | None
) -> Targets:
    """Return the targets for `events`, which are those of the piece moved up by `shift`.

    Labels that cannot name every tone stand for richer chords too, as far as the notes bear that
    out: a tone that sounds for the share `unsaid` of a chord's time may or may not belong to it.
    """
    indices = annotation_of_events(events, given.annotations)
    row_of = _rows_in(vocabulary)
    rows = np.array([*(row_of(a.chord, shift % 12) for a in given.annotations), _NO_ROW])
    labels, richer, added, basses = rows[:, :4].T
    is_core, is_colour = rows[:, 4:].T[:, :, None] >> np.arange(12) & 1 > 0
    shares = _sounding_shares(events, indices % len(rows), len(rows))
    colours = (is_colour & (shares > 0)).astype(np.int8)
    is_open = np.zeros_like(is_core) if unsaid is None else shares >= unsaid
    colours[is_open & ~is_core & ~is_colour | (labels == UNKNOWN)[:, None]] = UNKNOWN
    others = np.where((richer >= 0) & is_open[np.arange(len(rows)), added], richer, labels)

    keys = np.array([*(key_number(span.key) for span in given.keys), UNKNOWN])
    keys[:-1] = _moved(keys[:-1], shift)
    return Targets(
        np.column_stack([labels, others])[indices],
        basses[indices],
        colours[indices],
        keys[annotation_of_events(events, given.keys)],
    )


def shows_inversions(annotations: list[Annotation]) -> bool:
    """Return whether labels say anything of the bass: they do not if none is an inversion."""
    return any(annotation.chord.bass != annotation.chord.root for annotation in annotations)


@functools.lru_cache(maxsize=4)
def _rows_in(vocabulary: Vocabulary) -> Callable[[Chord, int], tuple[int, ...]]:
    @functools.cache
    def row(chord: Chord, shift: int) -> tuple[int, ...]:
        """Return the label, a richer one with its added tone, the bass, the core and colours."""
        label, root, bass = (
            label_of(chord, vocabulary),
            chord.root_pitch_class,
            chord.bass_pitch_class,
        )
        if label is None or root is None or bass is None:
            return _NO_ROW if label is None else (label, *_NO_ROW[1:])
        kind, step = _RICHER.get(chord.quality, (chord.quality, 0))
        richer = label_of(Chord(chord.root, kind), vocabulary)
        core = set(np.flatnonzero(vocabulary.chord_tones[label]).tolist())
        colours = {pitch_class(note_fifths(tone)) for tone in chord.tones} - core
        return (
            int(_moved(label, shift)),
            UNKNOWN if richer is None or not step else int(_moved(richer, shift)),
            (root + step + shift) % 12,
            (bass + shift) % 12,
            *(sum(1 << (tone + shift) % 12 for tone in tones) for tones in (core, colours)),
        )

    return row


def _moved(numbers: int | NDArray[np.int64], shift: int) -> NDArray[np.int64]:
    """Transpose labels or keys, which are numbered in twelves."""
    return np.asarray(numbers - numbers % 12 + (numbers + shift) % 12)


def _sounding_shares(events: Events, spans: NDArray[np.int64], n_spans: int) -> NDArray[np.float64]:
    """Return for which share of each span's time each pitch class sounds."""
    sounds = np.zeros((len(events), 12), dtype=bool)
    sounds[events.entry_events, events.pitches[events.entry_notes] % 12] = True
    at, classes = np.nonzero(sounds)
    times = np.bincount(spans[at] * 12 + classes, events.lengths[at], n_spans * 12)
    totals = np.bincount(spans, events.lengths * (events.polyphony > 0), n_spans)
    return np.asarray(times.reshape(-1, 12) / np.maximum(totals, 1)[:, None])
