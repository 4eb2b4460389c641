from random import Random

import numpy as np
import pytest
from support.files import EXAMPLE

import segcrf
from segcrf._learning.arranger import comping, progressions, repertoire
from segcrf._learning.arranger.chart import QUARTER, Change, Chart, Note, chart_of, harmony_of
from segcrf._music.annotated import annotation_of_events
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.events import cut_events

SONGS = [
    segcrf.AnnotatedPiece(
        analysis.piece,
        tuple(segcrf.Annotation(s.start_quarter, s.end_quarter, s.chord) for s in analysis),
    )
    for analysis in [segcrf.analyze(segcrf.read(EXAMPLE, parser="direct"), "paper")]
]
REPERTOIRES = {
    "plain": lambda n, seed: repertoire.plain_charts(n, seed),
    "drills": lambda n, seed: repertoire.drills(n, seed),
    "bands": lambda n, seed: repertoire.bands(n, seed, SONGS, SONGS),
    "combos": lambda n, seed: repertoire.combos(n, seed, SONGS),
}


def pitches_by_chord(annotated):
    events = cut_events(annotated.piece)
    chords = annotation_of_events(events, annotated.annotations)[events.entry_events]
    pitches = events.pitches[events.entry_notes]
    return [(a.chord, pitches[chords == n]) for n, a in enumerate(annotated.annotations)]


def test_a_plain_chart_sounds_every_tone_and_no_other_from_the_bass_up():
    written = [p for p in repertoire.plain_charts(300, 0) if not p.piece.is_played]
    chords = [each for piece in written for each in pitches_by_chord(piece)]
    assert len(chords) > 500
    for chord, pitches in chords:
        harmony = harmony_of(chord)
        assert set(pitches % 12) == {harmony.bass, *harmony.tones}, chord
        assert pitches[0] % 12 == harmony.bass, chord


@pytest.mark.parametrize("name", REPERTOIRES)
def test_a_seed_gives_the_same_pieces_and_they_fit_their_chords(name):
    pieces, again, others = (REPERTOIRES[name](25, seed) for seed in (0, 0, 1))
    assert all(
        np.array_equal(a.piece.notes, b.piece.notes) for a, b in zip(pieces, again, strict=True)
    )
    assert not np.array_equal(pieces[0].piece.notes, others[0].piece.notes)
    fits = [
        np.isin(pitches % 12, harmony_of(chord).tones)
        for piece in pieces
        for chord, pitches in pitches_by_chord(piece)
    ]
    assert np.concatenate(fits).mean() > 0.75


def test_an_augmented_sixth_resolves_over_the_dominant():
    for seed in range(30):
        chords = [change.chord for change in progressions.augmented_sixth(Random(seed)).changes]
        sixth = max(i for i, chord in enumerate(chords) if chord.quality in ("it6", "fr6", "ger6"))
        assert chords[sixth + 1].bass_pitch_class == 7, chords


def test_a_set_of_notes_over_one_bass_has_one_name():
    chords = progressions._weighted(progressions._ANY)[0]
    sounds = {
        frozenset((tone - harmony.bass) % 12 for tone in (harmony.bass, *harmony.tones))
        for harmony in map(harmony_of, chords)
    }
    assert len(sounds) == len(chords)


def test_an_ornament_takes_at_most_a_quarter_of_its_chord():
    chart = Chart([Change(0, 4 * QUARTER, parse_chord("D"))])
    held = [Note(0, 4 * QUARTER, pitch) for pitch in (62, 66, 69)]
    for seed in range(20):
        notes = comping.ornamented(held, chart, 1, Random(seed))
        assert 0 < sum(note.length for note in notes if note.pitch not in (62, 66, 69)) <= QUARTER


def test_a_push_comes_early_and_cuts_the_chord_before():
    assert comping.pushed([Note(0, 960, 60), Note(960, 960, 62)], [960], 240) == [
        Note(0, 720, 60),
        Note(720, 1200, 62),
    ]


def test_a_chart_starts_at_its_first_bar():
    chart = chart_of(SONGS[0], 0, 2)
    assert chart.changes[0].chord == SONGS[0].annotations[0].chord
    assert chart.changes[-1].end == 2 * chart.bar
