import gzip
from types import SimpleNamespace

import pytest
from support.annotated import chords_of, write
from support.dcml import keys_of, table
from support.music import block_chords
from support.scores import measures_of, notes_of

import segcrf
from segcrf import AnnotatedPiece, Annotation, parse_chord
from segcrf._learning.corpora import openewld, performances, pop909, tables, tavern, when_in_rome
from segcrf._learning.corpora.facts import DCML_TABLES, OPEN_TABLES
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.corpora.misfits import without_misfits
from segcrf._learning.corpora.works import work_of


@pytest.fixture
def folder(tmp_path):
    notes = table(
        "onset duration pitch fifths staff",
        *("0 1/3 48 0 4", "1 3 49 -5 4", "1 3 71 5 1", "4 3 48 0 4"),
    )
    write(tmp_path / "a.b.notes.tsv.gz", gzip.compress(notes.encode()))
    write(tmp_path / "a.b.bars.tsv", table("start number meter", "0 0 3/4", "1 1 3/4", "4 2 3/4"))
    harmony = "0 1 C:minor i C:min", "1 4 C:minor Ger6/iv X", "4 7 F:minor V C:maj"
    write(tmp_path / "a.b.harmony.tsv", table("start end key numeral chord", *harmony))
    return tmp_path


def test_tables_give_notes_measures_chords_and_keys(folder):
    (loaded,) = tables.load(folder, names=["a.b"])
    assert notes_of(loaded.piece) == [(0, 0.3333, 48), (1, 3, 49), (1, 3, 71), (4, 3, 48)]
    assert loaded.piece.notes[["fifths", "part"]].tolist() == [(0, 1), (-5, 1), (5, 0), (0, 1)]
    assert measures_of(loaded.piece) == [(0, 0, "3/4", 2), (1, 1, "3/4", 0), (4, 2, "3/4", 0)]
    assert chords_of(loaded.annotations) == [(0, 1, "Cm"), (4, 7, "C")]
    assert keys_of(loaded) == [(0, 4, "C:minor"), (4, 7, "F:minor")]


def test_an_applied_augmented_sixth_is_recovered_from_its_numeral(folder):
    (loaded,) = tables.load(folder, augmented_sixths=True)
    assert loaded.annotations[1] == (1, 4, segcrf.Chord("Db", "ger6"))


def test_damaged_tables_are_named(folder):
    write(folder / "a.b.notes.tsv.gz", b"not gzip")
    with pytest.raises(segcrf.ReadError, match=r"a\.b: its tables are missing or damaged"):
        tables.load(folder)


@pytest.mark.parametrize(("wrong", "kept"), [(range(10, 11), 30), (range(10, 20), 14)])
def test_a_run_of_misfits_is_unlabelled_with_its_margins_but_one_misfit_stays(wrong, kept):
    piece = block_chords(*["C4 E4 G4"] * 30, quarters=1)
    labels = [Annotation(n, n + 1, parse_chord("F#" if n in wrong else "C")) for n in range(30)]
    assert len(without_misfits(AnnotatedPiece(piece, tuple(labels))).annotations) == kept


def work(path):
    return work_of(SimpleNamespace(piece=SimpleNamespace(name=str(path))))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (
            "schubert_winterreise-da2e281/n05.notes.tsv.gz",
            "train/schubert-winterreise-d-911-05-a.mxl",
        ),
        ("c_schumann_lieder/op13no1_Ich.notes.tsv.gz", "train/schumann-6-lieder-op-13-1-ich.mxl"),
        ("ABC/n01op18-1_04.notes.tsv.gz", "validation/beethoven-op018-no1-4.mxl"),
        ("ABC/n11op95_02.notes.tsv.gz", "validation/beethoven-op095-2.mxl"),
        ("mozart_piano_sonatas/K280-2.notes.tsv.gz", "validation/mozart-k280-2.mxl"),
        ("openewld/avalon.musicxml", "mma-songs/basicrock--avalon.mid"),
    ],
)
def test_a_work_has_one_name_in_every_folder(one, other):
    assert work(one) == work(other) != work("schumann_kinderszenen/n05.notes.tsv.gz")


def test_no_table_holds_a_validation_movement(corpora):
    validation = set(map(work, corpora.glob("when-in-rome/validation/*.mxl")))
    roots = [corpus_root(name, corpora) for name in (*OPEN_TABLES, *DCML_TABLES)]
    works = {work(path) for root in roots for path in root.glob("*.notes.tsv.gz")}
    assert (len(validation), validation & works) == (16, set())


def test_lead_sheets_for_training_are_not_those_that_the_band_plays(corpora):
    played = {path.stem.partition("--")[2] for path in corpora.glob("mma-songs/*.mid")}
    assert played == set(openewld.TEST_SONGS)
    with pytest.raises(segcrf.ArgumentError):
        openewld.load(corpora / "openewld", names=["avalon"])
    (song,) = openewld.load(corpora / "openewld", limit=1)
    assert song.piece.key_signatures["fifths"].tolist() == [-2]


def test_the_corpora_have_their_keys_and_pop909_does_not_show_them(corpora):
    (song,) = pop909.load(corpora / "pop909-cl", names=["004"])
    assert [str(span.key) for span in song.keys] == ["Eb:minor", "Eb:major"]
    assert not len(song.piece.key_signatures)
    assert str(tavern.load(corpora / "tavern", limit=1)[0].keys[0].key) == "C:minor"
    assert (
        str(when_in_rome.load(corpora / "when-in-rome", "train", limit=1)[0].keys[0].key)
        == "E:minor"
    )


@pytest.mark.filterwarnings("ignore::segcrf.SegcrfWarning")
def test_performances_keep_every_track_and_have_keys(corpora):
    (band,) = performances.load(corpora / "mma-songs", names=["softrock--ave-maria"])
    assert len(band.piece.notes) == len(segcrf.read(band.piece.path).notes)
    (sonata,) = performances.load(corpora / "asap-beethoven", limit=1)
    assert [str(span.key) for span in sonata.keys[:2]] == ["F:minor", "Ab:major"]
