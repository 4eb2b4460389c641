"""The recipes that convert, from made-up upstream files to what the loaders return."""

import numpy as np
import pytest
from support import dcml
from support.annotated import chords_of
from support.scores import attributes, musicxml, mxl, note, notes_of

import segcrf
from segcrf._learning.corpora import openewld, tables
from segcrf._learning.corpora.alignment import aligned_analysis
from segcrf._learning.corpora.facts import DCML_TABLES, OPEN_TABLES
from segcrf._learning.corpora.locate import corpus_root
from segcrf._learning.corpora.manifest import manifest_rows
from segcrf._learning.corpora.selection import name_of, set_of

pytestmark = pytest.mark.usefixtures("mirror")

VOICINGS = {
    "I": "C3 E4 G4",
    "ii": "D3 F4 A4",
    "V7": "G3 B3 D4 F4",
    "vi": "A3 C4 E4",
    "Ger65": "Ab3 C4 Eb4 F#4",
}
ROMANTEXT_HEADER = ("piece", "analysis", "score", "movement", "n_notes")


def block(numeral, quarters=4):
    first, *others = VOICINGS[numeral].split()
    return note(first, quarters) + "".join(note(n, quarters, before="<chord/>") for n in others)


def score(numerals, numbers=None):
    bars = [block(numeral) for numeral in numerals.split()]
    bars[0] = attributes() + bars[0]
    # A dict cannot hold a number twice, so repeated ones differ in their spaces.
    labels = (f"{number}{' ' * n}" for n, number in enumerate(numbers or range(1, len(bars) + 1)))
    return musicxml(dict(zip(labels, bars, strict=True)))


def romantext(numerals):
    return "m1 C: " + "\n".join(
        f"m{n} {numeral}" if n > 1 else numeral for n, numeral in enumerate(numerals.split(), 1)
    )


def serve_dcml(mirror, name):
    for kind, text in dcml.TABLES.items():
        mirror.add("dcml/corelli", f"{kind}/{name}.{kind}.tsv", text)
    mirror.add("dcml/corelli", "metadata.tsv", "piece\n")


def test_a_dcml_corpus_becomes_tables(mirror, manifest):
    rows = ("corelli", "l'air 1.a", 6), ("ABC", "other", 9)
    manifest("dcml", ("corpus", "piece", "n_notes"), *rows)
    serve_dcml(mirror, "l'air 1.a")
    octave_line = dcml.table("chord_id Ottava:8va", "1 1")
    mirror.add("dcml/corelli", "chords/l'air 1.a.chords.tsv", octave_line)
    (loaded,) = tables.load(corpus_root("dcml/corelli", None))
    assert (set_of(loaded), name_of(loaded)) == ("corelli", "l_air_1.a")
    assert (chords_of(loaded.annotations), dcml.keys_of(loaded)) == (dcml.CHORDS, dcml.KEYS)
    assert notes_of(loaded.piece)[:4] == [(0, 1, 50), (0, 1, 78), (1, 2, 55), (1, 4, 71)]
    assert loaded.piece.measures["missing_ticks"].tolist() == [1, 0, 0]


def test_a_few_wrong_pieces_are_left_out_and_many_are_an_error(mirror, manifest):
    for n in range(10):
        serve_dcml(mirror, f"n{n}")

    def listing(n_wrong):
        rows = [("corelli", f"n{n}", 60 if n < n_wrong else 6) for n in range(10)]
        manifest("dcml", ("corpus", "piece", "n_notes"), *rows)

    listing(2)
    with pytest.warns(segcrf.SegcrfWarning), pytest.raises(segcrf.ReadError, match="n1 at commit"):
        corpus_root("dcml/corelli", None)
    listing(1)
    with pytest.warns(segcrf.SegcrfWarning, match="n0 is left out"):
        assert len(tables.load(corpus_root("dcml/corelli", None))) == 9


