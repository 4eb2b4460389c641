import dataclasses
import itertools
import pickle

import numpy as np
import pytest
from support.music import TICKS, block_chords, piece_of, random_notes, random_progression

import segcrf
from segcrf import Annotation, Chord
from segcrf._engine.models.melisma.beats import beats_at
from segcrf._engine.models.melisma.search import find_roots
from segcrf._engine.models.melisma.steps import cut_steps
from segcrf._music.events import cut_events
from segcrf._music.piece import TEMPO

CADENCE = "C3 E4 G4", "D3 F4 A4 C5", "G2 B3 D4 F4", "A2 C4 E4", "E3 G#4 B4"
VALUES = {0: 5, 1: 3, 4: 2, -3: 1, -2: -3, -5: -5, -6: -5}


def symbols(piece, **options):
    return [s.chord.symbol for s in segcrf.load_model("melisma").predict(piece, **options)]


def plain_search(steps):
    """Follow the rules path by path. A path is (score, roots, centre, note centre, spellings)."""
    first = int(steps.fifths[0])
    openings = range(first - 12, first + 13) if steps.is_spelled else range(first, first + 12)
    paths, mass, note_mass = [(0, (), root, root, ()) for root in openings], 0, 0
    for t, seconds in enumerate(steps.seconds.tolist()):
        notes = range(*steps.first_notes[t : t + 2])
        mass = mass * 0.5 ** (seconds / 2) + seconds
        note_mass = note_mass * 0.5 ** (seconds / 2) + seconds * len(notes)
        best = {}
        for path, offset in itertools.product(paths, range(-12, 13) if t else [0]):
            score, roots, centre, note_centre, _ = path
            root = round(centre) + offset
            changes = bool(roots) and root != roots[-1]
            choices = [max(spell(steps, t, note, path, root, changes)) for note in notes]
            score += sum(gain for gain, _ in choices)
            score -= 3 * seconds * abs(root - centre) + steps.change_costs[t] * changes
            centre += (root - centre) * seconds / mass
            spellings = [-flatness for _, flatness in choices]
            note_centre += sum(s - note_centre for s in spellings) * seconds / note_mass
            state = root if steps.is_spelled else root % 12, round(5 * (centre - root))
            if state not in best or score > best[state][0]:
                best[state] = score, (*roots, root), centre, note_centre, spellings
        top = max(path[0] for path in best.values())
        paths = [path for path in best.values() if path[0] >= top - 10]
    return [root * 7 % 12 for root in max(paths)[1]]


def spell(steps, t, note, path, root, changes):
    """Yield the gain of each spelling, and its negative, so that a tie goes to the flat one."""
    *_, centre, held = path
    seconds, is_struck = steps.seconds[t], steps.held_from[note] < 0
    options = [int(steps.fifths[note])]
    if not steps.is_spelled:
        flat = int(centre // 1 - (centre // 1 - options[0]) % 12)
        options = [flat, flat + 12] if is_struck else [held[steps.held_from[note]]]
    for fifths in options:
        gain = VALUES.get(fifths - root, 0) * seconds
        if not gain and (is_struck or changes):
            gain = -steps.ornament_costs[note]
        if not steps.is_spelled:
            rises, falls = steps.leads[note]
            misleads = (fifths > centre + 4 and falls) or (fifths < centre - 4 and rises)
            gain -= 0.3 * seconds * (fifths - centre) ** 2 + 3 * (is_struck and misleads)
        yield gain, -fifths


@pytest.mark.parametrize("is_spelled", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_compiled_search_agrees_with_the_plain_rules(seed, is_spelled):
    piece = piece_of(random_notes(seed, quarters=5))
    if is_spelled:
        piece.notes["fifths"] = (piece.notes["pitch"] * 7 + 4) % 12 - 4
    events = cut_events(piece)
    steps = cut_steps(events)
    assert steps.is_spelled == is_spelled
    assert find_roots(steps, np.ones((len(events), 12), bool)).tolist() == plain_search(steps)


@pytest.mark.parametrize(
    ("meter", "quarters", "periods"),
    [
        ((4, 4), [0, 0.25, 0.5, 1, 2, 4], [2, 0.125, 0.25, 0.5, 1, 2]),
        ((3, 4), [0, 1, 1.5, 3, 6], [3, 0.5, 0.25, 1.5, 3]),
        ((6, 8), [0, 0.25, 0.5, 1.5, 3], [3, 0.125, 0.25, 0.75, 1.5]),
    ],
)
def test_periods_come_from_the_meter_and_the_tempo(meter, quarters, periods):
    piece, ticks = piece_of([(0, 8, 60)], meter=meter), np.array(quarters) * TICKS
    assert beats_at(piece, ticks).periods == pytest.approx(periods)
    slower = dataclasses.replace(piece, tempos=np.array([(0, 60.0)], dtype=TEMPO))
    assert beats_at(slower, ticks).periods == pytest.approx(2 * np.array(periods))


def test_a_long_note_is_cut_at_ever_stronger_beats():
    steps = cut_steps(cut_events(piece_of([(0.5, 7.5, 60)])))
    assert steps.seconds.tolist() == [0.25, 0.5, 1, 2]
    assert steps.change_costs.tolist() == [6.5, 2.5, 0.5, 0]
    assert steps.held_from.tolist() == [-1, 0, 0, 0]


def test_an_ornament_costs_more_the_later_a_step_follows():
    steps = cut_steps(cut_events(piece_of([(0, 2, 48), (0, 1, 65), (1, 1, 64)])))
    on_the_beat = 1.4 * 0.5**0.5
    assert steps.ornament_costs == pytest.approx([132, 3.75, 132 * on_the_beat, 132 * on_the_beat])


@pytest.mark.parametrize("spelled", [True, False])
def test_roots_get_their_qualities_from_the_notes(spelled):
    assert symbols(block_chords(*CADENCE, spelled=spelled)) == [*("C", "Dm7", "G7", "Am", "E")]


def test_passing_notes_change_neither_root_nor_quality():
    scale = [
        (index / 2, 0.5, name)
        for index, name in enumerate(["C5", "B4", "A4", "G4", "F4", "E4", "D4", "C4"])
    ]
    assert symbols(piece_of([(0, 4, "C3"), (0, 4, "E3"), (0, 4, "G3"), *scale])) == ["C"]


def test_rests_single_notes_and_music_without_a_meter():
    assert symbols(block_chords("C3 E4 G4", "", "", "G2 B3 D4")) == ["C", "N", "G"]
    assert symbols(piece_of([(0, 4000, "Eb4")])) == ["Eb"]
    assert symbols(dataclasses.replace(block_chords(*CADENCE[:2]), has_meter=False)) == ["C", "Dm7"]


def test_corrections_hold():
    piece = block_chords(*CADENCE[:3])
    assert symbols(piece, qualities="maj,min") == ["C", "Dm", "G"]
    fixed = [Annotation(4, 8, Chord("F", "maj6"))]
    assert symbols(piece, fixed=fixed) == ["C", "F6", "G7"]


def test_it_survives_a_file_and_a_trip_to_another_process(tmp_path):
    model, piece = segcrf.load_model("melisma"), random_progression(0).piece
    model.save(tmp_path / "model.npz")
    for copy in (segcrf.load_model(tmp_path / "model.npz"), pickle.loads(pickle.dumps(model))):
        assert list(copy.predict(piece)) == list(model.predict(piece))


def test_it_says_that_it_has_no_reasons():
    with pytest.raises(segcrf.ArgumentError, match="gives no reasons"):
        segcrf.explain(segcrf.analyze(block_chords(*CADENCE), "melisma"), 1)
