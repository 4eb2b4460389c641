import pytest
from support.scores import (
    attributes,
    backup,
    measures_of,
    musicxml,
    mxl,
    note,
    notes_of,
    tempos_of,
    zipped,
)

from segcrf import ReadError
from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.musicxml.walk import walk_musicxml
from segcrf._formats.reading.source import load_file

START, STOP, CHORD = '<tie type="start"/>', '<tie type="stop"/>', "<chord/>"
TRIPLET = (
    "<type>eighth</type><time-modification><actual-notes>3</actual-notes>"
    "<normal-notes>2</normal-notes></time-modification>"
)
GRACE = "<note><grace/><pitch><step>D</step><octave>4</octave></pitch><type>eighth</type></note>"
DRUM = "<note><unpitched/><duration>1</duration></note>"
WHOLE_REST = '<note><rest measure="yes"/><duration>4</duration></note>'
SIMPLE = musicxml([attributes() + note("C4", 4)])


def transpose(steps, semitones, octaves=0, number=""):
    return (
        f"<transpose {number}><diatonic>{steps}</diatonic><chromatic>{semitones}</chromatic>"
        f"<octave-change>{octaves}</octave-change></transpose>"
    )


NOTES = {
    "grace notes take no time": ([[attributes() + GRACE + note("C4", 1)]], [(0, 1, 60)]),
    "a cue chord takes time, silently": (
        [[note("C4", 1, before="<cue/>") + note("E4", 1, before="<cue/>" + CHORD) + note("G4", 1)]],
        [(1, 1, 67)],
    ),
    "a chord on a cue note": (
        [[note("C4", 1, before="<cue/>") + note("E4", 1, before=CHORD)]],
        [(0, 1, 64)],
    ),
    "a small note sounds": ([[note("C4", 1, '<type size="cue">quarter</type>')]], [(0, 1, 60)]),
    "drums and slashes": (
        [
            [DRUM + note("B4", 1, "<notehead>slash</notehead>") + note("C4", 1)],
            [attributes(more="<clef><sign>percussion</sign></clef>") + note("E4", 3)],
        ],
        [(2, 1, 60)],
    ),
    "a shorter chord note": (
        [[note("C4", 2) + note("E4", 1, before=CHORD) + note("G4", 1)]],
        [(0, 1, 64), (0, 2, 60), (2, 1, 67)],
    ),
    "a tie across voices": (
        [[note("C4", 4, START + "<voice>1</voice>"), note("C4", 4, STOP + "<voice>2</voice>")]],
        [(0, 8, 60)],
    ),
    "ties that are only drawn": (
        [[note("C4", 1, f'<notations><tied type="{t}"/></notations>') for t in ("start", "stop")]],
        [(0, 2, 60)],
    ),
    "a tie into a second ending": (
        [[note("C4", 1, START), note("C4", 1, STOP), note("C4", 1, STOP)]],
        [(0, 2, 60), (2, 1, 60)],
    ),
    "divisions that change and differ": (
        [[attributes(2) + note("C4", 8), attributes(3) + note("D4", 1)], [note("C3", 4)]],
        [(0, 4, 48), (0, 4, 60), (4, 0.3333, 62)],
    ),
    "rounded triplets": (
        [
            [
                attributes(256, "1/4")
                + "".join(note(name, 85, TRIPLET) for name in ("C4", "D4", "E4"))
                + backup(255)
                + note("C3", 256),
                note("F4", 256),
            ]
        ],
        [(0, 0.3333, 60), (0, 1, 48), (0.3333, 0.3333, 62), (0.6667, 0.3333, 64), (1, 1, 65)],
    ),
    "a backup past the barline": (
        [[note("C4", 1), note("D4", 1) + backup(4) + note("F4", 1)]],
        [(0, 1, 60), (1, 1, 62), (1, 1, 65)],
    ),
    "an empty bar": ([[attributes(1, "3/4"), note("C4", 1)]], [(3, 1, 60)]),
    "a whole rest in 3/4": (
        [[attributes(1, "3/4") + WHOLE_REST, note("C4", 1)], [note("E4", 1), ""]],
        [(0, 1, 64), (3, 1, 60)],
    ),
    "a whole rest in a pickup": (
        [{0: attributes() + WHOLE_REST, 1: note("C4", 4)}, {0: note("E4", 1), 1: ""}],
        [(0, 1, 64), (1, 4, 60)],
    ),
    "a part that leaves a bar out": (
        [{1: note("C4", 1), 3: note("D4", 1)}, [note("r", 1)] * 3],
        [(0, 1, 60), (2, 1, 62)],
    ),
    "a transposition that changes": (
        [[attributes(more=transpose(*by)) + note("C4", 4) for by in ((-1, -2, -1), (0, 0))]],
        [(0, 4, 46), (4, 4, 60)],
    ),
    "a transposition of one staff": (
        [
            [
                attributes(more=transpose(0, 0, -1, 'number="2"'))
                + "".join(note("C4", 1, f"<staff>{staff}</staff>") for staff in (1, 2))
            ]
        ],
        [(0, 1, 60), (1, 1, 48)],
    ),
    "an accidental is only print": (
        [[note("C4", 1, "<accidental>sharp-sharp</accidental>").replace("<alter>0</alter>", "")]],
        [(0, 1, 60)],
    ),
    "marks that partitura trips over": (
        [["<direction><direction-type/></direction><harmony/><listening/>" + note("C4", 1)]],
        [(0, 1, 60)],
    ),
}


