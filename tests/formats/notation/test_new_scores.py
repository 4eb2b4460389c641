"""Scores that are made from the notes alone."""

import dataclasses

import music21
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from support.analyses import (
    EXAMPLE,
    analysis_with,
    engraved_symbols,
    labels_in,
    saved,
    symbols,
    written,
)
from support.scores import kern, measures_of, midi, notes_of, played, tempos_of

import segcrf

both_formats = pytest.mark.parametrize("format", ["musicxml", "kern"])


def in_memory(path, **changes):
    return dataclasses.replace(segcrf.read(path), path=None, **changes)


def new_musicxml(folder, *lines):
    source = saved(folder, "in.krn", kern(*lines))
    return etree.parse(written(segcrf.analyze(source), "musicxml", folder))


@both_formats
def test_the_example_comes_back_and_other_programs_agree(tmp_path, format):
    before = segcrf.analyze(in_memory(EXAMPLE, title="<Lied> & Träume"), "paper")
    path = written(before, format, tmp_path)
    after = segcrf.analyze(path, "paper")
    assert after.piece.title == "<Lied> & Träume"
    for facts in (notes_of, measures_of, tempos_of):
        assert facts(after.piece) == facts(before.piece)
    assert labels_in(path) == symbols(after) == symbols(before)
    assert [each[:2] for each in engraved_symbols(path)] == [("1", s.beat) for s in before]
    score = music21.converter.parse(path, forceSource=True)
    notes = score.flatten().getElementsByClass(["Note", "Chord"]).getElementsNotOfClass("Harmony")
    sounding = sum(each.quarterLength * len(each.pitches) for each in notes)
    assert sounding == sum(length for _, length, _ in notes_of(before.piece))


@both_formats
@settings(max_examples=15)
@given(
    spans=st.lists(
        st.tuples(st.integers(0, 24), st.integers(1, 12), st.sampled_from([1, 2, 3, 4, 5, 6, 8])),
        min_size=1,
        max_size=12,
    ),
    meter=st.sampled_from([(4, 4), (3, 4), (6, 8), (2, 2), (5, 16), (4, 2)]),
    pickup_ticks=st.sampled_from([0, 160, 240]),
)
def test_any_rhythm_comes_back(tmp_path_factory, format, spans, meter, pickup_ticks):
    piece = in_memory(EXAMPLE)
    rows = [
        (
            480 * start // steps,
            480 * (start + length) // steps,
            36 + 5 * n,
            (35 * n + 5) % 12 - 5,
            0,
        )
        for n, (start, length, steps) in enumerate(spans)
    ]
    missing = pickup_ticks and 1920 * meter[0] // meter[1] - pickup_ticks
    piece = dataclasses.replace(
        piece,
        notes=np.array(sorted(rows), dtype=piece.notes.dtype),
        measures=np.array([(0, 1, *meter, missing)], dtype=piece.measures.dtype),
    )
    analysis = segcrf.analyze(piece)
    path = written(analysis, format, tmp_path_factory.mktemp("score"))
    assert notes_of(segcrf.read(path)) == notes_of(piece)
    assert labels_in(path) == symbols(analysis)


@both_formats
def test_pickups_split_bars_and_changes_of_meter_come_back(tmp_path, format):
    lines = ["*M3/4", "4c", "=1", "2d", "=:|!", "4e", "=2", "2.r", "=3", "*M6/8", "2.g", "=="]
    piece = in_memory(saved(tmp_path, "in.krn", kern("**kern", *lines)))
    path = written(segcrf.analyze(piece), format, tmp_path)
    assert measures_of(segcrf.read(path)) == measures_of(piece)


@both_formats
def test_played_notes_get_plain_rhythms_and_the_spelling_of_their_chords(tmp_path, format):
    chord = [(7, 470, 61), (0, 455, 65), (12, 478, 68)]
    triplet = [(484, 630, 66), (645, 795, 70), (797, 955, 73)]
    source = saved(tmp_path, "in.mid", midi(played(*chord, *triplet, (963, 1915, 61))))
    piece = segcrf.read(written(analysis_with(source, {0: "Db", 1: "Gb"}), format, tmp_path))
    assert [each[:2] for each in notes_of(piece)] == [
        *[(0, 1)] * 3,
        *((1, 0.3333), (1.3333, 0.3333), (1.6667, 0.3333), (2, 2)),
    ]
    assert piece.notes["fifths"].tolist() == [-5, -1, -4, -6, -2, -5, -5]


def test_the_last_spine_is_the_top_staff(tmp_path):
    score = new_musicxml(tmp_path, "**kern | **kern", '*I"Bass | *I"Soprano', "1C | 1ee")
    assert score.xpath("//part-name/text()") == ["Soprano", "Bass"]
    assert score.xpath("//clef/sign/text()") == ["G", "F"]


def test_accidentals_follow_the_key_and_last_through_the_bar(tmp_path):
    lines = ["*M4/4", "=1", "1d f# a cc#", "=2", "4f#", "8fn", "8fn", "4f#", "4g#", "=3", "1g"]
    source = saved(tmp_path, "in.krn", kern("**kern", *lines))
    analysis = analysis_with(source, {0: "D"}, {0: "D:major"})
    score = etree.parse(written(analysis, "musicxml", tmp_path))
    assert score.findtext(".//key/fifths") == "2"
    signs = [note.findtext("accidental") for note in score.iter("note")]
    assert signs == [None] * 5 + ["natural", None, "sharp", "sharp", None]


def test_values_show_the_beats_of_a_compound_meter(tmp_path):
    score = new_musicxml(tmp_path, "**kern", "*M6/8", "=1", "8c", "2d", "8e", "=2", "2.f")
    values = [note.findtext("type") + "." * len(note.findall("dot")) for note in score.iter("note")]
    assert values == ["eighth", "quarter", "quarter", "eighth", "half."]


@both_formats
def test_the_signature_changes_for_a_lasting_and_distant_key(tmp_path, format):
    source = saved(
        tmp_path, "in.mid", midi(played(*((1920 * n, 1920 * n + 1920, 60) for n in range(38))))
    )
    tonics = {0: "C", 32: "Ab", 40: "C", 72: "G", 104: "C", 120: "Db"}
    analysis = analysis_with(
        source, tonics, {start: f"{each}:major" for start, each in tonics.items()}
    )
    piece = segcrf.read(written(analysis, format, tmp_path))
    changes = piece.key_signatures[["start_tick", "fifths"]].tolist()
    assert changes == [(0, 0), (120 * piece.ticks_per_quarter, -5)]


def test_notes_outside_the_chord_are_spelled_by_the_key(tmp_path):
    scale = [(480 * n, 480 * n + 480, pitch) for n, pitch in enumerate([66, 68, 69, 71, 74, 77])]
    analysis = analysis_with(
        saved(tmp_path, "in.mid", midi(played(*scale))), {0: "D"}, {0: "F#:minor"}
    )
    piece = segcrf.read(written(analysis, "musicxml", tmp_path))
    assert piece.notes["fifths"].tolist() == [6, 8, 3, 5, 2, 11]


def test_no_octave_is_lower_than_musicxml_allows(tmp_path):
    score = new_musicxml(tmp_path, "**kern", "4CCCCC", "4BBBBB#", "4CCCC", "4gggggg")
    assert score.xpath("//octave/text()") == ["9", "0", "0", "0"]
