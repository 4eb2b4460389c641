"""Sources that are already in memory, and the choice of parts."""

from pathlib import Path

import numpy as np
import partitura
import pytest
from support.scores import (
    attributes,
    control,
    measures_of,
    midi,
    musicxml,
    note,
    notes_of,
    played,
    tempo,
    tempos_of,
    time_signature,
)

import segcrf
from segcrf import ReadError
from segcrf._music.tempo import seconds_at
from segcrf._support.errors import ArgumentError

CASES = Path(__file__).parent / "cases"
QUARTERS = [("onset_quarter", float), ("duration_quarter", float), ("pitch", int)]
DUET = musicxml(
    {
        0: attributes(3, "3/4") + '<sound tempo="80"/>' + note("Eb4", 1) + note("F4", 2),
        1: note("G4", 9, '<tie type="start"/>'),
        2: attributes(3, "6/8") + note("G4", 3, '<tie type="stop"/>') + note("C#5", 6),
    },
    {
        0: attributes(1, "3/4") + note("r", 1),
        1: note("C3", 3),
        2: attributes(1, "6/8") + note("A2", 3),
    },
)


@pytest.fixture
def duet(saved):
    return saved(DUET, "duet.musicxml")


def test_a_score_reads_like_its_file(duet):
    from_file, from_score = segcrf.read(duet), segcrf.read(partitura.load_musicxml(duet))
    assert from_score.notes.tolist() == from_file.notes.tolist()
    assert measures_of(from_score) == measures_of(from_file)
    assert tempos_of(from_score) == [(0, 80)]
    assert from_score.part_names == ("Part 1", "Part 2")


def test_a_part(duet):
    assert notes_of(segcrf.read(partitura.load_musicxml(duet)[1])) == [(1, 3, 48), (4, 3, 45)]


def test_a_score_is_aligned_and_transposed():
    path = CASES / "xml_short_bar_one_part.musicxml"
    assert notes_of(segcrf.read(partitura.load_musicxml(path))) == notes_of(segcrf.read(path))
    assert (0, 2, 72) in notes_of(
        segcrf.read(partitura.load_musicxml(CASES / "xml_transpose.musicxml"))
    )


def test_a_note_array_with_meter_and_spelling(duet):
    score = partitura.load_musicxml(duet)
    array = score.note_array(include_time_signature=True, include_pitch_spelling=True)
    piece, from_file = segcrf.read(array), segcrf.read(duet)
    assert notes_of(piece) == notes_of(from_file)
    assert measures_of(piece) == measures_of(from_file)
    assert piece.notes[["fifths", "part"]].tolist() == from_file.notes[["fifths", "part"]].tolist()
    in_beats = array[["onset_beat", "duration_beat", "pitch", "ts_beats", "ts_beat_type"]]
    assert measures_of(segcrf.read(in_beats)) == measures_of(from_file)
    assert not segcrf.read(score.note_array()).has_meter


@pytest.fixture
def take(saved):
    events = [time_signature(0, 3, 4), tempo(0, 60), tempo(960, 120), control(0, 64, 127)]
    events += played((0, 480, 60), (960, 1920, 64)) + played((0, 480, 36), channel=9)
    return saved(midi([*events, control(960, 64, 0)]), "take.mid")


def test_a_performance_reads_like_its_file(take):
    performance = partitura.load_performance_midi(take)
    for piece in (segcrf.read(performance), segcrf.read(performance[0])):
        assert notes_of(piece) == [(0, 1, 60), (2, 2, 64)]
        assert tempos_of(piece) == [(0, 60), (2, 120)]
        assert measures_of(piece) == measures_of(segcrf.read(take))
        assert piece.pedals.tolist() == [(0, 960, 0)]


def test_sources_in_seconds_keep_them_and_have_no_meter():
    fields = [("onset_sec", "f4"), ("duration_sec", "f4"), ("pitch", "i4"), ("velocity", "i4")]
    array = np.array([(0.31, 1.2, 60, 64), (1.7, 0.5, 64, 64)], dtype=fields)
    for source in (array, partitura.performance.PerformedPart.from_note_array(array)):
        piece = segcrf.read(source)
        times = seconds_at(piece, piece.notes[["onset_tick", "end_tick"]].tolist())
        np.testing.assert_allclose(times, [[0.31, 1.51], [1.7, 2.2]], atol=1e-4)
        assert piece.is_played and not piece.has_meter


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (np.zeros((3, 3)), "needs one dimension and the fields"),
        (np.zeros(0, dtype=QUARTERS), "no pitched notes"),
        (np.array([(np.nan, 1, 60)], dtype=QUARTERS), "not finite"),
        (np.array([(0, -1, 60)], dtype=QUARTERS), "negative"),
        (np.array([(0, 1, 600)], dtype=QUARTERS), "pitch outside"),
        (np.array([(1e300, 1, 60)], dtype=QUARTERS), "longer than the limit"),
        (partitura.score.Part("P1"), "no pitched notes"),
        (partitura.performance.PerformedPart([]), "no pitched notes"),
    ],
)
def test_refusals(source, cause):
    with pytest.raises(ReadError, match=cause):
        segcrf.read(source)


def test_other_objects_are_a_wrong_call():
    with pytest.raises(ArgumentError, match="not list"):
        segcrf.read([60, 64, 67])


@pytest.mark.parametrize("parts", [2, "2", "part 2", ["Part 2", 2], np.array([2])])
def test_parts_are_chosen_alike_from_a_file_and_from_a_piece(parts, duet):
    for source in (duet, segcrf.read(duet)):
        piece = segcrf.read(source, parts=parts)
        assert notes_of(piece) == [(1, 3, 48), (4, 3, 45)]
        assert (piece.part_names, piece.notes["part"].tolist()) == (("Part 2",), [0, 0])


@pytest.mark.parametrize("parts", [0, [], "", [1.5], True])
def test_parts_that_make_no_sense(parts, duet):
    with pytest.raises(ArgumentError):
        segcrf.read(duet, parts=parts)


def test_parts_on_the_command_line(duet, command):
    assert command("notes", duet, "--parts", "Part 2").out.splitlines()[1:] == [
        "1\t3\t48\tC3\t1\t0.75\t2.25\tPart 2",
        "4\t3\t45\tA2\t2\t3\t2.25\tPart 2",
    ]
    unknown = command("notes", duet, "--parts", "1,oboe")
    assert unknown.status == 1
    assert "has no part 'oboe'; its parts are 1 (Part 1), 2 (Part 2)" in unknown.err
    assert command("notes", duet, "--parts", "0").status == 2
