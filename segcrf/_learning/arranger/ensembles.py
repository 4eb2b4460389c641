"""Who plays a chart: someone who plays it to the letter, a band, a guitarist or a jazz combo."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from segcrf._learning.arranger import comping, lines, rhythms, textures, voicings
from segcrf._learning.arranger.chart import EIGHTH, SIXTEENTH, Change, Chart, Harmony, Note
from segcrf._learning.arranger.comping import comp
from segcrf._learning.arranger.recording import Feel, Part, record
from segcrf._music.annotated import AnnotatedPiece

_KEYS, _GUITARS, _BASSES = (0, 0, 0, 1, 4, 5), (24, 25, 26, 27, 29, 30), (32, 33, 34, 35, 38)
_PADS, _LEADS = (16, 18, 48, 49, 50, 52, 89), (0, 11, 26, 40, 52, 56, 65, 73, 80)


def plain(chart: Chart, random: Random, *, written: float = 0.3) -> AnnotatedPiece:
    """Every tone of every chord sounds, no other does, and the bass is lowest."""
    voicer = random.choice((*voicings.COMPLETE, voicings.over_the_bass))
    floor = random.randint(38, 52) if voicer is voicings.fretted else random.randint(45, 67)
    gap = random.choice((0, 0, 1, 1, 5, 8, 12, 17)) if floor > 50 else random.choice((0, 0, 1, 7))
    texture = random.choice(textures.TEXTURES)(chart, random)
    notes = comp(chart, texture, voicer, floor, random, gap=gap)
    if random.random() < 0.12:
        notes = _tied(notes)
    parts = [Part(notes, random.choice(_KEYS * 3 + _GUITARS + _PADS))]
    if random.random() < 0.3:
        rhythm, lowest = rhythms.any_rhythm(chart, random), min(note.pitch for note in notes)
        low = max(lowest - random.randint(11, 20), 16)
        basses = comp(chart, textures.struck(rhythm), _bass_note, low, Random(0))
        parts.append(Part(basses, random.choice((*_BASSES, 0))))
    if random.random() < 0.12:
        texture = random.choice(textures.TEXTURES)(chart, random)
        parts.append(Part(comp(chart, texture, voicings.close, floor + 14, random, gap=0), 48))
    looseness = random.choice((0, 0, 0, 0.004, 0.012))
    feel = Feel(random.choice((120, random.uniform(60, 150))), random.random() < written)
    return record(chart, parts, feel._replace(looseness=looseness), random)


def band(chart: Chart, random: Random) -> AnnotatedPiece:
    """A bass, one to four who accompany, and a tune; tight or loose, with pushes and fills."""
    lead = random.choice((EIGHTH, EIGHTH, SIXTEENTH))
    chance = random.choice((0, 0, 0, 0.25, 0.6))
    long_ones = [
        b.start for a, b in chart.pairs() if a.end - a.start > 3 * lead and a.end == b.start
    ]
    pushes = [time for time in long_ones if random.random() < chance]
    is_together = random.random() < 0.6

    bass = lines.walking_bass if random.random() < 0.06 else lines.riff_bass
    parts = [Part(list(bass(chart, random)), random.choice(_BASSES))]
    parts += [_accompanist(chart, random, n == 0) for n in range(random.choice((1, 1, 2, 2, 3, 4)))]
    for n, part in enumerate(parts):
        notes = part.notes
        if is_together or (n and random.random() < 0.4):
            notes = comping.pushed(notes, pushes, lead)
        if n != 1 and random.random() < (0.4 if n else 0.15):
            notes = comping.with_rests(notes, chart, random)
        parts[n] = part._replace(notes=notes)
    parts += _melodies(chart, random)
    if random.random() < 0.06:
        parts.append(_noise(chart, random))
    if is_together:
        early = {time: time - lead for time in pushes}
        changes = [Change(early.get(a, a), early.get(b, b), c) for a, b, c in chart.changes]
        chart = replace(chart, changes=changes)
    looseness = random.choice((0, 0.004, 0.01, 0.02))
    feel = Feel(random.uniform(65, 165), random.random() < 0.06, random.random() < 0.15, looseness)
    return record(chart, parts, feel, random)


def busker(chart: Chart, random: Random) -> AnnotatedPiece:
    """One guitar or piano, which colours and leaves out what it likes, perhaps under a tune."""
    is_guitar = random.random() < 0.6
    draw = random.choice((textures.strummed,) * 4 * is_guitar + textures.TEXTURES)
    voicer = voicings.fretted if is_guitar else random.choice(voicings.COMPLETE)
    floor, gap = (random.randint(40, 45), 0) if is_guitar else (random.randint(52, 60), 8)
    notes = comp(chart, draw(chart, random), voicer, floor, random, gap=gap)
    notes = comping.ornamented(notes, chart, random.choice((0.2, 0.5, 0.9)), random)
    if random.random() < 0.3:
        times = [change.start for change in chart.changes[1:] if random.random() < 0.4]
        notes = comping.pushed(notes, times, SIXTEENTH)
    slips = random.choice((0, 0.05, 0.15))
    notes = [note for n, note in enumerate(notes) if not n or random.random() > slips]
    parts = [Part(notes, random.choice(_GUITARS if is_guitar else _KEYS))]
    if random.random() < (0.35 if is_guitar else 0.9):
        parts += _melodies(chart, random)
    feel = Feel(random.uniform(65, 160), random.random() < 0.15, random.random() < 0.2)
    return record(chart, parts, feel._replace(looseness=random.choice((0, 0.01, 0.02))), random)


def combo(chart: Chart, random: Random) -> AnnotatedPiece:
    """A walking or Latin bass under shells, rootless or full voicings, and a solo or the tune."""
    bass = lines.walking_bass if random.random() < 0.65 else lines.riff_bass
    parts = [Part(list(bass(chart, random)), 32)]
    choices = (voicings.shell, voicings.rootless, voicings.rootless, *voicings.COMPLETE)
    for _ in range(random.choice((1, 1, 2))):
        four_to_the_bar = textures.struck(rhythms.even(chart, chart.beat, random.uniform(0.4, 0.9)))
        off_beats = textures.struck(rhythms.off_beat(chart, random), opens=False)
        jabs, blocks = comping.jabs(chart, random), textures.blocks(chart, random)
        texture = random.choice((jabs, jabs, jabs, four_to_the_bar, off_beats, blocks, blocks))
        notes = comp(chart, texture, random.choice(choices), random.randint(46, 60), random)
        chance = random.choice((0, 0.3, 0.6))
        times = [change.start for change in chart.changes[1:] if random.random() < chance]
        parts.append(Part(comping.pushed(notes, times, EIGHTH), random.choice((0, 0, 11, 16, 26))))
    if random.random() < 0.9:
        is_tune = chart.tune and random.random() < 0.4
        line = chart.tune if is_tune else list(lines.solo(chart, random))
        parts.append(Part(line, random.choice(_LEADS)))
    looseness = random.choice((0, 0.005, 0.015))
    feel = Feel(random.uniform(90, 240), random.random() < 0.06, random.random() < 0.65, looseness)
    return record(chart, parts, feel, random)


def _accompanist(chart: Chart, random: Random, is_first: bool) -> Part:
    """The first plays all of each chord. The others may play less, or more."""
    role = random.choice(("keys", "keys", "guitar", "guitar", "pad", "pad", "figure", "fifths"))
    others = (voicings.triad_only, voicings.upper_structure, voicings.rootless) * (not is_first)
    voicer = random.choice((*voicings.COMPLETE, voicings.upper_structure, *others))
    floor, program, gap = random.randint(50, 64), random.choice(_KEYS), None
    if role == "pad":
        texture, program = textures.struck(rhythms.held(chart, random)), random.choice(_PADS)
        floor += random.choice((0, 0, 12))
    elif role == "guitar":
        texture = random.choice((textures.strummed, textures.blocks))(chart, random)
        voicer, floor = random.choice(((voicings.fretted, 41), (voicer, floor)))
        program = random.choice(_GUITARS)
    elif role == "fifths" and (not is_first or chart.key):
        texture, voicer, floor = textures.blocks(chart, random), voicings.fifths, 40
        program = random.choice((29, 30))
    elif role == "figure":
        texture, program = textures.broken(chart, random), random.choice(_KEYS + _GUITARS)
    else:
        off_beats = textures.struck(rhythms.off_beat(chart, random), opens=False)
        texture = random.choice((off_beats, *(textures.blocks(chart, random),) * 3))
        gap = random.choice((None, None, 5))
    notes = comp(chart, texture, voicer, floor, random, gap=gap)
    notes = comping.ornamented(notes, chart, random.choice((0, 0, 0.15, 0.5)), random)
    return Part(_tied(notes) if role == "pad" and random.random() < 0.5 else notes, program)


def _melodies(chart: Chart, random: Random) -> list[Part]:
    """The tune, perhaps doubled in thirds, and perhaps a second line."""
    line = chart.tune or list(lines.tune(chart, random))
    parts = [Part(line, random.choice(_LEADS))] * (random.random() < 0.92)
    if not chart.tune and random.random() < 0.2:
        thirds = [
            Note(at, length, voicings.nearest(pitch - 4, lines.scale_under(chart, chart.at(at))))
            for at, length, pitch in line
        ]
        parts.append(Part(comping.with_rests(thirds, chart, random), 52))
    if random.random() < 0.3:
        second = comping.with_rests(lines.tune(chart, random), chart, random)
        parts.append(Part(second, random.choice(_LEADS + _PADS)))
    return parts


def _noise(chart: Chart, random: Random) -> Part:
    """A drone or a drum on a pitched track: one or two notes that ignore the chords."""
    rhythm, pitches = rhythms.syncopated(chart, random), random.sample(range(36, 84), 2)
    whole = Change(0, chart.changes[-1].end, chart.changes[0].chord)
    strokes = rhythms.strokes_in(whole, rhythm._replace(longest=SIXTEENTH))
    return Part([Note(onset, length, random.choice(pitches)) for onset, length in strokes], 0)


def _bass_note(harmony: Harmony, floor: int, _: Random) -> list[int]:
    return [voicings.above(floor, harmony.bass)]


def _tied(notes: Sequence[Note]) -> list[Note]:
    """Hold a note that would be struck again as soon as it ends."""
    result: list[Note] = []
    ending: dict[tuple[int, int], int] = {}
    for note in sorted(notes):
        index = ending.pop((note.onset, note.pitch), len(result))
        onset = result[index].onset if index < len(result) else note.onset
        result[index : index + 1] = [Note(onset, note.onset + note.length - onset, note.pitch)]
        ending[note.onset + note.length, note.pitch] = index
    return result
