"""Damaged files are read or refused, and nothing else. SEGCRF_FUZZ_ROUNDS makes the run longer."""

import os
import random
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.scores import attributes, control, kern, midi, musicxml, mxl, note, notes_of, played

from segcrf import ReadError
from segcrf._music.sounding import sounding_times

ROUNDS = int(os.environ.get("SEGCRF_FUZZ_ROUNDS", "20"))
SEEDS = {path.name: path.read_bytes() for path in (Path(__file__).parent / "cases").glob("*_*")}
SEEDS["mxl"] = mxl(SEEDS["xml_cue.musicxml"])
SEEDS["pedal"] = midi([control(5, 64, 99), *played((3, 99, 60), (7, 500, 64), (470, 990, 60))])
WORDS = [
    *b"0 -1 1.5 7 99999999999 1e9 nan . % *^ *v *x *+ *- **kern = *M0/0 *MM0 q [ ] _ r".split(),
    *(b"", b"\t", b"\n", b" ", b"\xff", b"9" * 5000),
    *b"chord grace cue rest backup forward measure part note duration sound".split(),
]


def damaged(data, rng):
    if data.startswith((b"MThd", b"PK")) or rng.random() < 0.1:
        pieces = [bytes([byte]) for byte in data]
        words = [b"", b"\0", b"\xff", b"\x80", *(bytes([rng.randrange(256)]) for _ in range(9))]
    elif data.startswith(b"<") and rng.random() < 0.8:  # keep it well-formed
        spots = list(re.finditer(rb'(?<=[>"])[^<>"\n=]+(?=[<"])|<(\w+)[ >].*?</\1>|<\w+/>', data))
        inner = list(re.finditer(rb"(?<=>)[^<>\n]+(?=<)|<(\w+)>[^<]*</\1>", data))
        spot = rng.choice(rng.choice([spots, inner]) or [re.match(b"", data)])
        word = rng.choice([*WORDS[:7], b"", spot[0] * 2, b"<%s/>" % rng.choice(WORDS[-11:])])
        return data[: spot.start()] + word + data[spot.end() :]
    else:
        pieces, words = re.findall(rb"\w+|\W", data), WORDS
    index = rng.randrange(len(pieces))
    pieces[index] = rng.choice([b"", b"", pieces[index]]) + rng.choice(words + pieces[:9])
    return b"".join(pieces)


def check_promises(piece):
    onsets, ends = sounding_times(piece)
    assert (piece.notes["end_tick"] > piece.notes["onset_tick"]).all() and (ends > onsets).all()
    assert (np.diff(piece.notes["onset_tick"], prepend=0) >= 0).all()
    assert (piece.notes["pitch"] >= 0).all() and (piece.notes["pitch"] < 128).all()
    for table in (piece.measures, piece.tempos):
        assert table["start_tick"][0] == 0 and (np.diff(table["start_tick"]) > 0).all()
    assert (piece.measures["numerator"] > 0).all() and (piece.measures["missing_ticks"] >= 0).all()


@pytest.mark.parametrize("seed", sorted(SEEDS))
def test_damage(seed, read):
    rng = random.Random(seed)
    for _ in range(ROUNDS):
        data = SEEDS[seed]
        for _ in range(rng.randint(1, 3)):
            data = damaged(data, rng)
        try:
            piece = read(data)
        except ReadError as error:
            assert len(str(error).splitlines()) == 1 and len(str(error)) < 400
        else:
            check_promises(piece)


NATURALS = {"c": 60, "d": 62, "e": 64, "g": 67}
VOICE = st.lists(
    st.tuples(st.sampled_from([1, 2, 3, 4, 6, 8, 12, 16]), st.sampled_from("cdeg")),
    min_size=1,
    max_size=8,
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(voices=st.lists(VOICE, min_size=1, max_size=3))
def test_all_formats_give_back_the_notes_that_were_written(voices, read):
    starts = [np.cumsum([Fraction(0)] + [Fraction(4, value) for value, _ in v]) for v in voices]
    timed = [
        dict(zip(times, voice, strict=False)) for times, voice in zip(starts, voices, strict=True)
    ]
    expected = sorted(
        (round(float(onset), 4), round(4 / value, 4), NATURALS[letter])
        for voice in timed
        for onset, (value, letter) in voice.items()
    )
    rows = [
        " | ".join("{}{}".format(*voice[onset]) if onset in voice else "." for voice in timed)
        for onset in sorted(set().union(*timed))
    ]
    parts = [
        [
            attributes(12)
            + "".join(note(f"{letter.upper()}4", 48 // value) for value, letter in voice)
        ]
        for voice in voices
    ]
    tracks = [
        played(
            *[(int(t * 480), int(t * 480) + 1920 // v, NATURALS[c]) for t, (v, c) in each.items()]
        )
        for each in timed
    ]
    assert notes_of(read(kern(" | ".join(["**kern"] * len(voices)), *rows))) == expected
    assert notes_of(read(musicxml(*parts))) == expected
    assert notes_of(read(midi(*tracks))) == expected
