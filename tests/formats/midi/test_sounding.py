from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from segcrf._formats.reading.arrays import tempo_table
from segcrf._formats.reading.measures import regular_measures
from segcrf._music.piece import NOTE, PEDAL, UNSPELLED, Piece
from segcrf._music.sounding import sounding_times


def performance(notes, pedals=(), has_meter=True, ticks_per_quarter=480):
    """Return a piece at 120 quarters a minute from (onset, end, pitch) in order."""
    return Piece(
        name="take",
        notes=np.array([(*note, UNSPELLED, 0) for note in notes], dtype=NOTE),
        ticks_per_quarter=ticks_per_quarter,
        measures=regular_measures([], max(note[1] for note in notes), ticks_per_quarter),
        tempos=tempo_table([]),
        has_meter=has_meter,
        is_played=True,
        pedals=np.array([(*pedal, 0) for pedal in pedals], dtype=PEDAL),
    )


def spans(piece):
    onsets, ends = sounding_times(piece)
    return list(zip(onsets.tolist(), ends.tolist(), strict=True))


def test_a_score_keeps_its_times():
    piece = replace(performance([(0, 479, 60), (1, 7, 64)]), is_played=False)
    assert spans(piece) == [(0, 479), (1, 7)]


def test_rounding_is_undone():
    piece = performance([(0, 40, 60), (39, 79, 62), (80, 119, 64)], ticks_per_quarter=120)
    assert spans(piece) == [(0, 40), (40, 80), (80, 120)]


def test_quantized_short_notes_and_rests_stay():
    notes = [(0, 60, 60), (60, 120, 62), (180, 240, 64), (240, 280, 65), (280, 420, 67)]
    assert spans(performance(notes)) == [note[:2] for note in notes]


def test_shortened_notes_reach_the_next_but_staccato_does_not():
    piece = performance([(0, 1823, 60), (1920, 2159, 62), (2400, 2855, 64)])
    assert spans(piece) == [(0, 1920), (1920, 2160), (2400, 2880)]


def test_uneven_chords_make_one_boundary_each():
    first = [(3, 930, 60), (21, 985, 64), (38, 900, 67)]
    second = [(941, 1880, 59), (955, 1935, 62), (983, 1905, 67)]
    assert spans(performance(first + second)) == [(0, 960)] * 3 + [(960, 1920)] * 3
    assert spans(performance(first + second, has_meter=False)) == [(3, 941)] * 3 + [(941, 1880)] * 3


def test_a_glissando_is_not_one_chord():
    piece = performance([(30 * n, 30 * n + 40, 40 + n) for n in range(40)], has_meter=False)
    assert len(set(sounding_times(piece)[0].tolist())) == 20


def test_the_pedal_holds_an_arpeggio_until_it_is_changed():
    notes = [(0, 240, 48), (240, 480, 55), (480, 720, 64), (960, 1440, 41)]
    assert spans(performance(notes, [(100, 1100)])) == [
        (0, 960),
        (240, 960),
        (480, 960),
        (960, 1440),
    ]


def test_the_pedal_does_not_catch_a_note_already_released():
    assert spans(performance([(0, 240, 48), (960, 1200, 67)], [(300, 960)]))[0] == (0, 240)


def test_a_long_pedal_does_not_smear():
    def first_end(*later, has_meter=True, first=(480, 600, 48)):
        return spans(performance([first, *later, (9000, 9600, 90)], [(0, 9600)], has_meter))[0][1]

    assert first_end((960, 1080, 50)) == 960  # a step away
    assert first_end(*[(960, 1080, pitch) for pitch in (55, 59, 62)]) == 960  # a new chord
    assert first_end(*[(960, 1080, pitch) for pitch in (64, 67, 72)]) == 1920  # the barline
    assert first_end(has_meter=False) == 600 + 1920  # two seconds


@given(
    st.lists(st.tuples(st.integers(0, 3000), st.integers(1, 900), st.integers(55, 70)), min_size=1),
    st.sampled_from([(), [(0, 700), (900, 5000)]]),
    st.booleans(),
    st.sampled_from([1, 24, 96, 480, 1024]),
)
def test_notes_last_and_stay_in_order(notes, pedals, has_meter, ticks_per_quarter):
    rows = sorted((onset, onset + length, pitch) for onset, length, pitch in notes)
    piece = performance(rows, pedals, has_meter, ticks_per_quarter)
    onsets, ends = sounding_times(piece)
    assert (ends > onsets).all()
    assert (np.diff(onsets, prepend=0) >= 0).all()
    assert (np.abs(onsets - piece.notes["onset_tick"]) <= ticks_per_quarter / 4).all()
