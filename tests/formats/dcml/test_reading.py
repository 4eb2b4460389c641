import numpy as np
import pytest
from support import dcml
from support.analyses import analysis_with, symbols, written
from support.annotated import chords_of, write
from support.music import block_chords
from support.scores import measures_of, notes_of

import segcrf
from segcrf._formats.dcml.chords import parse_dcml_chord
from segcrf._learning.corpora import tables
from segcrf._music.chords.scales import Scale


@pytest.mark.parametrize(
    ("is_minor", "label", "harte"),
    [
        (False, "ii65", "D:min7/b3"),
        (False, "IVM2", "F:maj7/7"),
        (False, "vii%43/V", "F#:hdim7/b5"),
        (False, "#viio/V", "F#:dim"),
        (False, "V7/iv/bVI", "Ab:7"),
        (False, "V7(b5)", "G:7(*5,b5)"),
        (False, "I(+6)", "C:maj6"),
        (False, "I(-3)", "C:5"),
        (False, "V7(94)", "G:7"),
        (False, "V(b64)", "C:min/5"),
        (False, "I(64)", "C:maj"),
        (True, "VII", "Bb:maj"),
        (True, "#viio7", "B:dim7"),
        (True, "V(53)", "G:maj"),
        (True, "V(964)", "C:min/5"),
        (True, "III+6", "Eb:aug/3"),
        (True, "Ger6", "Ab:(1,3,5,#6)"),
        (True, "Ger7", "Ab:(1,3,5,#6)/#6"),
        (True, "Fr43/iv", "Db:(1,3,#4,#6)"),
    ],
)
def test_a_chord_in_c(is_minor, label, harte):
    assert parse_dcml_chord(label, Scale(0, is_minor)).harte == harte


def test_a_corpus_is_read_with_ties_upbeat_signature_and_keys(tmp_path):
    dcml.write_corpus(tmp_path)
    (found,) = segcrf.read_annotated_folder(tmp_path)
    notes = [(0, 1, 50), (0, 1, 66), (1, 2, 55), (1, 4, 71), (3, 1, 51), (4, 1, 52)]
    assert notes_of(found.piece) == notes
    assert measures_of(found.piece) == [(0, 0, "2/4", 1), (1, 1, "2/4", 0), (3, 2, "2/4", 0)]
    assert found.piece.key_signatures["fifths"].tolist() == [1]
    assert (chords_of(found.annotations), dcml.keys_of(found)) == (dcml.CHORDS, dcml.KEYS)


@pytest.mark.parametrize("pattern", ["{0}/air.tsv", "air.{0}.tsv"])
def test_older_and_flat_layouts_as_a_spreadsheet_saves_them(tmp_path, pattern):
    for kind, text in dcml.TABLES.items():
        write(tmp_path / pattern.format(kind), "\ufeff" + text.replace("\n", "\r\n"))
    (found,) = segcrf.read_annotated_folder(tmp_path)
    assert chords_of(found.annotations) == dcml.CHORDS


def test_harmonies_are_placed_by_quarters_on_a_piece_with_other_measures(tmp_path):
    piece = block_chords("D4 F#4", "G4 B4", "G4 B4", "D#4 B4", "E4 G4", quarters=1)
    path = write(tmp_path / "air.tsv", dcml.HARMONIES)
    assert chords_of(segcrf.read_labels(path, piece)) == dcml.CHORDS


def test_an_unreadable_chord_costs_only_its_stretch(tmp_path):
    path = dcml.write_corpus(tmp_path, harmonies=dcml.HARMONIES.replace("V6", "W6"))
    with pytest.warns(segcrf.SegcrfWarning, match="line 5: 'W6'"):
        found = segcrf.read_annotated(path)
    assert chords_of(found.annotations) == [*dcml.CHORDS[:2], dcml.CHORDS[3]]


@pytest.mark.parametrize(
    ("kind", "old", "new", "cause"),
    [
        ("notes", "\t50\t", "\t500\t", "line 2: midi cannot be '500'"),
        ("notes", "1/2", "1/0", "line 5: duration cannot be '1/0'"),
        ("notes", "3\t1/4\t2", "9\t1/4\t2", "line 9: the measures have no such mc"),
        ("notes", "tpc", "name", "has no column tpc"),
        ("measures", "3\t2\t1", "2\t2\t1", "mc 2 stands twice"),
        ("measures", "1/4", "999999999999", "longer than the limit"),
        ("harmonies", "vi\tV6", "ix\tV6", "line 5: localkey cannot be 'ix'"),
    ],
)
def test_a_damaged_table_is_explained(tmp_path, kind, old, new, cause):
    path = dcml.write_corpus(tmp_path, **{kind: dcml.TABLES[kind].replace(old, new)})
    with pytest.raises(segcrf.ReadError, match=cause):
        segcrf.read_annotated(path)


def test_notes_without_measures(tmp_path):
    write(tmp_path / "air.harmonies.tsv", dcml.HARMONIES)
    with pytest.raises(segcrf.ReadError, match="has no table of measures"):
        segcrf.read_annotated(write(tmp_path / "air.notes.tsv", dcml.NOTES))


def test_what_segcrf_writes_comes_back(tmp_path):
    names = "C Gsus4 Dsus2 G7sus4 N C6 Dm9 G7b9/B E5 Am7/G F#dim7 Bb C".split()  # noqa: SIM905
    piece = block_chords(*["C4 E4 G4"] * len(names), quarters=4)
    analysis = analysis_with(piece, {4 * n: name for n, name in enumerate(names)}, {0: "C:major"})
    assert symbols(segcrf.read_labels(written(analysis, "dcml", tmp_path), piece)) == symbols(
        analysis
    )


def test_a_real_corpus_agrees_with_an_independent_conversion(corpora):
    found = segcrf.read_annotated_folder(corpora / "tables" / "dcml-upstream-sample")
    given = tables.load(corpora / "tables" / "dcml" / "schumann_kinderszenen")
    for one, other in zip(found, given, strict=True):
        assert np.array_equal(one.piece.notes, other.piece.notes)
        assert one.keys == other.keys
    assert segcrf.evaluate(found, given).scores("classical")["classical_root"] == pytest.approx(100)
