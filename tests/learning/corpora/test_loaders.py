import pytest
from support.annotated import chords_of

import segcrf
from segcrf._formats.annotated_folder import read_annotated_folder
from segcrf._formats.labels.evidence import share_in_chords
from segcrf._learning.corpora import kostka_payne, pop909, tavern, when_in_rome
from segcrf._learning.corpora.selection import name_of
from segcrf._music.chords.kinds import AUGMENTED_SIXTHS
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import build_vocabulary


def fit(annotated):
    return share_in_chords(annotated.piece, annotated.annotations)


def test_tavern_splits_and_annotators(corpora):
    root = corpora / "tavern"
    (train,), (test,) = (tavern.load(root, split, limit=1) for split in ("train", "test"))
    assert (tavern.set_of(train), tavern.set_of(test)) == ("B070", "B063")
    assert name_of(tavern.load(root, annotator="b", limit=1)[0]).endswith("_b")
    for split, name in (("train", name_of(test)), ("test", "B066_12_05d_a")):
        with pytest.raises(segcrf.ArgumentError, match="no usable piece"):
            tavern.load(root, split, names=[name])


def test_tavern_phrases_with_odd_keys_and_numerals_fit(corpora):
    names = ["M354_08_01a_a", "M398_04_02b_a"]
    assert min(map(fit, tavern.load(corpora / "tavern", names=names))) > 0.7


def test_kostka_payne_has_the_papers_excerpts_and_labels(corpora):
    root, vocabulary = corpora / "kostka-payne", build_vocabulary("triads,augmented-sixths")
    excerpts = kostka_payne.load(root)
    labels = {label_of(a.chord, vocabulary) for each in excerpts for a in each.annotations}
    assert (len(excerpts), len(labels), None in labels) == (46, 76, False)
    assert len(kostka_payne.load(root, augmented_sixths=False)) == 36
    assert [name_of(each) for each in excerpts if fit(each) < 0.8] == ["ex14a"]
    assert fit(kostka_payne.load(root, names=["ex14a"], retime_ex14a=True)[0]) > 0.95
    assert [e.annotations for e in read_annotated_folder(root)] == [e.annotations for e in excerpts]


def test_pop909_keeps_test_songs_and_chord_tracks_apart(corpora):
    root = corpora / "pop909-cl"
    assert list(pop909.TEST_SONGS) == (root / "test-ids.txt").read_text().split()
    for song in pop909.load(root, "train", names=["002", "043"]):
        assert song.piece.part_names == ("piano",)
        assert fit(song) > 0.8
    for name in ("007", "367", "620", "658"):
        with pytest.raises(segcrf.ArgumentError, match="no usable piece"):
            pop909.load(root, "train", names=[name])


def test_bachis_reference_leaves_nothing_unlabelled(tmp_path):
    (tmp_path / "a.krn").write_text("**kern\n1c\n1c\n*-\n")
    (tmp_path / "a.lab").write_text("1 2 Gsus4\n3 4 C5\n4 5 E+\n")
    song = segcrf.read_annotated(tmp_path / "a.krn", time="quarters")
    assert [(start, name) for start, _, name in chords_of(pop909.bachi_reference(song))] == [
        *[(0, "N"), (1, "Csus2/G"), (2, "N"), (3, "N"), (4, "Caug/E")]
    ]
    assert pop909.bachi_reference(song)[-1].end_quarter == 8


def test_when_in_rome_gains_augmented_sixths_only_where_it_was_unlabelled(corpora):
    root, names = corpora / "when-in-rome", ["mozart-k280-2"]
    (plain,) = when_in_rome.load(root, "validation", names=names)
    (full,) = when_in_rome.load(root, "validation", names=names, augmented_sixths=True)
    added = set(full.annotations) - set(plain.annotations)
    assert set(plain.annotations) < set(full.annotations)
    assert {annotation.chord.quality for annotation in added} <= set(AUGMENTED_SIXTHS)
    times = [time for annotation in full.annotations for time in annotation[:2]]
    assert times == sorted(times)


def test_a_wrong_folder_is_named(tmp_path):
    with pytest.raises(segcrf.ReadError, match="is not the tavern corpus"):
        tavern.load(tmp_path)
