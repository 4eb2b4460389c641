import pytest
from support.annotated import chords_of, write
from support.scores import (
    attributes,
    kern,
    measures_of,
    meta,
    midi,
    musicxml,
    mxl,
    note,
    notes_of,
    played,
)

import segcrf
from segcrf import ReadError, SegcrfWarning

pytestmark = pytest.mark.filterwarnings("error")


def named(tag, name):
    alter = name.count("#") - name.count("b")
    return f"<{tag}><{tag}-step>{name[0]}</{tag}-step><{tag}-alter>{alter}</{tag}-alter></{tag}>"


def harmony(root, kind, more=""):
    return f"<harmony>{named('root', root)}<kind>{kind}</kind>{more}</harmony>"


def degree(value, alter, verb):
    return (
        f"<degree><degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter>"
        f"<degree-type>{verb}</degree-type></degree>"
    )


@pytest.mark.parametrize(
    ("element", "symbol"),
    [
        (harmony("Bb", "minor-seventh", named("bass", "Ab")), "Bbm7/Ab"),
        (harmony("C", "dominant", "<inversion>3</inversion>"), "C7/Bb"),
        (harmony("C", "dominant", degree(9, -1, "add")), "C7(b9)"),
        (harmony("C", "suspended-fourth", degree(7, 0, "add")), "C7sus4"),
        (harmony("C", "minor-seventh", degree(5, -1, "alter")), "Cm7b5"),
        (harmony("C", "major", degree(3, 0, "subtract")), "C5"),
        (harmony("C", "major-ninth"), "Cmaj9"),
        (harmony("Ab", "German"), "AbGer+6"),
        (harmony("C", "other", degree(3, -1, "add") + degree(5, 0, "add")), "Cm"),
        (harmony("C", "other").replace("<kind>", '<kind text="7sus">'), "C7sus4"),
        (harmony("C", "none"), "N"),
        (
            "<harmony><numeral><numeral-root>5</numeral-root></numeral>"
            "<kind>dominant</kind></harmony>",
            "A7",
        ),
    ],
)
def test_musicxml_chords(embedded, element, symbol):
    key = "<key><fifths>2</fifths></key>"
    assert embedded(musicxml([attributes(more=key) + element + note("C4", 4)])) == [(0, 4, symbol)]


def test_musicxml_times_offsets_and_parts(embedded):
    melody = [attributes(2) + note("C4", 8), note("D4", 8)]
    late = harmony("G", "major", "<offset>3</offset>")
    piano = [attributes(2) + note("C3", 2) + harmony("C", "major") + note("C3", 6), late]
    expected = [(1, 5.5, "C"), (5.5, 8, "G")]
    assert embedded(musicxml(melody, piano), parts=1) == expected
    assert embedded(mxl(musicxml(melody, piano))) == expected


def test_symbols_of_a_transposing_part_are_taken_at_sounding_pitch(embedded):
    in_b_flat = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    measure = attributes(more=in_b_flat) + harmony("D", "minor") + note("D4", 4)
    assert embedded(musicxml([measure])) == [(0, 4, "Cm")]


def test_an_unknown_kind_ends_the_chord_before_it(embedded):
    measure = harmony("C", "major") + note("C4", 1) + harmony("C", "odd") + note("C4", 1)
    with pytest.warns(SegcrfWarning, match="1 label is left out at line .*'odd'"):
        assert embedded(musicxml([measure])) == [(0, 1, "C")]


def test_harm_follows_keys_splits_and_rests(embedded):
    music = kern(
        *("**kern | **harm", "*E-: | *", "4E- | I", "*^ | *", "4B- | 4d | V7b"),
        *("*v | *v | *", "4c | r", "* | *g:", "2D | 4Cc", ". | 4V"),
    )
    assert embedded(music) == [(0, 1, "Eb"), (1, 2, "Bb7/D"), (3, 4, "Gm/D"), (4, 5, "D")]


def test_the_notes_settle_doubtful_numerals(embedded):
    music = kern(
        *("**harm | **kern", "*c | *", "vi | 4A 4c 4e", "vi | 4A- 4c- 4e-"),
        *("-VI | 4A- 4c 4e-", "Gn | 4F# 4a- 4cc 4ee-"),
    )
    assert [row[2] for row in embedded(music)] == ["Am", "Abm", "Ab", "AbGer+6/F#"]


def test_harm_without_a_key_is_refused(embedded):
    with pytest.raises(ReadError, match="line 2: 'I' has no key"):
        embedded(kern("**kern | **harm", "4c | I"))


