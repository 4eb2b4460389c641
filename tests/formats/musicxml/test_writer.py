"""Chord symbols in the user's own MusicXML."""

import random
import re
import zipfile
from fractions import Fraction

import music21
import pytest
from support.analyses import (
    EXAMPLE,
    analysis_with,
    engraved_symbols,
    labels_in,
    saved,
    symbols,
    written,
)
from support.scores import attributes, backup, musicxml, mxl, note, notes_of, zipped
from support.vocabulary import SHAPES, progression, sound_of

import segcrf
from segcrf._music.chords.kinds import KINDS

CHORDS = {0: "C", 2: "G7/B"}
TUNE = attributes() + note("C4", 2) + note("B3", 2)
OWN = "<harmony><root><root-step>A</root-step></root><kind>minor</kind></harmony>"
NUMERAL = '<harmony><function>I</function><kind text="">none</kind></harmony>'


def without_symbols(text):
    return re.sub(r'<harmony placement="above">.*?</harmony>([\r\n]+[ \t]*)?', "", text)


def music21_symbols(path):
    score = music21.converter.parse(path, forceSource=True)
    return list(score.flatten().getElementsByClass("ChordSymbol"))


def test_music21_and_verovio_read_one_symbol_for_each_chord(tmp_path):
    analysis = segcrf.analyze(EXAMPLE)
    path = written(analysis, "musicxml", tmp_path)
    assert [
        (each.offset, each.root().name, each.bass().name, {p.name for p in each.pitches})
        for each in music21_symbols(path)
    ] == [
        (s.start_quarter, root, bass, set(tones))
        for s in analysis
        for root, bass, *tones in [
            [name.replace("b", "-") for name in (s.chord.root, s.bass, *s.chord.tones)]
        ]
    ]
    assert [each[:2] for each in engraved_symbols(path)] == [("1", s.beat) for s in analysis]
    assert without_symbols(path.read_text()) == EXAMPLE.read_text()


def test_every_kind_comes_back(tmp_path):
    chords = {n: segcrf.Chord("Gb", kind, "Db").harte for n, kind in enumerate(KINDS)}
    analysis = analysis_with(EXAMPLE, chords | {30: "N", 33: "F##:7(*5,b9)"})
    path = written(analysis, "musicxml", tmp_path)
    assert labels_in(path) == symbols(analysis)
    assert len(engraved_symbols(path)) == len(analysis)
    kinds = dict(zip([*KINDS, "N"], (s.chordKind for s in music21_symbols(path)), strict=False))
    assert [kinds[kind] for kind in ("hdim7", "minmaj7", "sus4", "5", "N")] == [
        *("half-diminished-seventh", "minor-major-seventh", "suspended-fourth"),
        *("power", "none"),
    ]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "mark", "title"),
    [
        ("utf-8", "\ufeff", "Dvořák"),
        ("utf-16-le", "\ufeff", "Dvořák 𝄞"),
        ("utf-16-be", "\ufeff", "Dvořák"),
        ("cp1252", "", "Fauré €"),
        ("shift_jis", "", "荒城の月"),
    ],
)
def test_every_other_byte_stays(tmp_path, encoding, mark, title, line_end):
    head = (
        f"<movement-title>{title} &#233;<![CDATA[<note>]]></movement-title>"
        "<!-- <note> isn't here --><?editor <measure>?><defaults a='>' b=\"'\" />"
    )
    text = musicxml([TUNE.replace("<note>", "\n\t<note >")], head=head)
    text = text.replace("?>\n", "?>\n<!DOCTYPE score-partwise [<!-- it's > -->]>\n", 1)
    text = mark + text.replace("UTF-8", encoding).replace("\n", line_end)
    source = saved(tmp_path, "in.xml", text.encode(encoding))
    path = written(analysis_with(source, CHORDS), "musicxml", tmp_path)
    assert labels_in(path) == CHORDS
    assert without_symbols(path.read_bytes().decode(encoding)) == text
    assert f"</harmony>{line_end}\t<note >" in path.read_bytes().decode(encoding)