@pytest.mark.parametrize("case", NOTES)
def test_notes(case, read):
    parts, expected = NOTES[case]
    assert notes_of(read(musicxml(*parts))) == expected


def test_more_notes_than_one_batch(read):
    names = [f"{'CDEFGAB'[n % 7]}4" for n in range(700)]
    piece = read(musicxml(["".join(note(name, 1) for name in names)]))
    assert notes_of(piece) == [(n, 1, [60, 62, 64, 65, 67, 69, 71][n % 7]) for n in range(700)]


def test_transposition_respells(read):
    clarinet_in_a = attributes(more=transpose(-2, -3))
    assert read(musicxml([clarinet_in_a + note("E4", 1)])).notes["fifths"].tolist() == [7]  # C#


def test_pickups_endings_and_printed_numbers(read):
    lengths = {"0": 1, "1": 4, "2a": 3, "2b": 3, "X1": 1, "3": 4}
    part = {label: attributes() + note("C4", length) for label, length in lengths.items()}
    assert [(number, lack) for _, number, _, lack in measures_of(read(musicxml(part)))] == [
        (0, 3),
        (1, 0),
        (2, 0),
        (2, 0),
        (2, 3),
        (3, 0),
    ]


def test_tempo_marks(read):
    printed = (
        "<direction><direction-type><metronome><beat-unit>quarter</beat-unit><beat-unit-dot/>"
        "<per-minute>c. 40</per-minute></metronome></direction-type>{}</direction>"
    )
    marks = ["", printed.format(""), printed.format('<sound tempo="66"/>'), '<sound tempo="0"/>']
    piece = read(musicxml([mark + note("r", 1) for mark in marks], [note("C4", 1)] * 4), parts=2)
    assert tempos_of(piece) == [(0, 120), (1, 60), (2, 66)]


def test_title(read):
    head = "<work><work-title>Sonata</work-title></work><movement-title>Adagio</movement-title>"
    assert read(musicxml([note("C4", 1)], head=head)).title == "Sonata: Adagio"


@pytest.mark.parametrize(
    "content",
    [
        mxl(SIMPLE),
        mxl(SIMPLE.encode("utf-16")),
        zipped({"score.musicxml": SIMPLE, "__MACOSX/._score.musicxml": "junk"}),
        SIMPLE.replace("<score-partwise>", '<score-partwise xmlns="urn:music">'),
        SIMPLE.replace("<pitch>", "<!-- high --><pitch><?mark?>"),
        SIMPLE.replace("Part 1", "Part\x0b&nbsp;1").replace(
            "<score-partwise>", '<!DOCTYPE score-partwise SYSTEM "partwise.dtd"><score-partwise>'
        ),
    ],
    ids=["mxl", "UTF-16 mxl", "bare zip", "namespace", "comments", "doctype"],
)
def test_wrappings(content, read):
    assert notes_of(read(content)) == [(0, 4, 60)]


def test_declared_code_page(read):
    text = SIMPLE.replace("UTF-8", "windows-1251").replace("Part 1", "Альт")
    assert read(text.encode("cp1251")).part_names == ("Альт",)


def test_walk_times_every_child_on_the_shared_timeline(saved):
    short = [note("C4", 1), note("D4", 1) + "<harmony/>" + note("E4", 1)]
    file = load_file(saved(musicxml(short, [note("C3", 2)] * 2)))
    measure = walk_musicxml(parse_musicxml(file), file.name).parts[0].measures[1]
    times = [measure.bar.start_quarter + child.offset_quarter for child in measure.children]
    assert times == [2, 3, 3]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (musicxml([note("H4", 1)]), "line 5: 'H 0 4' is not a pitch"),
        (musicxml([note("C4", "long")]), "measure 1: 'long' is not a duration"),
        (musicxml([note("C4", -1)]), "not a duration"),
        (musicxml([attributes(0) + note("C4", 1)]), "not a number of divisions"),
        (musicxml([DRUM]), "no pitched notes"),
        ("<html><body/></html>", "not MusicXML: its root is 'html'"),
        (zipped({"notes.txt": "la"}), "not of one MusicXML score"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_refusals(content, cause, read):
    with pytest.raises(ReadError, match=cause):
        read(content)
