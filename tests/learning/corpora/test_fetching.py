"""Fetching, from a server on loopback that stands in for each upstream with made-up files."""

from pathlib import Path

import pytest
from support.annotated import chords_of
from support.scores import attributes, meta, midi, musicxml, mxl, note, played

import segcrf
from segcrf._formats.reading.source import ScoreFile, load_file
from segcrf._learning.corpora import fetching, kostka_payne, upstream, when_in_rome
from segcrf._learning.corpora.facts import CORPORA
from segcrf._learning.corpora.locate import cached_root, corpus_root
from segcrf._learning.corpora.manifest import MANIFESTS
from segcrf._learning.corpora.upstream import joint_sha256, sha256

pytestmark = pytest.mark.usefixtures("mirror")


@pytest.fixture
def two_chorales(mirror, manifest):
    rows = [("a.xml", 1, sha256(b"first")), ("b.xml", 2, sha256(b"second"))]
    manifest("bach", ("file", "fold", "sha256"), *rows)
    mirror.add("bach", "bach/a.xml", b"first")
    mirror.add("bach", "bach/b.xml", b"second")


def files_in(folder):
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def refusal(name):
    """Return why fetching failed, having checked that it left no corpus, nor half of one."""
    with pytest.raises(segcrf.ReadError) as caught:
        corpus_root(name, None, progress=False)
    assert all(path.name.endswith("-downloads") for path in cached_root(name).parent.iterdir())
    return str(caught.value)


def test_a_corpus_is_fetched_once(mirror, two_chorales, command):
    assert "not fetched" in command("datasets", "bach").out
    fetched = command("datasets", "--fetch", "bach")
    root = corpus_root("bach", None)
    assert (fetched.status, fetched.out, len(mirror.requests)) == (0, f"{root}\n", 2)
    assert files_in(root.parent) == [f"{root.name}/{n}" for n in ("a.xml", "b.xml", "folds.tsv")]
    assert (root / "folds.tsv").read_text() == "file\tfold\na.xml\t1\nb.xml\t2\n"
    assert str(root) in command("datasets", "bach").out


def test_a_wrong_checksum(mirror, two_chorales):
    mirror.add("bach", "bach/b.xml", b"changed")
    assert refusal("bach").endswith("b.xml: does not match its checksum")


def test_an_interrupted_download_is_refused_or_tried_again(mirror, two_chorales, monkeypatch):
    mirror.n_cuts = 1
    assert "a.xml: cannot be downloaded" in refusal("bach")
    mirror.n_cuts = 1
    monkeypatch.setattr(upstream, "RETRIES", 1)
    assert (corpus_root("bach", None) / "a.xml").read_bytes() == b"first"


def test_a_fetch_goes_on_from_where_it_failed(mirror, two_chorales):
    (second,) = (address for address in mirror.files if address.endswith("b.xml"))
    content = mirror.files.pop(second)
    assert refusal("bach").endswith("fetch again to go on from here")
    mirror.files[second], mirror.requests = content, []
    root = corpus_root("bach", None)
    assert mirror.requests == [second]
    assert list(root.parent.iterdir()) == [root]


def test_every_download_is_announced_with_its_source_and_terms(mirror, two_chorales, capsys):
    corpus_root("bach", None, progress=False)
    told = capsys.readouterr().err
    assert f"downloading bach from http://127.0.0.1:{mirror.server_port}/" in told
    assert CORPORA["bach"].credit in told
    corpus_root("bach", None)
    assert capsys.readouterr().err == ""


def test_every_corpus_has_a_recipe_and_whole_commits():
    assert fetching.RECIPES.keys() == CORPORA.keys()
    sources = [source for c in CORPORA.values() for source in (c.source, c.scores) if source]
    assert {len(source.commit) for source in sources} == {40}


def test_ctrl_c_leaves_only_the_downloads(two_chorales, monkeypatch, command):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(fetching, "tsv", stop)
    assert command("datasets", "--fetch", "bach").status == 130
    assert [path.name for path in cached_root("bach").parent.iterdir()] == [
        ".bach-ecad6f7-downloads"
    ]


def test_one_failure_does_not_stop_the_others(two_chorales, command):
    outcome = command("datasets", "--fetch", "tavern", "bach")
    assert (outcome.status, outcome.out) == (1, f"{cached_root('bach')}\n")
    assert "the server answered 404" in outcome.err


def test_an_archive_is_checked_by_its_content(mirror, monkeypatch):
    phrases = {"Mozart/K1/Joined/M1_a.krn": b"one", "Mozart/K1/Joined/M1_b.krn": b"two"}
    monkeypatch.setitem(fetching.JOINT_CHECKSUMS, "tavern", joint_sha256(phrases))
    address = mirror.add_archive("tavern", {**phrases, "Mozart/K1/Joined/M1_b.krn": b"too"})
    assert "the set of 2 files at commit 7cc65dc5 is not what was pinned" in refusal("tavern")
    mirror.files[address] = b"<html>Please sign in</html>"
    assert "damaged archive" in refusal("tavern")
    mirror.add_archive("tavern", {**phrases, "LICENSE": b"terms", "Mozart/K1/Krn/a.krn": b""})
    assert files_in(corpus_root("tavern", None)) == ["LICENSE", *phrases]