def test_a_change_under_a_held_note_stays_over_the_top_staff(tmp_path):
    upper = note("G4", 4, "<voice>1</voice><type>whole</type><staff>1</staff>")
    lower = "".join(
        note(name, 2, "<voice>2</voice><type>half</type><staff>2</staff>") for name in ("C3", "B2")
    )
    measure = attributes(more="<staves>2</staves>") + upper + backup(4) + lower
    source = saved(tmp_path, "in.xml", musicxml([measure]))
    path = written(analysis_with(source, CHORDS), "musicxml", tmp_path)
    assert engraved_symbols(path) == [("1", 1, "C"), ("1", 3, "G7/B")]
    assert [each.offset for each in music21_symbols(path)] == [0, 2]


def test_an_offset_may_be_finer_than_the_top_parts_divisions(tmp_path):
    lower = attributes(3) + note("C3", 4) + note("B2", 8)
    source = saved(tmp_path, "in.xml", musicxml([attributes() + note("G4", 4)], [lower]))
    path = written(analysis_with(source, {0: "C", 4 / 3: "G/B"}), "musicxml", tmp_path)
    assert [each.offset for each in music21_symbols(path)] == [0, Fraction(4, 3)]
    with pytest.warns(segcrf.SegcrfWarning, match="0 of the 2"):
        again = written(analysis_with(path, {0: "C", 4 / 3: "G/B"}), "musicxml", tmp_path, "again")
    assert again.read_bytes() == path.read_bytes()