def test_movements_are_cut_from_a_score_in_another_repository(mirror, manifest):
    rows = [("a", "Q/1/a.txt", "scores/q.mxl", 1, 10), ("b", "Q/2/a.txt", "scores/q.mxl", 2, 11)]
    manifest("haydn-op20", ROMANTEXT_HEADER, *rows)
    quartet = mxl(score("I V7 I ii Ger65 V7", [1, 2, 3, 1, 2, 3]))
    mirror.add("haydn-op20", "scores/q.mxl", quartet, is_score=True)
    mirror.add("haydn-op20", "Corpus/Q/1/a.txt", romantext("I V9 I"))
    mirror.add("haydn-op20", "Corpus/Q/2/a.txt", "m1 C: ii\nm2 c: Ger65\nm3 V7")
    root = corpus_root("haydn-op20", None)
    first, second = tables.load(root, augmented_sixths=True)
    assert chords_of(first.annotations) == [(0, 4, "C"), (4, 8, "G7"), (8, 12, "C")]
    assert [a.chord.quality for a in second.annotations] == ["min", "ger6", "7"]
    assert dcml.keys_of(second) == [(0, 4, "C:major"), (4, 12, "C:minor")]
    assert chords_of(tables.load(root)[1].annotations) == [(0, 4, "Dm"), (8, 12, "G7")]


def test_a_score_beside_its_analysis_must_fit_it(mirror, manifest):
    manifest("textbooks", ROMANTEXT_HEADER, ("a", "T/1/analysis.rntxt", "", "", 7))
    mirror.add("textbooks", "Corpus/T/1/score.mxl", mxl(score("V7 I")))
    mirror.add("textbooks", "Corpus/T/1/analysis.rntxt", "m1 F#: I\nm2 I")
    with pytest.raises(segcrf.ReadError, match="a at commit"):
        corpus_root("textbooks", None)
    mirror.add("textbooks", "Corpus/T/1/analysis.rntxt", romantext("V7 I"))
    (loaded,) = tables.load(corpus_root("textbooks", None))
    assert chords_of(loaded.annotations) == [(0, 4, "G7"), (4, 8, "C")]


@pytest.mark.parametrize(
    ("played", "numbers"),
    [
        ("I ii V7 vi ii I V7 I", range(31, 39)),
        ("I ii V7 vi I ii V7 vi ii I V7 I", None),  # a repeat is written out
    ],
)
def test_an_analysis_is_fitted_to_another_edition(tmp_path, played, numbers):
    (tmp_path / "a.musicxml").write_text(score(played, numbers))
    piece = segcrf.read(tmp_path / "a.musicxml")
    found = aligned_analysis(romantext("I ii V7 vi ii I V7 I"), piece)
    symbols = {"I": "C", "ii": "Dm", "V7": "G7", "vi": "Am"}
    assert [a.chord.symbol for a in found.annotations] == [symbols[n] for n in played.split()]
    assert dcml.keys_of(found) == [(0, 4 * len(played.split()), "C:major")]


def test_lead_sheets_are_found_by_title_and_notes(mirror, manifest):
    def sheet(n_bars):
        root = "<root><root-step>C</root-step></root>"
        first = f"{attributes()}<harmony>{root}<kind>major-sixth</kind></harmony>{note('A4', 4)}"
        return mxl(musicxml([first, *[note("E4", 4)] * (n_bars - 1)]))

    manifest("openewld", ("piece", "n_notes"), ("it-s-a-song", 2))
    files = {f"dataset/{n}/It's_a_Song!/It's_a_Song!.mxl": sheet(n) for n in (5, 2)}
    mirror.add_archive("openewld", {**files, "LICENSE": b"terms"})
    (loaded,) = openewld.load(corpus_root("openewld", None))
    assert chords_of(loaded.annotations) == [(0, 8, "C6")]


def test_the_manifests_list_the_pieces_of_the_corpora(corpora):
    for name in (*OPEN_TABLES, *DCML_TABLES):
        found = corpus_root(name, corpora).glob("*.notes.tsv.gz")
        assert len(manifest_rows(name)) == len(list(found))
    songs = sorted(path.stem for path in (corpora / "openewld").glob("*.musicxml"))
    assert [row["piece"] for row in manifest_rows("openewld")] == songs


def test_fetching_a_real_dcml_corpus_gives_its_tables(corpora, mirror):
    name, sample = "dcml/schumann_kinderszenen", corpora / "tables" / "dcml-upstream-sample"
    for path in sample.rglob("*.tsv"):
        mirror.add(name, path.relative_to(sample).as_posix(), path.read_bytes())
    fetched, given = (tables.load(corpus_root(name, folder)) for folder in (None, corpora))
    for one, other in zip(fetched, given, strict=True):
        assert np.array_equal(one.piece.notes, other.piece.notes)
        assert (one.annotations, one.keys) == (other.annotations, other.keys)
