"""What each note is under the chords of an analysis."""

import functools

import numpy as np
from numpy.typing import NDArray

from segcrf._music.analysis import Analysis
from segcrf._music.chords.building import degree_number
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import degree_name, note_fifths, pitch_class
from segcrf._music.events import Events, cut_events
from segcrf._music.figuration import Anchors, adjacent_pairs, find_figuration

CHORD_ROLES = ("root", "third", "fifth", "seventh", "added", "bass")
ROLES = (*CHORD_ROLES, "passing", "neighbour", "suspension", "anticipation", "other")
_BY_DEGREE = {1: "root", 3: "third", 5: "fifth", 7: "seventh"}


def note_roles(analysis: Analysis) -> list[str]:
    """Return one of `ROLES` for each of the piece's notes.

    A note has the role of the chord under which it starts, unless it is tied into a suspension.
    Figuration follows the rules that the features use. They cannot know the chord before, so a
    tone of that chord that is held over and then falls by a step is a suspension too.
    """
    events, segments = events_and_segments(analysis)
    by_chord = np.array([tone_roles(chord) for chord in analysis._chords])
    tones = by_chord[analysis._rows["chord"]]  # [segment, pitch class]
    is_tone, classes = np.isin(tones, CHORD_ROLES), events.pitches % 12
    home = segments[events.note_starts]
    roles = tones[home, classes].astype("U12")
    before, after, suspends, anticipates = find_figuration(events)

    padded = np.concatenate([[-1], segments, [-1]])
    first_inside, second_inside = (
        padded[events.note_starts] == home,
        padded[events.note_ends + 1] == home,
    )
    chord_bits = (is_tone @ (1 << np.arange(12)))[home]
    firsts = _anchors(before, first_inside, chord_bits)
    seconds = _anchors(after, second_inside, chord_bits)
    above = (1 << (classes + 1) % 12) | (1 << (classes + 2) % 12)
    is_stepwise = (
        ~is_tone[home, classes] & (firsts > 0) & (seconds > 0) & (first_inside | second_inside)
    )
    crosses = ((firsts & above > 0) & (seconds & ~above > 0)) | (
        (firsts & ~above > 0) & (seconds & above > 0)
    )

    notes, at = events.entry_notes, events.entry_events
    is_foreign = ~is_tone[segments[at], classes[notes]]
    closes = (
        anticipates & is_foreign & (padded[at + 2] != segments[at]) & (segments[at] == home[notes])
    )
    roles[notes[closes]] = "anticipation"
    roles[is_stepwise] = np.where(crosses, "passing", "neighbour")[is_stepwise]
    is_prepared = (events.note_starts[notes] < at) & is_tone[segments[at - 1], classes[notes]]
    suspends |= is_prepared & _falls_by_step(events)[notes]
    roles[notes[suspends & is_foreign & (padded[at] != segments[at])]] = "suspension"
    return [str(role) for role in roles.tolist()]


def events_and_segments(analysis: Analysis) -> tuple[Events, NDArray[np.intp]]:
    """Return the piece's events, and the index of the segment that holds each."""
    ends = analysis._rows["end_quarter"] * analysis.piece.ticks_per_quarter
    events = cut_events(analysis.piece, ends.tolist())
    return events, np.searchsorted(ends, (events.ticks[:-1] + events.ticks[1:]) / 2)


@functools.cache
def tone_roles(chord: Chord) -> tuple[str, ...]:
    """Return the role of each pitch class: one of `CHORD_ROLES`, or ``other``.

    A bass outside the chord is ``bass``, and sixths, suspended tones and extensions are ``added``.

    >>> tone_roles(Chord("D", "min7"))[:3]
    ('seventh', 'other', 'root')
    """
    roles = ["other"] * 12
    if chord.bass_pitch_class is not None:
        roles[chord.bass_pitch_class] = "bass"  # unless it is one of the tones
    for tone in reversed(chord.tones):
        degree = degree_name(note_fifths(tone) - note_fifths(chord.root or tone))
        roles[pitch_class(note_fifths(tone))] = _BY_DEGREE.get(degree_number(degree), "added")
    return tuple(roles)


def _falls_by_step(events: Events) -> NDArray[np.bool_]:
    """Return whether a note one or two semitones lower starts where each note ends."""
    pitches, falls = events.pitches, np.zeros(len(events.pitches), dtype=bool)
    for note, following in adjacent_pairs(events.note_ends, events.note_starts, pitches):
        falls[note[pitches[following] < pitches[note]]] = True
    return falls


def _anchors(
    anchors: Anchors, is_inside: NDArray[np.bool_], chord_bits: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Return, as bits, the pitch classes of the anchors that count."""
    return np.asarray(anchors.inside & np.where(is_inside, chord_bits, anchors.outside))