def test_pop909_takes_the_processed_songs_that_have_a_checksum(mirror, monkeypatch):
    monkeypatch.setitem(fetching.JOINT_CHECKSUMS, "pop909-cl", joint_sha256({"043 .mid": b"song"}))
    paths = ("POP909_processed/043 .mid", "POP909_processed/001.mid", "POP909_raw/002.mid")
    mirror.add_archive("pop909-cl", dict.fromkeys(paths, b"song"))
    assert files_in(corpus_root("pop909-cl", None)) == ["043 .mid", "test-ids.txt"]


def test_kostka_payne_gets_its_table_from_the_lyrics(mirror, manifest):
    lyrics = [meta(0, 5, b"C_maj_0 "), meta(480, 5, b"G_dom7_1 ")]
    excerpt = midi([*lyrics, *played((0, 480, 60), (480, 1440, 59))])
    manifest("kostka-payne", ("file", "sha256"), ("ex1a.mid", sha256(excerpt)))
    mirror.add_archive("kostka-payne", {"tries/ex1a.mid": b"other"})
    assert "ex1a.mid at commit" in refusal("kostka-payne")
    mirror.add_archive("kostka-payne", {"answers/ex1a.mid": excerpt, "tries/ex1a.mid": b"other"})
    (loaded,) = kostka_payne.load(corpus_root("kostka-payne", None))
    assert chords_of(loaded.annotations) == [(0, 1, "C"), (1, 3, "G7/B")]


def test_when_in_rome_gets_its_labs_from_the_analyses(mirror, manifest):
    def score(pitch, more=""):
        return mxl(musicxml([attributes() + more + note(pitch, 4)]))

    analysis, folder = b"m1 C: I[no3][add4] b2 Ger65 b3 V9\n", "Songs/Jaëll,_M/1 (a)"
    notes = fetching.notes_checksum(ScoreFile("", Path(), "musicxml", score("C4")))
    header = ("piece", "split", "folder", "analysis_sha256", "notes_sha256")
    manifest("when-in-rome", header, ("song", "train", folder, sha256(analysis), notes))
    mirror.add("when-in-rome", f"Corpus/{folder}/analysis.txt", analysis)
    mirror.add("when-in-rome", f"Corpus/{folder}/score.mxl", score("D4"))
    assert "score.mxl at commit" in refusal("when-in-rome")
    mirror.add("when-in-rome", f"Corpus/{folder}/score.mxl", score("C4", "<harmony/>"))
    (loaded,) = when_in_rome.load(corpus_root("when-in-rome", None), "train")
    assert chords_of(loaded.annotations) == [(0, 1, "C"), (2, 4, "G7")]


def test_a_given_folder_is_used_and_nothing_fetched(mirror, tmp_path):
    (tmp_path / "bach").mkdir()
    assert corpus_root("bach", tmp_path) == tmp_path / "bach"
    with pytest.raises(segcrf.ReadError, match="tavern: no such folder"):
        corpus_root("tavern", tmp_path)
    assert mirror.requests == []


def test_a_cache_that_cannot_be_written(tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(segcrf.ReadError, match="set SEGCRF_CACHE"):
        corpus_root("bach", None)


def test_the_list_gives_credit_and_licence(command):
    listed = " ".join(command("datasets").out.split())
    assert all(c.credit in listed and c.licence in listed for c in CORPORA.values())
    assert command("datasets", "dcml").out.count("github.com/DCMLab/") == 31
    assert command("datasets", "rock").status == 2


def test_the_checksums_are_those_of_the_corpora(corpora):
    def rows(name):
        text = (MANIFESTS / f"{name}.tsv").read_text(encoding="utf-8")
        return [line.split("\t") for line in text.splitlines()[1:]]

    for name, count in (("bach", 60), ("kostka-payne", 46)):
        assert (
            sum(sha256((corpora / name / r[0]).read_bytes()) == r[-1] for r in rows(name)) == count
        )
    for name, pattern in (("tavern", "*.krn"), ("pop909-cl", "*.mid")):
        root = corpora / name
        files = {
            path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob(pattern)
        }
        assert joint_sha256(files) == fetching.JOINT_CHECKSUMS[name]
    for piece, split, _, analysis, notes in rows("when-in-rome")[::40]:
        folder = corpora / "when-in-rome" / split
        assert sha256((folder / f"{piece}.rntxt").read_bytes()) == analysis
        assert fetching.notes_checksum(load_file(folder / f"{piece}.mxl")) == notes
