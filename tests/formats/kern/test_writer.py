"""A spine of chords in the user's own Humdrum file."""

import random
import re
from itertools import compress

import music21
import pytest
from support.analyses import (
    EXAMPLE,
    analysis_with,
    engraved_symbols,
    labels_in,
    saved,
    symbols,
    written,
)
from support.scores import kern, notes_of
from support.vocabulary import progression, sound_of

import segcrf
from segcrf._music.chords.kinds import KINDS

CHORDS = {0: "C", 1: "Bb7/Ab", 2: "N", 3: "G"}
SPLIT = "!!!OTL: Fauré\n" + kern(
    "**kern | **kern | **dynam",
    "*>A | *>A | *>A",
    "*M2/4 | *M2/4 | *",
    "=1 | =1 | =1",
    "* | *^ | *",
    "! | !upper | ! | !",
    "4C | 2g | 4e | p",
    ". | . | 8qe | .",
    "4AA- | . | 4d | .",
    "* | *v | *v | *",
    "=2 | =2 | =2",
    "4r | 4r | .",
    "* | * | *-",
    "4GG | 4d",
    "== | ==",
)


def last_column(path):
    return [line.split("\t")[-1] for line in path.read_text(encoding="utf-8").splitlines()]


def test_the_spine_runs_through_splits_joins_and_grace_notes(tmp_path):
    source = saved(tmp_path, "in.krn", SPLIT)
    path = written(analysis_with(source, CHORDS), "kern", tmp_path)
    assert last_column(path)[1:] == [
        *("**mxhm", "*>A", "*", "=1", "*", "!", "C major", ".", "B- dominant/A-", "*", "=2"),
        *("N.C.", "*", "G major", "==", "*-"),
    ]
    assert labels_in(path) == CHORDS
    assert notes_of(segcrf.read(path)) == notes_of(segcrf.read(source))
    assert engraved_symbols(path) == [
        *(("1", 1, "C"), ("1", 2, "B♭7/A♭"), ("1", 1, "N.C."), ("1", 2, "G"))
    ]
    pitches = [music21.converter.parse(p, forceSource=True).pitches for p in (source, path)]
    assert pitches[0] == pitches[1] != []


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_other_byte_stays(tmp_path, encoding, line_end):
    text = SPLIT.replace("\tp\n", "\tvoilà \n\n").rstrip().replace("\n", line_end)
    source = saved(tmp_path, "in.krn", text.encode(encoding))
    path = written(analysis_with(source, CHORDS), "kern", tmp_path)
    result = path.read_bytes().decode(encoding)
    assert re.sub(r"\t[^\t\r\n]*[^\s](?= ?([\r\n]|$))", "", result) == text
    assert labels_in(path) == CHORDS


def test_every_kind_comes_back(tmp_path):
    chords = {n: segcrf.Chord("Gb", kind, "Db").harte for n, kind in enumerate(KINDS)}
    analysis = analysis_with(EXAMPLE, chords | {33: "F#:7(*5,b9)"})
    assert labels_in(written(analysis, "kern", tmp_path)) == symbols(analysis)


def test_a_change_under_held_notes_gets_lines_that_share_the_time(tmp_path):
    source = saved(tmp_path, "in.krn", kern("**kern", "*M4/4", "=1", "1c", "=2", "1d", "=="))
    chords = {0: "C", 3: "Am/C", 4: "Dm", 6: "G/D"}
    path = written(analysis_with(source, chords), "kern", tmp_path)
    assert last_column(path)[3:8] == ["C major", ".", ".", "A minor/C", "=2"]
    assert labels_in(path) == chords
    assert [beat for _, beat, _ in engraved_symbols(path)] == [1, 4, 1, 3]


