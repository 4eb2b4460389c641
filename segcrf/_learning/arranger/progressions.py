"""Make up charts: chords at random, and the habits of pop, rock, jazz and the classical cadence."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from segcrf._learning.arranger.chart import EIGHTH, Change, Chart
from segcrf._music.chords.chord import Chord, transposed
from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.spelling import note_fifths, note_name
from segcrf._music.key import Key

Progression = Callable[[Random], Chart]

# Chords on C with their weights. Where a set of notes has two names, the bass decides, so the
# other name is not here: no Am7/C beside C6, and no inversion of a sus, aug or dim7 chord.
_ANY = """
    C*12 Cm*10 C7*7 Cmaj7*6 Cm7*6 Cdim*3 Caug*3 Cm7b5*3 Cdim7*3 CmM7*2.5 Csus2*4 Csus4*4 C7sus4*3
    C5*4 C6*4 Cm6*3 C/E*4 C/G*4 Cm/Eb*2.5 Cm/G*2.5 C7/E*1.5 C7/G*1.5 C7/Bb*1.5 Cdim/Eb*.7 Cdim/Gb*.2
    Cmaj7/E*.6 Cmaj7/G*.6 Cmaj7/B*.7 Cm7/G*.5 Cm7/Bb*.9 Cm7b5/Bb*.1 Cadd9*4 Cmadd9*2 C9*3 Cmaj9*3
    Cm9*3 C69*2 Cm69*.8 C11*1 Cm11*1.5 C13*1 C9(13)*1.5 C7(13)*.7 Cm13*.4 Cmaj13*.3 Cmaj9(13)*.5
    C7b9*2 C7#9*2 C7#11*1 C9#11*.8 C7b13*1 C7(b9,b13)*.5 C7(#9,b13)*.4 C7(b9,13)*.4 C7(b9,#11)*.2
    Cmaj7#11*1.2 Cmaj9#11*.5 Cm7(11)*.8 C9sus4*1.2 C7#5*.8 C7b5*.5 CmM9*.3 Cadd9/E*.6 Cadd11*.3
    C/D*3 C/F*1 Cm/F*.8 Cm/D*.3 C/F#*.2 C/Db*.2 C/Eb*.1 Cm/Db*.1
"""
# Chords that the corpora mostly write more simply than they sound, among some that stay simple.
_EASILY_MISSED = """
    C*5 Cm*4 C7*3 Cmaj7*2 Cm7*2 C5*3 C/E*4 C/G*5 Cm/Eb*3 Cm/G*4 C7/E*3 C7/G*5 C7/Bb*3 Cdim/Eb
    Cmaj7/E*3 Cmaj7/G*4 Cmaj7/B*2 Cm7/G*3 Cm7/Bb*3 Cadd9*2 Cmadd9 C9*2 Cmaj9 Cm9 C69 Cm69 C11*2
    Cm11*2 C13*2 C9(13)*2 C7(13) Cm13 Cmaj13 C7b9 C7#9*2 C7#11 C7b13 Cmaj7#11 C/D*2 C/F Cm/F C6 Cm6
"""
_MAJOR = """
    C*10 F*8 G*8 Am*7 Dm*4 Em*4 Dm7*2.5 Am7*2 Em7*2 Fmaj7*2.5 Cmaj7*1.5 G7*3 C7*.8 D*1 D7*.8 E*.8
    E7*1 A*.5 A7*.7 Bb*1.2 Ab*.5 Eb*.3 Fm*.7 Gm7*.4 C/E*2 G/B*2 C/G*1.2 F/C*.7 G/D*.3 F/A*.6 D/F#*.5
    E/G#*.3 G7/F*.5 Am7/G*.5 Cmaj7/B*.3 F/G*2 Dm/G*.3 G9sus4*1 G7sus4*1 Gsus4*1.2 Csus4*.6 Csus2*.3
    Fsus2*.4 Cadd9*1 Fadd9*1 C6*.4 F6*.4 Fm6*.3 Dm9*.3 Fmaj9*.3 Am9*.2 Bm7b5*.5 F#m7b5*.3 G#dim7*.2
    C#dim7*.2 Caug*.15 Bb/C*.3 G/C*.2 C/D*.15 E7sus4*.2 Bdim*.2 Bbmaj7*.2 Abmaj7*.2
"""
_MINOR = """
    Am*12 F*7 G*7 Dm*5 Em*4 C*4 E*3 E7*3 Am7*3 Dm7*3 Em7*2 Fmaj7*2.5 Cmaj7*.7 G7*.7 D*1 Bb*.4 A7*.5
    Bm7b5*1 G#dim7*.4 B7*.4 G/B*1 C/E*.5 C/G*.5 Am/C*.5 Am/E*.5 Am7/G*.7 E/G#*.6 D/F#*.4 Dm/F*.3
    Esus4*.8 E7sus4*.6 Asus4*.3 Asus2*.4 Amadd9*.5 Am9*.4 Dm6*.4 Am6*.2 AmM7*.2 G/A*.4 F/G*.5
    E7b9*.3 E7#9*.2 F#m7b5*.3 F7*.2 Dm/A*.3