def test_mxhm(embedded):
    tokens = ("B- major/D", "F# half-diminished", "G dominant-ninth/B", "Am7", "C none")
    music = kern("**kern | **mxhm", *(f"4c | {token}" for token in tokens))
    assert [row[2] for row in embedded(music)] == ["Bb/D", "F#m7b5", "G9/B", "Am7", "N"]


def song(name):
    blocks = [(1, 2, (43, 48, 50)), (2, 3, (40, 48, 55)), (4, 5, (48, 49, 50)), (5, 6, (45, 52))]
    chords = [(480 * a, 480 * b, pitch) for a, b, pitches in blocks for pitch in pitches]
    piano = [meta(0, 3, b"piano"), *played((0, 3360, 72))]
    return midi(piano, [meta(0, 3, name), *played(*chords, channel=1)])


@pytest.mark.parametrize("name", [b"Chords", b"MIDI 01"])
def test_a_chord_track_is_the_answer_and_not_the_music(tmp_path, name):
    annotated = segcrf.read_annotated(write(tmp_path / "a.mid", song(name)))
    assert notes_of(annotated.piece) == [(0, 7, 72)]
    assert chords_of(annotated.annotations) == [
        *[(0, 1, "N"), (1, 2, "Gsus4"), (2, 3, "C/E"), (3, 4, "N"), (5, 6, "A5")]
    ]


def test_a_chord_track_is_left_out_only_where_it_is_the_answer(tmp_path):
    path = write(tmp_path / "a.mid", song(b"chords"))
    with pytest.raises(ReadError, match="no music to read besides its track 'chords'"):
        segcrf.read_annotated(path, parts="chords")
    labels = write(tmp_path / "b.lab", "0 7 C\n")
    annotated = segcrf.read_annotated(path, labels, time="quarters")
    assert notes_of(annotated.piece) == notes_of(segcrf.read(path))
    assert len(annotated.piece.notes) == 12


def test_an_accompaniment_that_is_taken_as_the_answer_is_questioned(tmp_path):
    strokes = [(480 * n, 480 * n + 200, pitch) for n in range(8) for pitch in (48, 52, 55)]
    melody = [meta(0, 3, b"Melody"), *played((0, 3840, 72))]
    path = write(tmp_path / "a.mid", midi(melody, [meta(0, 3, b"Chord"), *played(*strokes)]))
    with pytest.warns(SegcrfWarning, match="'Chord' is taken as the answer"):
        segcrf.read_annotated(path)
    assert segcrf.analyze(path)[0].chord.root == "C"  # and no warning


def test_the_notes_say_whether_a_seventh_on_the_leading_tone_is_diminished(embedded):
    music = kern("**harm | **kern", "*C: | *", "viio7 | 4B 4d 4f 4a", "viio7b | 4D 4B 4f 4a-")
    assert [row[2] for row in embedded(music)] == ["Bm7b5", "Bdim7/D"]


def event(tag, onset, measure, accent, *notes):
    listed = "".join(
        f"<note><pitch>{pitch}</pitch><duration>{length}</duration>"
        f"<fromPrevious>{is_held}</fromPrevious></note>"
        for pitch, length, is_held in notes
    )
    return (
        f"<event><tag>{tag}</tag><onset>{onset}</onset><duration>1.5</duration><accent>{accent}"
        f"</accent><measureNumber>{measure}</measureNumber><notes>{listed}</notes></event>"
    )


EVENTS = (
    "<song><events>"
    + event("B-C:maj7", 0, 1, 1.0, ("C4", 3, False))
    + event("I-C:maj7", 1.5, 1, 0.5, ("C4", 3, True), ("Cb5", 1.5, False))
    + event("B-C:maj7", 3, 2, 1.0, ("Bb4", 1.5, False))
    + "</events></song>"
)


def test_event_xml(tmp_path):
    annotated = segcrf.read_annotated(write(tmp_path / "a.xml", EVENTS.encode("utf-16")))
    assert notes_of(annotated.piece) == [(0, 3, 60), (1.5, 1.5, 71), (3, 1.5, 70)]
    assert measures_of(annotated.piece) == [(0, 1, "6/8", 0), (3, 2, "6/8", 0)]
    assert chords_of(annotated.annotations) == [(0, 3, "Cmaj7"), (3, 4.5, "C7")]


@pytest.mark.parametrize(
    ("old", "new"), [("C4", "H4"), ("B-C:maj7", "C"), (">3</onset", ">nan</onset"), ("accent", "a")]
)
def test_damaged_event_xml_is_refused(embedded, old, new):
    with pytest.raises(ReadError, match="is not valid event XML"):
        embedded(EVENTS.replace(old, new))
