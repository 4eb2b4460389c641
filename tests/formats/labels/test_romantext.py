import pytest
from support.scores import kern

from segcrf import ReadError, SegcrfWarning

pytestmark = pytest.mark.filterwarnings("error")

C, F, G = "2C 2e 2g", "2F 2a 2cc", "2G 2b 2dd"


def test_measures_beats_keys_and_pivots(labels):
    analysis = """Composer: Nobody
Time Signature: 4/4

m1 C: I b3 IV ||
m1var1 I6
Note: a remark
m2 V7 b3 vi a:i
m3 b2.5 iv6 :||
m4 NC b2.33 Eb: V
"""
    assert labels(analysis) == [
        *[(0, 2, "C"), (2, 4, "F"), (4, 6, "G7"), (6, 9.5, "Am"), (9.5, 12, "Dm/F")],
        *[(12, 13.3333, "N"), (13.3333, 16, "Bb")],
    ]


def test_copied_measures_are_read_in_the_key_in_force(labels):
    analysis = "m1 C: I\nm2 IV b3 V\nm3 G: I\nm4 = m2\n"
    assert labels(analysis)[-2:] == [(12, 14, "C"), (14, 16, "D")]


def test_a_copy_brings_the_chord_held_into_it(labels):
    assert labels("m1 C: I\nm3 G: V\nm4 = m2\n")[-1] == (12, 16, "C")


@pytest.mark.parametrize(
    ("signature", "beat", "quarter"),
    [("6/8", "b2", 1.5), ("slow 6/8", "b2", 0.5), ("6/8", "b1.66.5", 1.25), ("3/4", "b2", 1)],
)
def test_the_beat_follows_the_time_signature(labels, signature, beat, quarter):
    music = kern("**kern", "*M6/8", "=1", "2.c")
    assert labels(f"Time Signature: {signature}\nm1 C: I {beat} V\n", music)[1][0] == quarter


@pytest.mark.parametrize("numbers", [(0, 1, 2), (1, 2, 3)])
def test_a_pickup_however_the_score_counts_it(labels, numbers):
    first, second, third = (f"={number}" for number in numbers)
    music = kern("**kern", "*M2/4", first, "4G 4b 4dd", second, C, third, F)
    assert labels("m0 b2 C: V\nm1 I\nm2 IV\n", music) == [(0, 1, "G"), (1, 3, "C"), (3, 5, "F")]


@pytest.mark.parametrize("numbers", ["1 2 2 3", "1 2 3 4"])
def test_second_endings_however_the_score_counts_them(labels, numbers):
    bars = zip(numbers.split(), (C, G, F, C), strict=True)
    music = kern("**kern", "*M2/4", *(line for n, chord in bars for line in (f"={n}", chord)))
    read = labels("m1 C: I\nm2a V\nm2b IV\nm3 I\n", music)
    assert read == [(0, 2, "C"), (2, 4, "G"), (4, 6, "F"), (6, 8, "C")]


def test_a_first_ending_longer_than_the_analysis_says(labels):
    bars = enumerate((C, G, G, F, F, C), 1)
    music = kern("**kern", "*M2/4", *(line for n, chord in bars for line in (f"={n}", chord)))
    read = labels("m1 C: I\nm2a V\nm2b IV\nm4 I\n", music)
    assert read == [(0, 2, "C"), (2, 6, "G"), (6, 10, "F"), (10, 12, "C")]


def test_the_rule_for_minor_keys(labels):
    assert labels("Seventh Minor: flat\nm1 c: viio b3 vi\n") == [(0, 2, "Bbdim"), (2, 16, "Am")]
    with pytest.raises(ReadError, match="line 1: sixth minor is none of"):
        labels("Sixth Minor: odd\nm1 c: i\n")


def test_what_does_not_fit_is_counted(labels):
    with pytest.warns(SegcrfWarning, match="3 labels are left out, the first at line 2: 'Q7'"):
        read = labels("m1 C: I\nm2 Q7\nm3 ii b5 V\nm9 I\n")
    assert read == [(0, 4, "C"), (8, 16, "Dm")]
