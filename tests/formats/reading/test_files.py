"""Other ways of saving, bad files, limits and threads."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support.scores import kern, midi, musicxml, mxl, note, notes_of, played

import segcrf
from segcrf import ReadError
from segcrf._formats.reading import limits

CASES = sorted((Path(__file__).parent / "cases").glob("*_*"))
TEXTS = {
    "kern": kern("**kern | **kern", '*I"Flûte | *', "4c | 4e"),
    "musicxml": musicxml([note("C4", 1)], [note("E4", 1)]).replace("Part 1", "Flûte"),
}
SAVINGS = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "trailing blanks": lambda text: text.replace("\n", " \t\n"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no last line end": lambda text: text.rstrip(),
    "end-of-file mark": lambda text: text + "\x1a",
}
MIDI = midi(played((0, 480, 60), (480, 960, 62)))
WHOLE = {**{key: text.encode() for key, text in TEXTS.items()}, "mxl": mxl(TEXTS["musicxml"])}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", TEXTS)
def test_other_ways_of_saving(kind, saving, read):
    piece = read(SAVINGS[saving](TEXTS[kind]))
    assert (notes_of(piece), piece.part_names[0]) == ([(0, 1, 60), (0, 1, 64)], "Flûte")


@pytest.mark.parametrize("name", ["SONG.KRN", "песня 曲.xml", "song"])
def test_the_name_does_not_matter(name, saved):
    path = saved(MIDI, name)
    piece = segcrf.read(str(path))
    assert (len(piece.notes), piece.path, piece.name) == (2, path, str(path))


@pytest.mark.parametrize("content", [*WHOLE.values(), MIDI], ids=[*WHOLE, "midi"])
def test_a_file_cut_anywhere_is_refused(content, read):
    for length in range(len(content.rstrip(b"\n"))):
        with pytest.raises(ReadError):
            read(content[:length])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \n", "is empty but for white space"),
        (bytes(range(256)), "is not MusicXML, **kern or MIDI"),
        (b"Dear all,", "is not MusicXML, **kern or MIDI"),
        (b"**kern\n\0\1\n*-", "holds binary data, not text"),
    ],
    ids=["empty", "blank", "binary", "prose", "binary kern"],
)
def test_one_line_names_the_file_and_the_cause(content, cause, saved, command):
    path = saved(content)
    assert command("notes", path) == (1, "", f"segcrf: {path}: {cause}\n")


def test_paths_that_are_no_file(tmp_path):
    for path, cause in [
        (tmp_path / "absent.krn", "no such file"),
        (tmp_path, "is a folder"),
        ("https://scores.invalid/a.krn", "nothing is downloaded"),
        ("a\0b", "cannot be opened"),
    ]:
        with pytest.raises(ReadError, match=cause):
            segcrf.read(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(encoding, saved, read):
    other = saved("other text", "other.txt")
    doctype = f'<!DOCTYPE score-partwise [<!ENTITY e SYSTEM "{other.as_uri()}">]><score-partwise>'
    text = TEXTS["musicxml"].replace("<score-partwise>", doctype).replace("Flûte", "&e;")
    with pytest.raises(ReadError, match="never expanded"):
        read(text.encode(encoding))


def test_an_external_dtd_is_not_loaded(saved, read):
    dtd = saved('<!ENTITY e "other text">', "other.dtd")
    doctype = f'<!DOCTYPE score-partwise SYSTEM "{dtd.as_uri()}"><score-partwise>'
    text = TEXTS["musicxml"].replace("<score-partwise>", doctype).replace("Flûte", "a&e;")
    assert read(text).part_names[0] == "a"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<score-partwise>" + "<a>" * 300, "nested deeper"),
        (midi(played((0, 2**28 - 1, 60))), "lasts longer"),
        (musicxml([note("C4", 10**11)]), "lasts longer"),
        (kern("**kern", *[f"{prime}c" for prime in (1009, 1013, 1019, 1021)]), "divide a quarter"),
        (kern(" | ".join(["**kern"] * 1001)), "more spines"),
    ],
    ids=["nesting", "MIDI length", "XML length", "resolution", "spines"],
)
def test_small_files_beyond_the_limits(content, cause, read):
    with pytest.raises(ReadError, match=f"{cause}.* the limit of"):
        read(content)


@pytest.mark.parametrize("content", [*WHOLE.values(), MIDI], ids=[*WHOLE, "midi"])
@pytest.mark.parametrize(("limit", "cause"), [("MAX_NOTES", "more notes"), ("MAX_BYTES", "larger")])
def test_limits_of_size(content, limit, cause, read, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(ReadError, match=cause):
        read(content)


def test_limit_of_unpacked_size(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(ReadError, match="unpacked, larger"):
        read(mxl(TEXTS["musicxml"] + " " * 10_000))


def test_threads_agree_and_nothing_warns():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        alone = [notes_of(segcrf.read(path)) for path in CASES]
        with ThreadPoolExecutor(4) as pool:
            assert [notes_of(piece) for piece in pool.map(segcrf.read, CASES * 4)] == alone * 4