"""
_ROCK = "E5*6 G5*4 A5*5 D5*4 C5*3 B5*3 F#5*1 F5*1 Bb5*.7 C#5*1"
# Phrases of two bars or four. A comma joins the chords of one bar.
_JAZZ = """
    Dm7 G7 Cmaj7 Cmaj7 | Dm7 G7 C6 C6 | Dm7,G7 Cmaj7 | Cmaj7,Am7 Dm7,G7 | Em7,A7 Dm7,G7 | Em7 A7 Dm7
    G7 | Bm7b5 E7 Am7 Am7 | Bm7b5,E7b9 Am6 | Em7b5 A7b9 Dm7 Dm7 | Gm7 C7 Fmaj7 Fmaj7 | Gm7,C7 Fmaj7
    | Fm7 Bb7 Cmaj7 A7 | Fmaj7 Fm6 | E7 E7 A7 A7 | D7 D7 G7 G7 | Dm7 Db7 | Cmaj7,C#dim7 Dm7,D#dim7 |
    Em7,Eb7 Dm7,Db7 | C6,A7 Dm7,G7 | C7 F7 C7 Gm7,C7 | F7 F#dim7 C7 A7 | F7 F7 C7 C7 | Dm7 G7 C7,A7
    D7,G7 | Am7 D7 | Dm7 Dm7 Dm7 Dm7 | F#m7b5,B7 Em7,A7 | Cmaj7 Eb7 Abmaj7 Db7 | C,C7 F,Fm | G7sus4
    G7 | Dm9 G9(13) Cmaj9 C69 | Am,AmM7 Am7,Am6 | D9 G7#5 | Ebm7,Ab7 Dm7,G7 | Cmaj7 Bb9#11 | C C |
    Am Am | Dm7b5 G7#9b13 Cm7 Cm7 | Cmaj7 F7 Em7 A7b9 | C7 C7 | Ab7 G7 Cm Cm | F6 F#dim7 C/G A7 | Dm
    Gm
