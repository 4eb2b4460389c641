"""What is printed in MusicXML and does not sound, or sounds otherwise."""

import json
from pathlib import Path

import pytest
from support.scores import attributes, backup, measures_of, musicxml, note, notes_of

import segcrf
from segcrf._formats.reading import limits

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
CHORD, DIAMOND = "<chord/>", "<notehead>diamond</notehead>"
LOWER = "<staff>2</staff>"
TAB = '<clef number="2"><sign>TAB</sign></clef>'
FREE = "<attributes><time><senza-misura/></time></attributes>"


def staff_type(kind, number=2):
    details = f'<staff-details number="{number}"><staff-type>{kind}</staff-type></staff-details>'
    return f"<attributes>{details}</attributes>"


def tremolo(kind):
    return f'<notations><ornaments><tremolo type="{kind}">3</tremolo></ornaments></notations>'


def harmonic(kind, role, fret=""):
    fret = fret and f"<string>6</string><fret>{fret}</fret>"
    marks = f"<harmonic><{kind}/><{role}-pitch/></harmonic>{fret}"
    return f"<notations><technical>{marks}</technical></notations>"


def repeat(tag, kind, content="", staff=""):
    number = staff and f' number="{staff}"'
    sign = f'<{tag}-repeat type="{kind}">{content}</{tag}-repeat>'
    return f"<attributes><measure-style{number}>{sign}</measure-style></attributes>"


def key(fifths, mode="", more=""):
    mode = mode and f"<mode>{mode}</mode>"
    return attributes(more=f"<key><fifths>{fifths}</fifths>{mode}</key>{more}")


def transposed(steps, semitones, more=""):
    interval = f"<diatonic>{steps}</diatonic><chromatic>{semitones}</chromatic>"
    return f"<transpose>{interval}{more}</transpose>"


@pytest.mark.parametrize("case", [case for case in EXPECTED if "notes" in EXPECTED[case]])
def test_cases_give_the_expected_notes(case):
    assert notes_of(segcrf.read(CASES / case)) == sorted(map(tuple, EXPECTED[case]["notes"]))


def test_a_bar_of_tremolo_is_one_chord():
    analysis = segcrf.analyze(CASES / "tremolo.musicxml")
    found = [[each.start_quarter, each.end_quarter, each.chord.harte] for each in analysis]
    assert found == EXPECTED["tremolo.musicxml"]["chords"]


def test_a_touching_pitch_does_not_sound():
    piece = segcrf.read(CASES / "harmonic_touching_pitch.musicxml")
    assert piece.notes["pitch"].tolist() == [60, 64, 67, 91]


def test_senza_misura_cancels_the_meter(read):
    assert measures_of(segcrf.read(CASES / "senza_misura.musicxml"))[1] == (4, 2, "7/4", 0)
    bars = [attributes() + note("C4", 4), FREE + note("r", 6), note("C4", 2)]
    piece = read(musicxml([*bars, attributes(1, "3/4") + note("C4", 3)]))
    assert [meter for _, _, meter, _ in measures_of(piece)] == ["4/4", "6/4", "2/4", "3/4"]
    assert not read(musicxml([FREE + note("C4", 9)])).has_meter


