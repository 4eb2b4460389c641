"""Say in musicians' words what each family of scores looked at."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import nearest_spelling, note_fifths, note_name, pitch_class
from segcrf._music.events import Events
from segcrf._music.piece import UNSPELLED
from segcrf._music.roles import tone_roles


class Scene(NamedTuple):
    """The notes that two chords compete for, and the chords on either side."""

    events: Events
    first: int
    end: int
    chord: Chord
    rival: Chord
    before: Chord | None
    after: Chord | None


def describe(family: str, contribution: float, scene: Scene) -> str:
    """Return a sentence or two on the evidence of one family."""
    favourite = scene.chord if contribution > 0 else scene.rival
    verdict = "makes no difference" if abs(contribution) < 0.005 else f"favours {favourite}"
    if family == "purity":
        return " ".join(_purity(chord, scene) for chord in (scene.chord, scene.rival))
    if family == "coverage":
        facts = " ".join(_coverage(chord, scene) for chord in (scene.chord, scene.rival))
        return f"{facts} How much each tone is heard {verdict}."
    if family == "bass":
        return _bass(scene)
    if family == "transition":
        return f"{_progression(scene)} {verdict}."
    if family == "context":
        return f"The music before and after, heard together with these notes, {verdict}."
    return f"The fit of the notes {verdict}."


def _purity(chord: Chord, scene: Scene) -> str:
    times = _times(scene)
    foreign = [
        c for c in np.argsort(-times).tolist() if times[c] and tone_roles(chord)[c] == "other"
    ]
    if not foreign:
        return f"Every note belongs to {chord}."
    names = _listed([_name(pitch, scene) for pitch in foreign])
    share = 1 - times[foreign].sum() / times.sum()
    return f"{chord} explains {share:.0%} of the sound, but not {names}."


def _coverage(chord: Chord, scene: Scene) -> str:
    if chord.root is None:
        return "No chord needs no tones."
    times, classes = _times(scene), {tone: pitch_class(note_fifths(tone)) for tone in chord.tones}
    missing = [f"{_role(chord, c)} ({tone})" for tone, c in classes.items() if not times[c]]
    return f"{chord} lacks its {_listed(missing)}." if missing else f"All of {chord} sounds."


def _bass(scene: Scene) -> str:
    notes = scene.events.bass_notes[scene.first : scene.end]
    pitches = scene.events.pitches[notes[notes >= 0]]
    if not len(pitches):
        return "No bass sounds."
    first, lowest = int(pitches[0]) % 12, int(pitches.min()) % 12

    def functions(bass: int) -> str:
        return " and ".join(
            f"foreign to {chord}"
            if tone_roles(chord)[bass] == "other"
            else f"the {_role(chord, bass)} of {chord}"
            for chord in (scene.chord, scene.rival)
        )

    if first == lowest:
        return f"The bass, {_name(first, scene)}, is {functions(first)}."
    return (
        f"The bass starts on {_name(first, scene)}, {functions(first)}. "
        f"It is lowest on {_name(lowest, scene)}, {functions(lowest)}."
    )


def _progression(scene: Scene) -> str:
    if scene.before and scene.after:
        return f"The progression from {scene.before} and on to {scene.after}"
    if scene.before or scene.after:
        return (
            f"The progression from {scene.before}" if scene.before else f"Going on to {scene.after}"
        )
    return "Holding the chord"


def _role(chord: Chord, pitch: int) -> str:
    return tone_roles(chord)[pitch].replace("added", "added tone")


def _entries(scene: Scene) -> slice:
    return slice(scene.events.first_entries[scene.first], scene.events.first_entries[scene.end])


def _times(scene: Scene) -> NDArray[np.float64]:
    """Return the summed duration of each pitch class's notes."""
    events, entries = scene.events, _entries(scene)
    at = events.entry_events[entries]
    classes = events.pitches[events.entry_notes[entries]] % 12
    return np.bincount(classes, events.ticks[at + 1] - events.ticks[at], 12).astype(np.float64)


def _name(pitch: int, scene: Scene) -> str:
    """Spell a pitch class as the score does, or else as the chords suggest."""
    notes = scene.events.piece.notes[scene.events.entry_notes[_entries(scene)]]
    written = notes["fifths"][(notes["pitch"] % 12 == pitch) & (notes["fifths"] != UNSPELLED)]
    tones = [note_fifths(tone) for tone in (*scene.chord.tones, *scene.rival.tones)]
    known = [*written.tolist(), *(tone for tone in tones if pitch_class(tone) == pitch)]
    return note_name(known[0] if known else nearest_spelling(pitch, float(np.mean(tones or [2]))))


def _listed(words: list[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"
