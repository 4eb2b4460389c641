"""Say in musicians' words what each family of scores looked at."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._engine.explaining.tracer import Clue
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.spelling import nearest_spelling, note_fifths, note_name, pitch_class
from segcrf._music.events import Events
from segcrf._music.meter import measures_and_beats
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
        return f"All else that is heard here and around {verdict}."
    return f"The fit of the notes {verdict}."


def describe_clue(clue: Clue, scene: Scene) -> str:
    """Return a sentence that names a note, or one that is missing, and says what it is."""
    own, events = clue.pitch_class, scene.events
    favourite = scene.chord if clue.contribution > 0 else scene.rival
    if clue.note < 0:
        owners = [c for c in (scene.chord, scene.rival) if tone_roles(c)[own] != "other"]
        roles = " and".join(f" the {_role(chord, own)} of {chord}" for chord in owners)
        return f"There is no {_name(own, scene)}{roles and ','}{roles}. That favours {favourite}."
    note = events.piece.notes[clue.note]
    name = _name(own, scene) if note["fifths"] == UNSPELLED else note_name(int(note["fifths"]))
    name += str((int(note["pitch"]) - name.count("#") + name.count("b")) // 12 - 1)
    start = events.note_starts[clue.note]
    measure, beat = (each[0] for each in measures_and_beats(events.piece, events.ticks[[start]]))
    is_bass = events.bass_notes[start] == clue.note and events.polyphony[start] > 1
    subject = f"{name}{' in the bass' if is_bass else ''} at {measure}:{beat:.3g}"
    if clue.side:
        return (
            f"{subject}, {'after' if clue.side > 0 else 'before'} the chord, favours {favourite}."
        )
    if tone_roles(scene.chord)[own] == tone_roles(scene.rival)[own]:
        return f"{subject}, {_functions(own, scene)}, favours {favourite}."
    return f"{subject} is {_functions(own, scene)}."


def _functions(pitch: int, scene: Scene) -> str:
    """Say what a pitch class is in each of the two chords."""
    roles = [_role(chord, pitch) for chord in (scene.chord, scene.rival)]
    phrases = ["foreign to" if role == "other" else f"the {role} of" for role in roles]
    if roles[0] == roles[1]:
        return f"{phrases[0]} both"
    return f"{phrases[0]} {scene.chord} and {phrases[1]} {scene.rival}"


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
    if first == lowest:
        return f"The bass, {_name(first, scene)}, is {_functions(first, scene)}."
    return (
        f"The bass starts on {_name(first, scene)}, {_functions(first, scene)}. "
        f"It is lowest on {_name(lowest, scene)}, {_functions(lowest, scene)}."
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
