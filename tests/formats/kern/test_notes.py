import pytest
from support.scores import kern, measures_of, notes_of, tempos_of

import segcrf
from segcrf import ReadError
from segcrf._formats.kern.walk import walk_kern

TWO = "**kern | **kern"
NOTES = {
    "nested splits and a join of three": (
        ["**kern", "*^", "* | *^", "2C | 4e | 4g", ". | 4f | 4a", "*v | *v | *v", "4c"],
        [(0, 1, 64), (0, 1, 67), (0, 2, 48), (1, 1, 65), (1, 1, 69), (2, 1, 60)],
    ),
    "a split under a held note": (
        [TWO, "2C | 4e", "*^ | *", ". | 4G | 4f", "4D | 4A | 4g"],
        [(0, 1, 64), (0, 2, 48), (1, 1, 55), (1, 1, 65), (2, 1, 50), (2, 1, 57), (2, 1, 67)],
    ),
    "other spines between, split too": (
        ["**kern | **dynam | **kern | **text", "* | *^ | * | *", "4C | f | ff | 4e | a 4 b"],
        [(0, 1, 48), (0, 1, 64)],
    ),
    "exchanged spines": (
        ["**kern | **dynam", "4c | f", "*x | *x", "f | 4d"],
        [(0, 1, 60), (1, 1, 62)],
    ),
    "a spine that is added and one that ends": (
        ["**kern", "4c", "*+", "* | **kern", "4d | 2G", "*- | *", "4A"],
        [(0, 1, 60), (1, 1, 62), (1, 2, 55), (3, 1, 57)],
    ),
    "a line of dynamics takes no time": (
        ["**kern | **dynam", "2c | p", ". | <", "2d | ."],
        [(0, 2, 60), (2, 2, 62)],
    ),
    "a tie across staves": ([TWO, "[4c | 4r", "4r | 4c_", "4c] | 4r"], [(0, 3, 60)]),
    "one tie within a chord": (
        ["**kern", "[4c 4e", "4e 4c]"],
        [(0, 1, 64), (0, 2, 60), (1, 1, 64)],
    ),
    "a tie to another spelling": (["**kern", "[4c#", "4d-]"], [(0, 2, 61)]),
    "a tie never ended": (["**kern", "[4c", "4d", "4c]"], [(0, 1, 60), (1, 1, 62), (2, 1, 60)]),
    "an orphan that ties on": (["**kern", "4c_", "4c]"], [(0, 2, 60)]),
    "grace notes": (
        [TWO, "2C | 4e", "qD | 16qqf", ". | 8gQ", ". | 4a"],
        [(0, 1, 64), (0, 2, 48), (1, 1, 69)],
    ),
    "long and dotted values": (
        ["**kern", "0.c", "00d", "000e", "4..f"],
        [(0, 12, 60), (12, 16, 62), (28, 32, 64), (60, 1.75, 65)],
    ),
    "tuplets": (
        ["**kern", "12.c", "20d", "40%3e", "3%2.f"],
        [(0, 0.5, 60), (0.5, 0.2, 62), (0.7, 0.3, 64), (1, 4, 65)],
    ),
    "placed and hidden rests": (["**kern", "4ddr", "4rGG", "4ryy", "4c"], [(3, 1, 60)]),
    "signs in any order": (
        ["**kern", "{(4cc##X'L", "e-8/", "4gnTR;)}"],
        [(0, 1, 74), (1, 0.5, 63), (1.5, 1, 67)],
    ),
    "a chord without its blank": (["**kern", "4f#a"], [(0, 1, 66), (0, 1, 69)]),
    "drums, by clef or by sign": (
        [TWO, "*clefX | *", "4e | 4fR", "*clefF4 | *", "4C | 4r"],
        [(1, 1, 48)],
    ),
    "an underfull spine": (
        [TWO, "*M2/4 | *M2/4", "4C | 2e", "=2 | =2", "2D | 2f"],
        [(0, 1, 48), (0, 2, 64), (2, 2, 50), (2, 2, 65)],
    ),
    "a note held over a barline": (
        [TWO, "*M2/4 | *M2/4", "1C | 2e", "=2 | =2", ". | 2f"],
        [(0, 2, 64), (0, 4, 48), (2, 2, 65)],
    ),
    "an ossia": (
        ["**kern", "*^", "*S/sic | *S/ossia", "4c | 4e", "*v | *v", "4d"],
        [(0, 1, 60), (1, 1, 62)],
    ),
    "a transposing part, which kern holds as it sounds": (
        ["**kern", "*ITrd1c2", "4c"],
        [(0, 1, 60)],
    ),
    "a second section": (["**kern", "4c", "*-", "**kern", "4d"], [(0, 1, 60), (1, 1, 62)]),
}