def test_the_top_part_may_be_empty_or_lack_a_bar(tmp_path):
    text = musicxml({1: attributes(), 3: ""}, [TUNE] * 3).replace('"3"></measure>', '"3"/>')
    chords = {start: ("C", "G/B")[start // 2 % 2] for start in range(0, 12, 2)}
    path = written(analysis_with(saved(tmp_path, "in.xml", text), chords), "musicxml", tmp_path)
    assert labels_in(path) == chords
    assert [part.count("<harmony") for part in path.read_text().split("<part ")] == [0, 4, 2]


def test_symbols_over_a_transposing_part_are_at_its_written_pitch(tmp_path):
    clarinet = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    top = attributes(more=clarinet) + note("D5", 2) + note("E5", 2)
    source = saved(tmp_path, "in.xml", musicxml([top], [TUNE]))
    path = written(analysis_with(source, CHORDS), "musicxml", tmp_path)
    assert [each.figure for each in music21_symbols(path)] == ["D", "A7/C#"]
    assert labels_in(path) == CHORDS


def test_a_timewise_score_stays_timewise(tmp_path):
    text = (
        '<score-timewise><part-list><score-part id="P1"/></part-list>'
        f'<measure number="1"><part id="P1">{TUNE}</part></measure></score-timewise>'
    )
    path = written(analysis_with(saved(tmp_path, "in.xml", text), CHORDS), "musicxml", tmp_path)
    assert labels_in(path) == CHORDS
    assert without_symbols(path.read_text()) == text


def test_symbols_are_kept_unless_replaced_and_numerals_always(tmp_path):
    source = saved(tmp_path, "in.xml", musicxml([TUNE], [OWN + TUNE], [NUMERAL + TUNE]))
    analysis = analysis_with(source, CHORDS)
    with pytest.warns(segcrf.SegcrfWarning, match="kept, and 1 of the 2"):
        kept = written(analysis, "musicxml", tmp_path).read_text()
    replaced = written(analysis, "musicxml", tmp_path, replace=True).read_text()
    assert (kept.count("<harmony"), without_symbols(kept)) == (3, source.read_text())
    assert replaced.count("<harmony") == 3
    assert without_symbols(replaced) == source.read_text().replace(OWN, "")


def test_replacing_our_own_symbols_gives_the_same_file(tmp_path):
    first = written(segcrf.analyze(EXAMPLE), "musicxml", tmp_path)
    second = written(segcrf.analyze(first), "musicxml", tmp_path, "again", replace=True)
    assert second.read_bytes() == first.read_bytes()


def test_an_archive_keeps_its_other_members(tmp_path):
    source = saved(tmp_path, "in.mxl", mxl(musicxml([TUNE])))
    analysis = analysis_with(source, CHORDS)
    path = written(analysis, "mxl", tmp_path)
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(path) as after:
        assert after.namelist() == before.namelist()
        assert [n for n in after.namelist() if after.read(n) != before.read(n)] == ["a/b.xml"]
        assert after.read("a/b.xml") == written(analysis, "musicxml", tmp_path).read_bytes()
    assert labels_in(path) == CHORDS


def test_a_damaged_member_is_named_as_the_cause(tmp_path):
    data = bytearray(zipped({"cover.png": "picture" * 9, "score.xml": musicxml([TUNE])}))
    data[41] ^= 0xFF  # in the first member's compressed bytes
    analysis = analysis_with(saved(tmp_path, "in.mxl", bytes(data)), CHORDS)
    with pytest.raises(segcrf.ReadError, match="damaged file beside its score"):
        written(analysis, "mxl", tmp_path)


def test_a_plain_score_is_packed_for_other_programs(tmp_path):
    path = written(analysis_with(EXAMPLE, CHORDS), "mxl", tmp_path)
    assert len(music21_symbols(path)) == len(engraved_symbols(path)) == 2
    assert path.read_bytes()[30:].startswith(b"mimetypeapplication/vnd.recordare.musicxml")


def test_chosen_parts_are_written_into_the_whole_score(tmp_path):
    text = musicxml([attributes() + note("G4", 4)], [TUNE])
    analysis = analysis_with(saved(tmp_path, "in.xml", text), CHORDS, parts=2)
    assert without_symbols(written(analysis, "musicxml", tmp_path).read_text()) == text


@pytest.mark.parametrize(
    ("later", "cause"), [(musicxml([TUNE, TUNE]), "has changed"), (None, "cannot be read again")]
)
def test_a_source_that_is_no_longer_the_same_gets_a_new_score(tmp_path, later, cause):
    source = saved(tmp_path, "in.xml", musicxml([TUNE]))
    analysis = analysis_with(source, CHORDS)
    source.write_text(later) if later else source.unlink()
    with pytest.warns(segcrf.SegcrfWarning, match=cause):
        path = written(analysis, "musicxml", tmp_path)
    assert notes_of(segcrf.read(path)) == notes_of(analysis.piece)
    assert labels_in(path) == CHORDS


def test_music21_reads_the_tones_of_every_sort_of_chord(tmp_path):
    chords = progression(random.Random(3), 72)
    chords |= {18 + n / 4: segcrf.Chord("Ab", k, None, d).harte for n, (k, d) in enumerate(SHAPES)}
    analysis = analysis_with(EXAMPLE, chords)
    path = written(analysis, "musicxml", tmp_path)
    assert [(set(each.pitchClasses), each.bass().pitchClass) for each in music21_symbols(path)] == [
        sound_of(segment.chord) for segment in analysis
    ]
    assert labels_in(path) == symbols(analysis)


def test_extended_chords_are_printed_under_their_names(tmp_path):
    chords = {0: "D:min7(9)", 1: "G:7(b9)", 2: "C:maj6(9)/3", 3: "F/G"}
    analysis = analysis_with(saved(tmp_path, "in.xml", musicxml([TUNE])), chords)
    path = written(analysis, "musicxml", tmp_path)
    assert re.findall(r'text="(.*?)".*?>(.*?)<', path.read_text()) == [
        *(("m9", "minor-ninth"), ("7", "dominant"), ("6/9", "major-sixth"), ("", "major"))
    ]
    assert [text for _, _, text in engraved_symbols(path)][:2] == ["Dm9", "G7(♭9)"]


@pytest.mark.parametrize("replace", [False, True])
def test_free_text_neither_blocks_a_symbol_nor_gives_way(tmp_path, replace):
    free = '<harmony><root><root-step text="">C</root-step></root><kind text="V7">none</kind>'
    source = saved(tmp_path, "in.xml", musicxml([f"{free}</harmony>{TUNE}"]))
    text = written(analysis_with(source, CHORDS), "musicxml", tmp_path, replace=replace).read_text()
    assert (text.count("<harmony"), without_symbols(text)) == (3, source.read_text())
