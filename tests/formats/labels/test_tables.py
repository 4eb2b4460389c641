import random
import warnings

import pytest
from support.annotated import CADENCE, cadence_rows, lab
from support.scores import kern

from segcrf import ReadError, SegcrfWarning

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [(0, 1.5, "C"), (1.5, 4, "F7(b9,#11)/A")]


@pytest.mark.parametrize(
    "content",
    [
        "0\t1.5\tC:maj\n1.5\t4\tF:7(b9,#11)/3\n",
        "  0.000   1.500 C\r\n\r\n1.5 4.0e0  F 7(b9,#11)/A  ",
        "0 1.5\tC\n1.5\t4 F:7(b9,#11)/3\n",
        "# by ear\n1.5 4 F:7(b9,#11)/3\n# 2 bars\n0 3/2 C\n",
        "# start end chord\n0 1.5 C\n1.5 4 F7b9#11/A\n",
        "#,start,end,chord\n1,0,1.5,C\n2,1.5,4,F7b9#11/A\n",
        "0,1.5,C,0.9\n1.5,4,F:7(b9,#11)/3,0.8\n",
        'Cadence no. 1\n\n"Chord","Start","End"\nC,0,1.5\n,,\n"F7(b9,#11)/A",1.5,4\n',
        "sep=;\nonset;duration;label\n0;1,5;C\n1,5;2,5;F7♭9♯11/A\n".encode("utf-16"),
        "\ufeffstart time,chord\n0,C\n1.5,F7b9#11/A\n4,X\n",
        "# one chord per bar\n# the key is from my teacher\n0 1.5 C\n1.5 4 F7b9#11/A\n",
        "```csv\nstart,end,chord\n0,1.5,C\n1.5,4,F7b9#11/A\n```\n",
        'start,end,chord,note\n0,1.5,C,"two\n\n3,4,lines"\n1.5,4,F7b9#11/A,5" wide\n',
        'start,end,chord,by\n0,1.5,C,"\n1.5,4,F7b9#11/A,"\n',
        "measure,beat,chord\n1,1,C\n1,2.5,F7b9#11/A\n2,1,X\n",
        "0 C\n1.5 F7b9#11/A\n4 X\n",
        "file,start,end,label\nb.mid,0,4,D\nsongs/cadence.krn,0,1.5,C\ncadence,1.5,4,F7b9#11/A\n",
    ],
)
def test_ways_of_saving(labels, content):
    assert labels(content, time="quarters") == ROWS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (b"\1\2\0\3\4", "binary"),
        ("just words\n", "holds no rows"),
        ("0 2 C\ntwo 4 F\n", "line 2: 'two' is not a time"),
        ("O,2,C\n2,4,F\n", "line 1"),
        ("0 2 C\n4 3 F\n", "line 2: ends at 3, before it starts"),
        ("0 2 C\n1 4 F\n", "line 2 starts before line 1 ends"),
        ("start,end,label\n#VALUE!,2,C\n2,4,F\n", "line 2: '#VALUE!' is not a time"),
        ("-1 2 C\n", "is not a time"),
        ("bar,beat,name\n1,1,C\n", "call them start, end and label"),
        ("0 2 verse\n2 4 refrain\n", "no label can be read; line 1"),
        ("piece,start,label\na,0,C\nb,0,D\n", "none of cadence"),
    ],
)
def test_bad_tables_are_refused(labels, content, cause):
    with pytest.raises(ReadError, match=f"a.lab: .*{cause}"):
        labels(content, time="quarters")


def test_gaps_and_unknown_labels_stay_unlabelled(labels):
    with pytest.warns(SegcrfWarning, match="2 labels are left out, the first at line 4: 'H7'"):
        read = labels("0 2 C\n2 4 X\n6 8 N\n8 9 H7\n9 10 what\n", time="quarters")
    assert read == [(0, 2, "C"), (6, 8, "N")]