def test_a_change_that_no_line_can_hold_is_reported(tmp_path):
    text = kern("**kern | **dynam", "*M4/4 | *", "1c | <", ". | >", "== | ==")
    analysis = analysis_with(saved(tmp_path, "in.krn", text), {0: "C", 3: "Am/C"})
    with pytest.warns(segcrf.SegcrfWarning, match="1 of the chords"):
        path = written(analysis, "kern", tmp_path)
    assert labels_in(path) == {0: "C", 2: "Am/C"}


def test_the_spine_starts_again_with_each_section(tmp_path):
    source = saved(tmp_path, "in.krn", kern("**kern", "2c") + kern("**kern", "2d"))
    path = written(analysis_with(source, {0: "C", 2: "Dm"}), "kern", tmp_path)
    assert last_column(path) == ["**mxhm", "C major", "*-", "**mxhm", "D minor", "*-"]


@pytest.mark.parametrize(
    ("replace", "spines"),
    [(False, ["**harte", "**kern", "**harm", "**mxhm"]), (True, ["**kern", "**harm", "**mxhm"])],
)
def test_symbols_are_kept_unless_replaced_and_numerals_always(tmp_path, replace, spines):
    text = "\ufeff" + kern("**harte | **kern | **harm", "A:min | 2c | I")
    analysis = analysis_with(saved(tmp_path, "in.krn", text), {0: "C"})
    path = written(analysis, "kern", tmp_path, replace=replace)
    assert path.read_text(encoding="utf-8").startswith("\ufeff" + "\t".join(spines) + "\n")


@pytest.mark.parametrize("replace", [False, True])
def test_writing_twice_changes_nothing(tmp_path, replace):
    chords = CHORDS | {3.5: "Gm"}
    first = written(analysis_with(saved(tmp_path, "in.krn", SPLIT), chords), "kern", tmp_path)
    second = written(analysis_with(first, chords), "kern", tmp_path, "again", replace=replace)
    assert second.read_bytes() == first.read_bytes()


def test_numerals_get_a_harm_spine_that_states_each_key(tmp_path):
    source = saved(tmp_path, "in.krn", kern("**kern", "*M4/4", "=1", "1e-", "=2", "1c", "=="))
    chords = {0: "Eb", 1: "F7/A", 2: "Bb", 3: "Bdim7", 4: "Cm", 5: "Db/F", 6: "AbIt+6", 7: "N"}
    analysis = analysis_with(source, chords, {0: "Eb:major", 3: "C:minor"})
    path = written(analysis, "kern", tmp_path, labels="numerals")
    assert " ".join(last_column(path)) == (
        "**harm * =1 *E-: I V7b/V V *c: viioD7 =2 i Nb Ltb r == *-"
    )
    del chords[7]
    assert labels_in(path) == chords


def test_harm_gives_back_every_chord_that_has_each_step_once(tmp_path):
    analysis = analysis_with(
        EXAMPLE, progression(random.Random(4), 144), {0: "Eb:major", 18: "A:major"}
    )
    path = written(analysis, "kern", tmp_path, labels="numerals")
    with pytest.warns(segcrf.SegcrfWarning, match="of what sounds"):
        read = segcrf.read_annotated(path).annotations
    stacks = [numeral.stack for numeral in analysis._numerals]
    whole = [
        not each.omitted and len({n % 7 for n, _ in each.added}) == len(each.added)
        for each in stacks
    ]
    assert [sound_of(each.chord) for each in compress(read, whole)] == [
        sound_of(each.chord) for each in compress(analysis, whole)
    ]


@pytest.mark.parametrize("replace", [False, True])
def test_writing_both_spines_twice_changes_nothing(tmp_path, replace):
    paths = [saved(tmp_path, "in.krn", SPLIT)]
    for stem in ("first", "second"):
        analysis = analysis_with(paths[-1], CHORDS | {3.5: "Gm"}, {0: "C:major", 3.5: "G:minor"})
        paths.append(written(analysis, "kern", tmp_path, stem, labels="both", replace=replace))
    assert paths[2].read_bytes() == paths[1].read_bytes()
    assert b"\t**harm\t**mxhm\n" in paths[1].read_bytes()
