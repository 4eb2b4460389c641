"""Roman numerals below a MusicXML score."""

import random

import music21
import pytest
from lxml import etree
from support.analyses import EXAMPLE, analysis_with, engraved_symbols, saved, written
from support.scores import attributes, musicxml, note
from support.vocabulary import progression, sounds_by_time

import segcrf

pytestmark = pytest.mark.filterwarnings("ignore:.* of what sounds belongs to its chords")

CHORDS = {0: "Eb", 3: "Adim7", 4: "Bb7/Ab", 6: "Cb", 9: "Db/F", 10: "Bdim/D", 12: "Cm"}
KEYS = {0: "Eb:major", 9: "C:minor"}
TUNE = attributes() + note("C4", 2) + note("B3", 2)


def test_numerals_stand_under_the_lowest_staff_and_name_each_key(tmp_path):
    path = written(analysis_with(EXAMPLE, CHORDS, KEYS), "musicxml", tmp_path, labels="both")
    shown = engraved_symbols(path)
    assert [text for staff, _, text in shown if staff != "1"] == [
        *("Eb:I", "viio7/V", "V42", "bVI", "c:N6", "viio6", "i")
    ]
    assert len(shown) == 2 * len(CHORDS)
    assert set(etree.parse(path).xpath("//harmony[numeral]/@placement")) == {"below"}
    scores = (music21.converter.parse(p, forceSource=True).flatten() for p in (EXAMPLE, path))
    before, after = ([*score.notes.getElementsNotOfClass("Harmony")] for score in scores)
    assert after == before != []


@pytest.mark.parametrize("labels", ["numerals", "both"])
def test_every_sort_of_chord_comes_back(tmp_path, labels):
    analysis = analysis_with(EXAMPLE, progression(random.Random(2), 144) | {2: "N"}, KEYS)
    path = written(analysis, "musicxml", tmp_path, labels=labels)
    assert sounds_by_time(segcrf.read_annotated(path).annotations) == sounds_by_time(analysis)


def test_a_numeral_under_a_transposing_part_means_what_sounds(tmp_path):
    horn = "<transpose><diatonic>-4</diatonic><chromatic>-7</chromatic></transpose>"
    source = saved(tmp_path, "in.xml", musicxml([TUNE], [attributes(more=horn) + note("D4", 4)]))
    analysis = analysis_with(source, {0: "C/G", 2: "G"}, {0: "C:major"})
    path = written(analysis, "musicxml", tmp_path, labels="numerals")
    assert etree.parse(path).xpath("//part[2]//numeral-fifths/text()") == ["1", "1"]
    assert sounds_by_time(segcrf.read_annotated(path).annotations) == sounds_by_time(analysis)


def test_numerals_are_kept_unless_replaced_and_symbols_always(tmp_path):
    own = (
        "<harmony><root><root-step>A</root-step></root><kind>minor</kind></harmony>"
        '<harmony><function>vi</function><kind text="">none</kind></harmony>'
    )
    source = saved(tmp_path, "in.xml", musicxml([own + TUNE]))
    analysis = analysis_with(source, {0: "C", 2: "G/B"}, {0: "C:major"})

    def labels(**options):
        score = etree.parse(written(analysis, "musicxml", tmp_path, labels="numerals", **options))
        return score.xpath("//root-step/text() | //function/text() | //numeral-root/@text")

    with pytest.warns(segcrf.SegcrfWarning, match="Roman numerals are kept, and 1 of the 2"):
        assert labels() == ["A", "vi", "V6"]
    assert labels(replace=True) == ["A", "C: I", "V6"]


def test_a_half_diminished_sign_survives_any_encoding(tmp_path):
    source = saved(tmp_path, "in.xml", musicxml([TUNE]))
    analysis = analysis_with(source, {0: "Bm7b5"}, {0: "C:major"})
    path = written(analysis, "musicxml", tmp_path, labels="numerals")
    assert etree.parse(path).xpath("//numeral-root/@text") == ["C: viiø7"]