NOTES = {
    "a staff that is editorial for a while": (
        [
            staff_type(kind) + note("C4", 1) + note("E4", 1, LOWER)
            for kind in ("editorial", "regular")
        ],
        [(0, 1, 60), (2, 1, 60), (3, 1, 64)],
    ),
    "nothing but an alternate staff": ([staff_type("alternate", 1) + note("C4", 1)], [(0, 1, 60)]),
    "tablature that is not marked as a copy": (
        [
            attributes(more=TAB)
            + note("C4", 1)
            + backup(1)
            + note("C4", 1, LOWER)
            + note("D4", 1, LOWER)
        ],
        [(0, 1, 60), (1, 1, 62)],
    ),
    "a cross on an ordinary staff": (
        [note("E4", 1, "<notehead>x</notehead>") + note("C4", 1)],
        [(1, 1, 60)],
    ),
    "a tremolo marked on the first heads only, across staves": (
        [
            note("C4", 1, tremolo("start"))
            + note("E4", 1, before=CHORD)
            + note("G3", 1, LOWER + tremolo("stop"))
            + note("D4", 1, tremolo("single"))
        ],
        [(0, 2, 55), (0, 2, 60), (0, 2, 64), (2, 1, 62)],
    ),
    "half a tremolo": (
        [note("C4", 1, tremolo("start")) + note("r", 1) + note("E4", 1, tremolo("stop"))],
        [(0, 1, 60), (2, 1, 64)],
    ),
    "harmonics by their diamonds alone": (
        ["".join(note("G3", 1) + note(top, 1, DIAMOND, CHORD) for top in ("D4", "C4", "B3"))],
        [(0, 1, 74), (1, 1, 79), (2, 1, 83)],
    ),
    "two harmonics at once": (
        [
            note("G3", 1)
            + note("C4", 1, DIAMOND, CHORD)
            + note("D4", 1, before=CHORD)
            + note("G4", 1, DIAMOND, CHORD)
        ],
        [(0, 1, 79), (0, 1, 86)],
    ),
    "a harmonic with its sound printed": (
        [
            note("G3", 1, harmonic("artificial", "base"))
            + note("C4", 1, harmonic("artificial", "touching"), CHORD)
            + note("G5", 1, more, CHORD)
            for more in (harmonic("artificial", "sounding"), "")
        ],
        [(0, 1, 79), (1, 1, 79)],
    ),
    "natural harmonics": (
        [
            note("A2", 1, harmonic("natural", "touching", 5))
            + note("E2", 1, harmonic("natural", "base", 7))
            + note("A2", 1, harmonic("natural", "touching"))
            + note("E5", 1, DIAMOND)
        ],
        [(0, 1, 64), (1, 1, 59), (3, 1, 76)],
    ),
    "a doubling above, of a transposing part": (
        [attributes(more=transposed(-1, -2, '<double above="yes"/>')) + note("D4", 1)],
        [(0, 1, 60), (0, 1, 72)],
    ),
    "a repeat of two bars, to the end": (
        [note("C4", 1), note("D4", 1), repeat("measure", "start", 2) + note("r", 1)]
        + [note("r", 1)] * 2,
        [(0, 1, 60), (1, 1, 62), (2, 1, 60), (3, 1, 62), (4, 1, 60)],
    ),
    "a repeat over notes, and a rest after its stop": (
        [
            note("C4", 1),
            repeat("measure", "start", 1) + note("D4", 1),
            repeat("measure", "stop") + note("r", 1),
        ],
        [(0, 1, 60), (1, 1, 62)],
    ),
    "a repeat on one staff": (
        [
            note("C4", 1) + backup(1) + note("C3", 1, LOWER),
            repeat("measure", "start", 1, staff=2) + note("r", 1),
        ],
        [(0, 1, 48), (0, 1, 60), (1, 1, 48)],
    ),
    "repeated beats": (
        [
            attributes()
            + note("C4", 1)
            + repeat("beat", "start", "<slash-type>quarter</slash-type>")
            + note("r", 2)
            + repeat("beat", "stop")
            + note("r", 1)
        ],
        [(0, 1, 60), (1, 1, 60), (2, 1, 60)],
    ),
    "divisions that only the note types show": (
        [note("C4", 8, "<type>half</type>") + note("D4", 4), attributes(2) + note("E4", 2)],
        [(0, 2, 60), (2, 1, 62), (3, 1, 64)],
    ),
    "late divisions without note types": ([note("C4", 8) + attributes(4)], [(0, 2, 60)]),
    "a chord note that is shorter in print too": (
        [
            attributes()
            + note("C4", 3, "<type>half</type><dot/>")
            + note("E4", 2, "<type>half</type>", CHORD)
        ],
        [(0, 2, 64), (0, 3, 60)],
    ),
}


@pytest.mark.parametrize("case", NOTES)
def test_notes(case, read):
    measures, expected = NOTES[case]
    assert notes_of(read(musicxml(measures))) == expected


def test_a_harmonic_is_spelled_from_its_string(read):
    piece = read(musicxml([note("Eb4", 1) + note("G4", 1, DIAMOND, CHORD)]))
    assert piece.notes[["pitch", "fifths"]].tolist() == [(91, 1)]


def test_an_ossia_part_is_read_when_it_is_chosen(read):
    score = musicxml([note("C4", 1)], [staff_type("ossia", 1) + note("D4", 1)])
    assert (notes_of(read(score)), notes_of(read(score, parts=2))) == ([(0, 1, 60)], [(0, 1, 62)])


def test_repeat_signs_keep_to_the_limit_of_notes(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NOTES", 3)
    with pytest.raises(segcrf.ReadError, match="more notes"):
        read(musicxml([note("C4", 1), *[repeat("measure", "start", 1) + note("r", 1)] * 5]))


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([[key(-3, "minor"), key(-3, "minor"), key(0)]], [(0, -3, True), (8, 0, False)]),
        ([[key(2, more=transposed(-1, -2))]], [(0, 0, False)]),
        ([[key(-6, more=transposed(-1, -2))]], [(0, 4, False)]),
        ([[key(0, more=transposed(-4, -7))]] * 2 + [[key(3)]], [(0, 3, False)]),
        ([[key(0)], [key(2)], [key(2)]], [(0, 2, False)]),
        ([[key(0, "none")]], []),
        ([[attributes()]], []),
    ],
    ids=["changes", "clarinet", "enharmonic", "horns", "timpani", "keyless", "none"],
)
def test_key_signatures(parts, expected, read):
    piece = read(musicxml(*([bar + note("C4", 4) for bar in part] for part in parts)))
    ticks = piece.ticks_per_quarter
    assert [(tick / ticks, *rest) for tick, *rest in piece.key_signatures.tolist()] == expected


def test_programs(read):
    cello = "<midi-instrument><midi-program>43</midi-program></midi-instrument>"
    score = musicxml(*[[note("C4", 1)]] * 2).replace("2</part-name>", f"2</part-name>{cello}")
    assert (read(score).programs, read(score, parts=2).programs) == ((-1, 42), (42,))