"""
_CADENCES = {
    "major": """
        C F G C | C Dm/F C/G G7 C | C G7/D C/E F | C G/B Am D7/F# G | C Bdim/D C/E Dm7/F G C | Am F
        G7 C | C C7/Bb F/A Fm/Ab G | C A7/C# Dm G7/B C | C Dm7/C G7/B C | F F#dim7 C/G G7 Am | C
        G7/F C/E | C F/A AbGer6 C/G G7 C | C AbIt6 G | Am AbFr6 G C | E7/G# Am Dm7/F G7 C | C Bm7b5
        C
    """,
    "minor": """
        Cm Fm G Cm | Cm Ddim/F Cm/G G7 Cm | Cm Fm/Ab AbGer6 Cm/G G Cm | Cm AbIt6 G Cm | Cm G/B
        AbGer6 G | Cm Gm/Bb AbFr6 G | Cm Db/F G7 Cm | Cm Bdim7 Cm Dm7b5/F G Ab | Cm Bb7 Eb Fm | Ab
        AbGer6 Cm/G G7 | Cm G7/D Cm/Eb F#dim7 G | Fm F#dim7 Cm/G G7 C | Cm AbFr6 Cm/G G7 Cm | Cm
        AbGer6/F# G Cm
    """,
}
# What may come before and after an augmented sixth on A flat, in C.
_BEFORE_SIXTH = {
    "major": "C | C F | C F/A | C Am | C G/B | C Fm/Ab | C Dm/F | G | C G7/B C | C E7/B Am | C Ab",
    "minor": "Cm | Cm Fm | Cm Fm/Ab | Cm Ab | Cm G/B | Cm Gm/Bb | G | Cm Cm/Eb Fm | Cm Bb Eb Ab",
}
_SIXTHS = "AbGer6*10 AbIt6*4 AbFr6*4 AbGer6/F#"
_AFTER_SIXTH = {
    "major": "G | G C | G7 C | C/G G | C/G G7 C | C/G G C | G G7 Am | Gsus4 G C",
    "minor": "G | G Cm | G7 Cm | Cm/G G | Cm/G G7 Cm | Cm/G G Cm | G G7 Ab | Gsus4 G C",
}
_METERS = ((4, 4),) * 12 + ((3, 4),) * 3 + ((6, 8), (2, 4), (12, 8))


def anything(random: Random, table: str = _ANY) -> Chart:
    """Any chord after any other, and often another chord on the same root."""
    root, chords = random.randint(-4, 5), []
    stays, simplicity = random.choice((0.1, 0.1, 0.3, 0.8)), random.choice((0, 0, 0.5))
    for _ in range(random.choice((1, 2, 3, 4, 4, 5, 6, 8, 8, 12, 16))):
        root = root if random.random() < stays else random.randint(-4, 5)
        own = "C*3 Cm*2 C7 Cm7" if random.random() < simplicity else table
        chords.append(transposed(_drawn(own, random), root))
    return _timed(chords, random, None)


def easily_missed(random: Random) -> Chart:
    """Inversions and tall chords, in any order."""
    return anything(random, _EASILY_MISSED)


def pop(random: Random) -> Chart:
    """Loops of chords from one key and its usual borrowings."""
    is_minor = random.random() < 0.3
    table, home = (_MINOR, "Am") if is_minor else (_MAJOR, "C")
    chords: list[Chord] = []
    for _ in range(random.randint(1, 3)):
        loop = [_drawn(table, random) for _ in range(random.choice((2, 4, 4, 4, 8)))]
        if random.random() < 0.5:
            loop[0] = parse_chord(home)
        chords += [c for chord in loop for c in _led_into(chord, random)] * random.randint(1, 2)
    is_long = len(set(chords)) > 4
    key = Key("A", "minor") if is_minor else Key("C", "major")
    return _timed(chords, random, key if is_long and parse_chord(home) in chords else None)


def rock(random: Random) -> Chart:
    """A riff in power chords."""
    riff = [_drawn(_ROCK, random) for _ in range(random.randint(2, 6))]
    return _timed(riff * random.randint(1, 2), random, None)


def jazz(random: Random) -> Chart:
    """Turnarounds, blues and chains of ii-V, passing through several keys."""
    changes: list[Change] = []
    meter, fifths = (3, 4) if random.random() < 0.06 else (4, 4), 0
    bar = 2 * EIGHTH * meter[0]
    for _ in range(random.randint(1, 6)):
        for names in random.choice(_phrases(_JAZZ)):
            start, own = changes[-1].end if changes else 0, names.split(",")
            cuts = [start, *[start + 4 * EIGHTH] * (len(own) - 1), start + bar]
            changes += [
                Change(cuts[n], cuts[n + 1], transposed(parse_chord(name), fifths))
                for n, name in enumerate(own)
            ]
        fifths = fifths if random.random() < 0.6 else random.randint(-4, 3)
    return Chart(changes, meter)


def cadences(random: Random) -> Chart:
    """The progressions of a harmony lesson, with the Neapolitan and the augmented sixths."""
    key = Key("C", "major" if random.random() < 0.45 else "minor")
    phrases = random.choices(_phrases(_CADENCES[key.mode]), k=random.randint(1, 3))
    return _timed([parse_chord(name) for phrase in phrases for name in phrase], random, key)


def augmented_sixth(random: Random) -> Chart:
    """An augmented sixth, approached and resolved."""
    key = Key("C", "major" if random.random() < 0.35 else "minor")
    before, after = (
        [parse_chord(name) for name in random.choice(_phrases(table[key.mode]))]
        for table in (_BEFORE_SIXTH, _AFTER_SIXTH)
    )
    return _timed([*before, _drawn(_SIXTHS, random), *after], random, key)


def in_any_key(chart: Chart, random: Random) -> Chart:
    """Transpose a chart that has no tune."""
    fifths = random.randint(-4, 4)
    changes = [Change(start, end, transposed(chord, fifths)) for start, end, chord in chart.changes]
    key = chart.key and replace(chart.key, tonic=note_name(note_fifths(chart.key.tonic) + fifths))
    return replace(chart, changes=changes, key=key)


def _led_into(chord: Chord, random: Random) -> list[Chord]:
    """Now and then, put a suspension before a chord or a seventh after it."""
    if chord.quality not in ("maj", "7") or chord.bass != chord.root or random.random() > 0.08:
        return [chord]
    other = Chord(chord.root, random.choice(("sus4", "sus4", "7sus4", "sus2", "7", "maj7")))
    return [other, chord] if "sus" in other.quality else [chord, other]


def _timed(chords: Sequence[Chord], random: Random, key: Key | None) -> Chart:
    """Give each chord a bar, half a bar or a beat, at a steady rate or not."""
    empty = Chart((), random.choice(_METERS))
    bar, beat = empty.bar, empty.beat
    half = bar // 2 if bar // beat % 2 == 0 else bar
    steady = [bar], [bar], [bar], [half], [beat]
    mixed = [bar, bar, half], [bar, half], [2 * bar, bar], [bar, half, beat], [2 * bar, bar, half]
    lengths = random.choice((*steady, *mixed))
    changes, time = [], 0
    for chord in chords:
        length = random.choice(lengths)
        if time % bar:
            length = min(length, bar - time % bar)
        changes.append(Change(time, time + length, chord))
        time += length
    return Chart(changes, empty.meter, key)


def _drawn(table: str, random: Random) -> Chord:
    return random.choices(*_weighted(table))[0]


@functools.cache
def _weighted(table: str) -> tuple[list[Chord], list[float]]:
    entries = [entry.partition("*") for entry in table.split()]
    return [parse_chord(name) for name, *_ in entries], [float(w or 1) for *_, w in entries]


@functools.cache
def _phrases(table: str) -> list[list[str]]:
    return [phrase.split() for phrase in table.split("|")]
