"""The keys of a reference, wherever they are written."""

import pytest
from support.annotated import cadence_rows, lab, write
from support.scores import kern

import segcrf
from segcrf import SegcrfWarning

pytestmark = pytest.mark.filterwarnings("error")

KEYS = [(0, 8, "C:major"), (8, 16, "A:minor")]


def keys_of(path, **options):
    keys = segcrf.read_annotated(path, parser="direct", **options).keys
    return [(start, end, str(key)) for start, end, key in keys]


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        (".rntxt", "m1 C: I\nm3 a: iv\n"),
        (".csv", "start,end,chord,key\n0,2,C,C:major\n2,8,F,C\n8,16,Dm,A minor\n"),
        (".csv", "measure,beat,key,numeral\n1,1,C,I\n1,3,,IV\n3,1,a,iv\n"),
        (".lab", "start chord key\n0 C C:maj\n8 Dm Am\n"),
    ],
)
def test_keys_in_a_file_of_labels(score, suffix, content):
    write(score.with_suffix(suffix), content)
    assert keys_of(score, time="quarters") == KEYS


def test_a_gap_ends_a_key_and_a_bad_key_costs_no_chord(score):
    write(score.with_suffix(".csv"), "start,end,chord,key\n0,2,C,C\n4,6,G7,\n6,8,Am,H\n")
    with pytest.warns(SegcrfWarning, match="line 4: 'H' is not a key"):
        annotated = segcrf.read_annotated(score, time="quarters")
    assert (len(annotated.annotations), [key[:2] for key in annotated.keys]) == (3, [(0, 2)])


@pytest.mark.parametrize("keys", ["0 4 C:major\n4 8 A:minor\n", "0 C\n4 a\n"])
def test_a_file_of_keys_has_the_unit_of_the_chords(score, keys):
    write(score.with_suffix(".lab"), lab(cadence_rows(0.5)))
    write(score.with_suffix(".keys.lab"), keys)
    with pytest.warns(SegcrfWarning, match="times are read as seconds") as caught:
        assert keys_of(score) == KEYS
    assert len(caught) == 1


def test_a_bad_file_of_keys_costs_no_chord(score):
    write(score.with_suffix(".lab"), lab(cadence_rows()))
    write(score.with_suffix(".keys.lab"), "unknown\n")
    with pytest.warns(SegcrfWarning, match="the keys are left out"):
        assert keys_of(score, time="quarters") == []


def test_keys_of_a_harm_spine(tmp_path):
    music = kern("**kern | **harm", "* | *C:", "0C | I", "* | *a:", "0A | i")
    assert keys_of(write(tmp_path / "a.krn", music)) == KEYS
