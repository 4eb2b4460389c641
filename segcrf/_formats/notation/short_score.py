"""Thin out played music to two staves of one voice each, to be read rather than played back."""

import bisect
import itertools
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from segcrf._formats.notation.voices import Measure, Note

_MIDDLE_C = 60
_HIGHEST_BASS = 50  # the mean pitch of a part that plays the bass
_LOWEST_ON_STAFF = 43
_MOST_HEADS = 4
_WIDEST_STROKE = 12  # semitones
_SHORTEST_REST = 1  # quarters
_FEW_PARTS = 3


def short_score(parts: Sequence[Sequence[Note]], measures: Sequence[Measure]) -> list[list[Note]]:
    """Return the notes of the upper staff and of the lower one.

    Of a band, the lower staff has the bass player, an octave up if need be, and the upper one what
    is on top.
    """
    parts = sorted(filter(None, parts), key=_mean_pitch)
    notes = [note for part in parts for note in part]
    upper = [note for note in notes if note.pitch >= _MIDDLE_C]
    lower = [note for note in notes if note.pitch < _MIDDLE_C]
    is_band = len(parts) > _FEW_PARTS
    if is_band and _mean_pitch(parts[0]) <= _HIGHEST_BASS:
        lift = 12 if _mean_pitch(parts[0]) < _LOWEST_ON_STAFF else 0
        lower = [note._replace(pitch=note.pitch + lift) for note in parts[0]]
    tops, bottoms = _strokes(upper, from_top=True), _strokes(lower, from_top=False)
    barlines = [measure.end for measure in measures]
    return [_legato(each, barlines) for each in (_uncovered(tops) if is_band else tops, bottoms)]


def _mean_pitch(notes: Sequence[Note]) -> float:
    return sum(note.pitch for note in notes) / len(notes)


def _strokes(notes: Sequence[Note], *, from_top: bool) -> list[list[Note]]:
    """Group notes by onset, each group from its outermost note and within a hand's reach."""
    by_onset: defaultdict[Fraction, dict[int, Note]] = defaultdict(dict)
    for note in sorted(notes):
        by_onset[note.onset][note.pitch] = note
    strokes = []
    for by_pitch in by_onset.values():
        pitches = sorted(by_pitch, reverse=from_top)[:_MOST_HEADS]
        strokes.append([by_pitch[p] for p in pitches if abs(p - pitches[0]) <= _WIDEST_STROKE])
    return strokes


def _uncovered(strokes: Sequence[list[Note]]) -> list[list[Note]]:
    """Leave out the strokes that come under a higher note, in its first beat."""
    kept = list(strokes[:1])
    for stroke in strokes[1:]:
        top = kept[-1][0]
        if stroke[0].pitch >= top.pitch or stroke[0].onset >= min(top.end, top.onset + 1):
            kept.append(stroke)
    return kept


def _legato(strokes: Sequence[list[Note]], barlines: Sequence[Fraction]) -> list[Note]:
    """Let each stroke last until the next, or until a beat before a real rest."""
    notes = []
    for stroke, following in itertools.zip_longest(strokes, strokes[1:]):
        release = max(note.end for note in stroke)
        barline = barlines[min(bisect.bisect_left(barlines, release), len(barlines) - 1)]
        end = barline - (barline - release) // 1
        if following and following[0].onset < end + _SHORTEST_REST:
            end = following[0].onset
        notes += [note._replace(end=end) for note in stroke]
    return notes
