"""The formats that partitura and MuseScore convert, and scores handed back to partitura."""

import sys

import pytest
from support.scores import attributes, kern, musicxml, note, notes_of, zipped

import segcrf
from segcrf._formats.reading.partitura_import import partitura

MEI = """<?xml version="1.0"?>
<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0">
<meiHead><fileDesc><titleStmt><title>Duo</title></titleStmt><pubStmt/></fileDesc></meiHead>
<music><body><mdiv><score>
<scoreDef meter.count="2" meter.unit="4"><staffGrp>
<staffDef n="1" lines="5" label="Clarinet"
  clef.shape="G" clef.line="2" trans.diat="-1" trans.semi="-2"/>
<staffDef n="2" lines="5" clef.shape="F" clef.line="4"/>
</staffGrp></scoreDef>
<section><measure xml:id="1st" n="1" right="rptend">
<staff n="1"><layer n="1">
<note dur="4" oct="4" pname="f" accid="s"/><note dur="4" oct="4" pname="a"/>
</layer></staff>
<staff n="2"><layer n="1"><note dur="2" oct="3" pname="c"/></layer></staff>
</measure></section>
</score></mdiv></body></music></mei>
"""
MATCH = """info(matchFileVersion,1.0.0).
info(midiClockUnits,480).
info(midiClockRate,500000).
scoreprop(keySignature,C,1:1,0,0.0000).
scoreprop(timeSignature,2/4,1:1,0,0.0000).
snote(n1,[C,n],4,1:1,0,1/4,0.0000,1.0000,[v1,staff1])-note(p1,60,10,400,64,0,0).
snote(n2,[E,b],4,1:2,0,1/4,1.0000,2.0000,[v1,staff1])-note(p2,63,530,900,64,0,0).
"""
MSCZ = zipped({"song.mscx": "<museScore/>"})
SCORE = musicxml([attributes() + note("C4", 4, "<lyric><text>la</text></lyric>")])


def test_mei(saved, capfd):
    piece = segcrf.read(saved(MEI))
    assert notes_of(piece) == [(0, 1, 64), (0, 2, 48), (1, 1, 67)]
    assert (piece.title, piece.part_names[0], capfd.readouterr()) == ("Duo", "Clarinet", ("", ""))


def test_mei_tremolos_and_grace_groups(saved):
    low, fifth = '<note dur="2" oct="3" pname="c"/>', '<note dur="2" oct="3" pname="g"/>'
    grace = '<graceGrp><note dur="8" oct="2" pname="b"/></graceGrp>'
    piece = segcrf.read(saved(MEI.replace(low, f"{grace}<fTrem>{low}{fifth}</fTrem>")), parts=2)
    assert notes_of(piece) == [(0, 2, 48), (0, 2, 55)]


def test_match(saved, tmp_path):
    analysis = segcrf.analyze(saved(MATCH.replace("\n", "\r\n")))
    assert analysis.piece.notes["fifths"].tolist() == [0, -3]
    segcrf.write(analysis, tmp_path / "out.krn")
    assert notes_of(segcrf.read(tmp_path / "out.krn")) == [(0, 1, 60), (1, 1, 63)]


@pytest.mark.parametrize(
    ("content", "name", "parser", "cause"),
    [
        (MEI, "a.mei", "direct", "only the parser 'partitura' reads .mei"),
        (MEI[:400], "a.mei", "partitura", "cut short"),
        ("<mei><music/></mei>", "a.mei", "partitura", "partitura cannot load it"),
        ("info(nothing).", "a.match", "partitura", "partitura cannot load it"),
        ("X:1\nK:C\nCDEF|", "a.abc", "partitura", "is ABC; convert it to MusicXML"),
        (b"\x0fSIBELIUS", "a.sib", "partitura", "Sibelius's own format; export it as MusicXML"),
    ],
    ids=["direct", "cut", "empty MEI", "empty match", "ABC", "Sibelius"],
)
def test_refusals(content, name, parser, cause, saved, capfd):
    with pytest.raises(segcrf.ReadError, match=cause):
        segcrf.read(saved(content, name), parser=parser)
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def musescore(tmp_path, monkeypatch):
    """Make the only MuseScore a program that runs some Python."""
    program = tmp_path / "mscore"
    monkeypatch.setattr("segcrf._formats.musescore._PROGRAMS", ["mscore"])
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(code):
        if sys.platform == "win32":
            pytest.skip("the stand-in for MuseScore is a script")
        program.write_text(f"#!{sys.executable}\nimport sys\n{code}\n")
        program.chmod(0o755)

    return install


@pytest.mark.parametrize("content", [MSCZ, '<?xml version="1.0"?>\n<museScore version="4"/>'])
def test_musescore_converts_its_files(content, musescore, saved, tmp_path, monkeypatch):
    musescore(f"open(sys.argv[sys.argv.index('-o') + 1], 'w').write({SCORE!r})")
    monkeypatch.chdir(tmp_path)
    beside = saved("the user's own export", "song.musicxml")
    segcrf.write(segcrf.analyze(saved(content, "song.mscz")), "out.musicxml")
    written = (tmp_path / "out.musicxml").read_text()
    assert "<harmony" in written and "<lyric>" in written
    assert beside.read_text() == "the user's own export"


def test_musescore_missing_or_failing(musescore):
    with pytest.raises(segcrf.ReadError, match="not on the PATH; export it as MusicXML"):
        segcrf.read(MSCZ)
    musescore("sys.exit(1)")
    with pytest.raises(segcrf.ReadError, match="could not convert it"):
        segcrf.read(MSCZ)


def chord(names, duration):
    first, *others = names.split()
    return note(first, duration) + "".join(note(n, duration, before="<chord/>") for n in others)


@pytest.mark.parametrize(
    "source",
    [
        musicxml(
            [attributes(1, "3/4") + "<harmony/>" + note("F5", 3)],
            [attributes(2, "3/4") + chord("D3 F4 Bb4", 3) + chord("F3 A4 C5 Eb5", 3)],
        ),
        kern("**kern | **kern", "*M3/4 | *M3/4", "4.D 4.f 4.b- | 2.ff", "4.F 4.a 4.cc 4.ee- | ."),
    ],
    ids=["musicxml", "kern"],
)
def test_to_partitura(source):
    piece = segcrf.read(source.encode())
    fixed = [(0, 1.5, "Bb/D"), (1.5, 3, "F7")]
    fixed = [segcrf.Annotation(start, end, segcrf.parse_chord(name)) for start, end, name in fixed]
    score = segcrf.analyze(piece, fixed=fixed).to_partitura()
    part = score.parts[0]
    assert [
        (part.quarter_map(each.start.t), each.root, each.alter, each.kind, each.bass)
        for each in part.iter_all(partitura().score.ChordSymbol)
    ] == [(0, "B", -1, "", "D"), (1.5, "F", 0, "7", None)]
    assert notes_of(segcrf.read(score)) == notes_of(piece)
