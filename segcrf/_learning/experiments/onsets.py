"""Recast a corpus as the paper's authors read it: in events that only onsets begin."""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from segcrf._learning.evaluation.comparison import reduced
from segcrf._music.annotated import AnnotatedPiece, Annotation, annotation_of_events
from segcrf._music.chords.vocabulary import Vocabulary
from segcrf._music.events import Events, cut_events
from segcrf._music.piece import Piece


def held_to_onsets(piece: Piece) -> Piece:
    """Return the piece with each note held until an onset, so that no release cuts an event."""
    events = cut_events(piece)
    cuts = np.union1d(events.note_starts, len(events))
    notes = piece.notes.copy()
    notes["onset_tick"] = events.ticks[events.note_starts]
    notes["end_tick"] = events.ticks[cuts[np.searchsorted(cuts, events.note_ends)]]
    return dataclasses.replace(
        piece,
        notes=np.sort(notes, order=["onset_tick", "pitch"]),
        is_played=False,
        pedals=piece.pedals[:0],
        velocities=piece.velocities[:0],
    )


def chords_at_onsets(
    piece: Piece, annotations: Sequence[Annotation], merging: Vocabulary | None
) -> tuple[Annotation, ...]:
    """Let the chord that is in force at each onset last until the next onset.

    Neighbours that reduce to one label of `merging` become one chord.
    """
    events = cut_events(piece)
    onsets = np.unique(events.note_starts)
    indices = annotation_of_events(events, annotations)[onsets].tolist()
    names = [reduced(a.chord, merging) if merging else i for i, a in enumerate(annotations)]
    times = quarters_of(events)[np.append(onsets, len(events))].tolist()
    chords, first = [], 0
    for name, run in itertools.groupby(indices, key=[*names, None].__getitem__):
        end = first + len(list(run))
        if name is not None:
            chords.append(Annotation(times[first], times[end], annotations[indices[first]].chord))
        first = end
    return tuple(chords)


def at_onsets(annotated: AnnotatedPiece, merging: Vocabulary | None) -> AnnotatedPiece:
    """Return the notes and the chords, both changing at onsets only."""
    chords = chords_at_onsets(annotated.piece, annotated.annotations, merging)
    return AnnotatedPiece(held_to_onsets(annotated.piece), chords)


def quarters_of(events: Events) -> NDArray[np.float64]:
    """Return the time at which each event starts, and then the end."""
    return np.asarray(events.ticks / events.piece.ticks_per_quarter)