def test_labels_past_the_notes_are_cut(labels):
    assert labels("14 17 Eb\n", time="quarters") == [(14, 16, "Eb")]
    with pytest.warns(SegcrfWarning, match="repeats are not unfolded"):
        assert labels("14 30 Eb\n30 32 C\n", time="quarters") == [(14, 16, "Eb")]


def test_rounded_times_land_on_the_notes(labels):
    triplet = kern("**kern", "*MM70", "12c", "12d", "12e")
    assert labels("0 .33 C\n.33 .67 Dm\n", triplet, time="quarters")[1] == (0.3333, 0.6667, "Dm")
    assert labels("0 .29 C\n.29 .57 Dm\n", triplet, time="seconds")[1] == (0.3333, 0.6667, "Dm")


@pytest.mark.parametrize(("unit", "quarter"), [("quarters", 1), ("seconds", 0.5)])
@pytest.mark.parametrize("count", [8, 3])
def test_an_evident_unit_is_inferred_and_reported(labels, unit, quarter, count):
    with pytest.warns(SegcrfWarning, match=f"times are read as {unit}"):
        assert labels(lab(cadence_rows(quarter)[:count])) == cadence_rows()[:count]


# The second fits in quarters, but in seconds it ends with the piece.
@pytest.mark.parametrize("content", ["0 1 C\n", lab(cadence_rows()[:4])])
def test_a_doubtful_unit_is_asked_for(labels, content):
    with pytest.raises(ReadError, match="seconds or quarters; say which with --time"):
        labels(content)


def test_no_unit_is_needed_where_both_agree(labels):
    assert labels("0 1 C\n", CADENCE.replace("*M4/4", "*MM60")) == [(0, 1, "C")]


def test_a_header_states_the_unit(labels):
    assert labels("Start (s),End (s),Chord\n0,1,C\n", time="quarters") == [(0, 2, "C")]
    both = "start_second,end_second,start_quarter,end_quarter,harte\n9,10,0,1,C:maj\n"
    assert labels(both) == [(0, 1, "C")]


def test_a_stated_unit_is_obeyed_but_questioned(labels):
    with pytest.warns(SegcrfWarning, match="fits the notes better in seconds"):
        assert labels(lab(cadence_rows(0.5)), time="quarters") == cadence_rows(0.5)


def test_an_unknown_unit_is_a_wrong_call(labels):
    with pytest.raises(ValueError, match="time must be"):
        labels("0 1 C\n", time="beats")


def test_the_notes_complete_pardos_labels(labels):
    music = kern("**kern", "4A- 4c 4e- 4f#", "4D 4f# 4a- 4cc", "4E 4g 4cc", "4C 4e 4g")
    rows = "0 1 X_Ger6_0\n1 2 X_fr6_0\n2 3 C_maj_6\n3 4 C_d7b9_2\n"
    symbols = [symbol for *_, symbol in labels(rows, music, time="quarters")]
    assert symbols == ["AbGer+6", "DFr+6", "C/E", "C7(b9)/G"]


@pytest.mark.parametrize(
    "clean",
    [
        "start,end,label\n" + lab(cadence_rows(), ","),
        lab(cadence_rows()),
        "Time Signature: 4/4\nm1 C: I b3 IV6\nm2a V7/V b2.33 a: i[add4]\nm2b V\nm3-4 = m1-2\n",
    ],
)
def test_damaged_labels_are_read_in_order_or_refused(labels, clean):
    warnings.simplefilter("ignore", SegcrfWarning)
    generator = random.Random(0)
    for _ in range(60):
        text = list(clean)
        for _ in range(3):
            text[generator.randrange(len(text))] = generator.choice('0159.,-/ \t\n"(bem#:=')
        try:
            times = [time for row in labels("".join(text)) for time in row[:2]]
        except ReadError:
            continue
        assert times == sorted(times) and all(0 <= time <= 16 for time in times)