@pytest.mark.parametrize("case", NOTES)
def test_notes(case, read):
    lines, expected = NOTES[case]
    assert notes_of(read(kern(*lines))) == expected


def test_spelling_names_title_and_tempo(read):
    lines = [TWO, '*Icello | *I"Flute 1', "*MM60 | *MM60", "4D- | 4c#", "*MM90.5 | *", "4r | 4r"]
    piece = read("!!!OTL@@DE: Ein Lied\n" + kern(*lines))
    assert piece.notes[["fifths", "part"]].tolist() == [(-5, 0), (7, 1)]
    assert (piece.part_names, piece.title) == (("cello", "Flute 1"), "Ein Lied")
    assert tempos_of(piece) == [(0, 60), (1, 90.5)]


def test_pickup_and_a_bar_split_at_a_repeat(read):
    lines = ["**kern", "*M3/4", "4c", "=1", "2d", "=:|!|:", "4e", "=2", "*M3+2/8", "2f", "8g", "=="]
    assert measures_of(read(kern(*lines))) == [
        (0, 0, "3/4", 2),
        (1, 1, "3/4", 0),
        (3, 1, "3/4", 2),
        (4, 2, "5/8", 0),
    ]


def test_without_barlines_the_meter_makes_the_measures(read):
    piece = read(kern("**kern", "*M2/4", "2c", "2d"))
    assert measures_of(piece) == [(0, 1, "2/4", 0), (2, 2, "2/4", 0)]


def test_without_a_meter_the_barlines_make_one(read):
    piece = read(kern("**kern", "4c", "=", "2.d", "=", "2.e"))
    assert measures_of(piece) == [(0, 0, "3/4", 2), (1, 1, "3/4", 0), (4, 2, "3/4", 0)]
    assert not read(kern("**kern", "4c", "4d")).has_meter


def test_walk_places_labels_under_a_held_note():
    lines = ["**harm | **kern", "2.I | 1c", "4V | .", "I | 1d", "IV | .", "* | *^", "V | 4e | 4g"]
    data = [record for record in walk_kern(kern(*lines), "x") if record.kind == "data"]
    assert [record.quarter for record in data] == [0, 3, 4, 6, 8]
    assert [spine[:2] for spine in data[-1].spines] == [("**harm", 0), ("**kern", 1), ("**kern", 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("**kern\n4c\n4d\n", "cut short"),
        ("**kern\t**kern\n4c\n*-\t*-\n", "line 2: .* fields is 1"),
        (kern("**kern", "cc"), "line 2: 'cc' is not"),
        (kern("**kern", "4cccccccccc"), "line 2: .* is not"),
        (kern("**text", "la"), r"no \*\*kern spine"),
        (kern("**kern", "4r"), "no pitched notes"),
        ("!! hello\nworld\n", "line 2: 'world' stands outside"),
    ],
)
def test_refusals(text, cause, read):
    with pytest.raises(ReadError, match=cause):
        read(text)


@pytest.mark.parametrize("odd", ["[8FzF", "8c####", "8cccccccccc", "8FzF 8GzG"])
def test_an_odd_note_costs_only_itself(odd, saved):
    path = saved(kern(TWO, f"{odd} | 4e", "8G | .", f"{odd} 8A | 8f"))
    with pytest.warns(segcrf.SegcrfWarning, match="line 2: .* is left out, with . more") as caught:
        piece = segcrf.read(path)
    assert notes_of(piece) == [(0, 1, 64), (0.5, 0.5, 55), (1, 0.5, 57), (1, 0.5, 65)]
    assert len(caught) == 1


def test_a_note_without_a_value_leaves_the_time_to_the_other_spines(read):
    piece = read(kern(TWO, "C | 4e", "4D | 4f"))
    assert notes_of(piece) == [(0, 1, 64), (1, 1, 50), (1, 1, 65)]


def test_key_signatures_and_programs(read):
    lines = [TWO, "*Icello | *", "*k[b-e-] | *k[b-e-]", "*g: | *", "4C | 4c", "*k[f#] | *k[f#]"]
    piece = read(kern(*lines, "*d: | *", "4D | 4d"))
    assert piece.key_signatures.tolist() == [(0, -2, True), (480, 1, False)]
    assert piece.programs == (42, -1)


def test_an_unmeasured_bar_has_its_own_length(read):
    piece = read(kern("**kern", "*M2/4", "2c", "=2", "*MX", "1.d", "=3", "*M2/4", "2e"))
    assert [meter for _, _, meter, _ in measures_of(piece)] == ["2/4", "6/4", "2/4"]
