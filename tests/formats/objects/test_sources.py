"""Music that is not at a path: bytes, open files and other libraries' objects."""

import io
import sys
from fractions import Fraction

import pytest
from support.pieces import music_of
from support.scores import (
    attributes,
    kern,
    measures_of,
    midi,
    musicxml,
    mxl,
    note,
    notes_of,
    played,
    tempos_of,
)

import segcrf

CHORDS = [(0, 2, 48), (0, 2, 64), (0, 2, 67), (2, 2, 43), (2, 2, 62), (2, 2, 71)]
SONG = midi(
    played(*((480 * onset, 480 * (onset + length), pitch) for onset, length, pitch in CHORDS)),
    played((0, 480, 36), channel=9),
)
SCORE = musicxml(
    [attributes() + "<!-- ours -->" + note("C4", 4) + note("E4", 4, before="<chord/>")]
)
FILES = {
    "musicxml": SCORE.encode(),
    "mxl": mxl(SCORE),
    "krn": kern("**kern", "! ours", "1c 1e 1g").encode(),
    "mid": SONG,
}


@pytest.mark.parametrize("extension", FILES)
@pytest.mark.parametrize("hold", [bytes, bytearray, io.BytesIO])
def test_bytes_are_read_and_written_like_their_file(extension, hold, saved, tmp_path):
    content, target = FILES[extension], tmp_path / f"out.{extension}"
    results = []
    for source in (saved(content), hold(content)):
        analysis = segcrf.analyze(source)
        segcrf.write(analysis, target)
        results.append((music_of(analysis.piece), target.read_bytes()))
        target.unlink()
    assert results[0] == results[1] and analysis.piece.path is None


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_open_file_keeps_its_name_and_is_not_overwritten(mode, saved):
    path = saved(SCORE, "song.musicxml")
    with path.open(mode) as file:
        analysis = segcrf.analyze(file)
        assert not file.closed
    assert analysis.piece.name == str(path)
    with pytest.raises(segcrf.SegcrfError, match="is an input"):
        segcrf.write(analysis, path)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SONG)))
    piece = segcrf.read("-")
    assert (piece.name, notes_of(piece)) == ("standard input", CHORDS)


def test_open_files_that_cannot_be_read():
    closed = io.BytesIO(SONG)
    closed.close()
    for file, cause in [
        (closed, "cannot be read"),
        (io.BytesIO(), "is empty"),
        (io.TextIOWrapper(io.BytesIO(SONG), encoding="utf-8"), "open it with 'rb'"),
    ]:
        with pytest.raises(segcrf.ReadError, match=f"^open file: .*{cause}"):
            segcrf.read(file)


LOADERS = {
    "mido": lambda mido, path: mido.MidiFile(path),
    "pretty_midi": lambda pretty_midi, path: pretty_midi.PrettyMIDI(path),
    "symusic": lambda symusic, path: symusic.Score(path),
    "symusic in seconds": lambda symusic, path: symusic.Score(path, ttype="second"),
}


@pytest.mark.parametrize("library", LOADERS)
def test_songs_of_midi_libraries(library, saved, tmp_path):
    song = LOADERS[library](pytest.importorskip(library.split()[0]), str(saved(SONG, "song.mid")))
    (song.instruments if library == "pretty_midi" else song.tracks)[0].name = "钢琴"
    analysis = segcrf.analyze(song)
    assert (notes_of(analysis.piece), analysis.piece.part_names[0]) == (CHORDS, "钢琴")
    segcrf.write(analysis, tmp_path / "out.mid")
    assert notes_of(segcrf.read(tmp_path / "out.mid")) == CHORDS


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_data_frame(library):
    make = pytest.importorskip(library).DataFrame
    columns = dict(
        zip(["onset_quarter", "duration_quarter", "pitch"], zip(*CHORDS, strict=True), strict=True)
    )
    frame = make({**columns, "part": ["left", "right", "right"] * 2, "velocity": range(60, 66)})
    piece = segcrf.read(frame)
    assert (notes_of(piece), piece.part_names) == (CHORDS, ("left", "right"))
    assert segcrf.read(frame, parts="left").velocities.tolist() == [60, 63]
    with pytest.raises(segcrf.ReadError, match=r"^data frame: needs .* onset_quarter"):
        segcrf.read(make({"onset": [0], "duration": [1], "pitch": [60]}))
    with pytest.raises(segcrf.ReadError, match=r"^data frame: pitch must hold numbers"):
        segcrf.read(make({**columns, "pitch": ["C4"] * 6}))


def test_a_data_frame_of_fractions():
    times = {"onset_quarter": [Fraction(1, 3)], "duration_quarter": [Fraction(2, 3)]}
    frame = pytest.importorskip("pandas").DataFrame({**times, "pitch": [60]})
    assert notes_of(segcrf.read(frame)) == [(0.3333, 0.6667, 60)]


@pytest.fixture
def music21():
    return pytest.importorskip("music21")


def test_a_music21_score_reads_like_its_file(music21):
    clarinet = (
        "<key><fifths>2</fifths></key>"
        "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    )
    symbol = "<harmony><root><root-step>F</root-step></root><kind>major</kind></harmony>"
    tempo = '<direction><direction-type><words/></direction-type><sound tempo="80"/></direction>'
    text = musicxml(
        {
            0: attributes(more=clarinet) + tempo + note("F#4", 1, '<tie type="start"/>'),
            1: symbol + note("F#4", 4, '<tie type="stop"/>'),
        },
        {0: attributes() + note("r", 1), 1: note("C3", 4) + note("G3", 4, before="<chord/>")},
    )
    piece, own = segcrf.read(music21.converter.parseData(text)), segcrf.read(text.encode())
    assert piece.notes.tolist() == own.notes.tolist() and piece.part_names == own.part_names
    assert (measures_of(piece), tempos_of(piece)) == (measures_of(own), [(0, 80)])
    assert piece.key_signatures.tolist() == [(0, 0, False)]


def test_a_music21_stream_made_by_hand(music21, tmp_path):
    stream = music21.stream.Stream()
    stream.append(music21.chord.Chord("C4 E-4 G4", quarterLength=Fraction(4, 3)))
    stream.append(music21.note.Note("D4").getGrace())
    stream.append(music21.note.Unpitched())
    stream.append(music21.note.Note(61))
    analysis = segcrf.analyze(stream)
    assert analysis.piece.notes["fifths"].tolist() == [0, -3, 1, -128]
    segcrf.write(analysis, tmp_path / "out.musicxml")
    expected = [(0, 1.3333, 60), (0, 1.3333, 63), (0, 1.3333, 67), (2.3333, 1, 61)]
    assert notes_of(segcrf.read(tmp_path / "out.musicxml")) == expected
    with pytest.raises(segcrf.ReadError, match="no pitched notes"):
        segcrf.read(music21.stream.Score())
