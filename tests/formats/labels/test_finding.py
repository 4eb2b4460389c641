import pytest
from support import dcml
from support.annotated import CADENCE, cadence_rows, chords_of, lab, write
from support.scores import kern

import segcrf
from segcrf import ReadError, SegcrfWarning
from segcrf._formats.annotated_folder import read_annotated_folder

pytestmark = pytest.mark.filterwarnings("error")

WITH_CHORDS = kern("**kern | **mxhm", "4c | C major")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("cadence.lab", "0 16 C\n"),
        ("cadence.CSV", "0,16,C\n"),
        ("cadence.rntxt", "m1 C: I\n"),
        ("chords.tsv", "piece\tstart\tlabel\nother\t0\tD\ncadence\t0\tC\n"),
    ],
)
def test_labels_are_found_beside_the_score(score, name, content):
    write(score.with_name(name), content)
    assert chords_of(segcrf.read_annotated(score, time="quarters").annotations) == [(0, 16, "C")]


def test_given_labels_go_before_those_beside_and_those_before_the_score(tmp_path):
    score = write(tmp_path / "a.krn", WITH_CHORDS)
    write(tmp_path / "a.lab", "0 1 Am\n")
    given = write(tmp_path / "other.txt", "0 1 F\n")
    with pytest.warns(SegcrfWarning, match=r"its own chords are passed over for those of .*a\.lab"):
        assert segcrf.read_annotated(score, time="quarters").annotations[0].chord.symbol == "Am"
    assert segcrf.read_annotated(score, given, time="quarters").annotations[0].chord.symbol == "F"


def test_chords_that_do_not_fit_are_questioned(score):
    write(score.with_suffix(".lab"), lab((a, b, "F#") for a, b, _ in cadence_rows()))
    with pytest.warns(SegcrfWarning, match="only 8% of what sounds belongs to its chords"):
        assert len(segcrf.read_annotated(score, time="quarters").annotations) == 8


def test_a_piece_without_chords_is_refused(score):
    write(score.with_name("chords.tsv"), "piece\tstart\tlabel\nother\t0\tD\n")
    with pytest.raises(ReadError, match=r"cadence\.krn: holds no chords"):
        segcrf.read_annotated(score)
    write(score.with_suffix(".lab"), "0 16 X\n")
    with pytest.raises(ReadError, match=r"cadence\.lab: gives no chord"):
        segcrf.read_annotated(score)


def test_folders_are_read_in_depth_and_each_file_once(tmp_path):
    for name in ("b.krn", "a.KRN", "deep/er/c.krn", ".hidden/d.krn", "._e.krn", "f.txt"):
        write(tmp_path / name, WITH_CHORDS)
    pieces = read_annotated_folder([tmp_path, tmp_path / "deep" / ".." / "b.krn"])
    assert [each.piece.path.name for each in pieces] == ["a.KRN", "b.krn", "c.krn"]


def test_a_folder_gives_one_warning_of_each_kind(tmp_path):
    for name in "abcde":
        write(tmp_path / f"{name}.krn", CADENCE)
    for name in "abc":
        write(tmp_path / f"{name}.lab", lab(cadence_rows(0.5)))
    with pytest.warns(SegcrfWarning) as caught:
        assert len(read_annotated_folder(tmp_path)) == 3
    units, unlabelled = (str(warning.message) for warning in caught)
    assert "a.lab and 2 more: times are read as seconds" in units
    assert unlabelled.endswith("d.krn: has no chords and is left out, like 1 more")


def test_a_damaged_file_is_raised_or_handed_over(tmp_path):
    write(tmp_path / "a.krn", WITH_CHORDS)
    write(tmp_path / "b.mid", "MThd")
    with pytest.raises(ReadError, match=r"b\.mid"):
        read_annotated_folder(tmp_path)
    errors = []
    assert len(read_annotated_folder([tmp_path, "missing.krn"], on_error=errors.append)) == 1
    assert len(errors) == 2


def test_a_folder_without_annotated_pieces_is_refused(score):
    with pytest.raises(ReadError, match="no score with chords"):
        read_annotated_folder(score.parent)


def test_a_dcml_corpus_is_read_as_it_is_published(tmp_path):
    dcml.write_corpus(tmp_path)
    write(tmp_path / "notes" / "other.notes.tsv", dcml.NOTES)
    with pytest.warns(SegcrfWarning, match=r"other\.notes\.tsv: has no chords"):
        (annotated,) = read_annotated_folder(tmp_path)
    assert (chords_of(annotated.annotations), dcml.keys_of(annotated)) == (dcml.CHORDS, dcml.KEYS)


def test_the_choice_among_several_files_is_named_once_for_a_folder(tmp_path):
    for name in "ab":
        write(tmp_path / f"{name}.krn", CADENCE)
        write(tmp_path / f"{name}.lab", lab(cadence_rows()))
        write(tmp_path / f"{name}.rntxt", "m1 C: I\n")
    with pytest.warns(SegcrfWarning) as caught:
        read_annotated_folder(tmp_path, time="quarters")
    (message,) = (str(warning.message) for warning in caught)
    assert message.endswith("a.lab, not a.rntxt; likewise for 1 more score")
