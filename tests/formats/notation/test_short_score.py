from fractions import Fraction

from segcrf._formats.notation.short_score import short_score
from segcrf._formats.notation.voices import Measure, Note, written_voices
from segcrf._formats.reading.measures import Meter

BARS = [Measure(Fraction(4 * n), Fraction(4 * n + 4), Fraction(0), n, Meter(4, 4)) for n in (0, 1)]


def part(*notes):
    return [Note(Fraction(onset), Fraction(end), pitch, 0) for onset, end, pitch in notes]


def test_a_pedalled_arpeggio_becomes_one_voice_without_ties():
    piano = part((0, 4, 36), (0.5, 4, 43), (1, 4, 48), (0, 0.75, 72), (1, 1.25, 74), (6, 7, 76))
    upper, lower = short_score([piano], BARS)
    assert lower == part((0, 0.5, 36), (0.5, 1, 43), (1, 4, 48))
    assert upper == part((0, 1, 72), (1, 2, 74), (6, 7, 76))
    assert len(written_voices(lower, BARS)) == 1


def test_a_band_becomes_its_bass_and_what_is_on_top():
    parts = [part((0, 4, 28)), part((0, 4, 52)), part((0.5, 1, 64), (2, 4, 64)), part((0, 2, 79))]
    upper, lower = short_score(parts, BARS)
    assert lower == part((0, 4, 40))
    assert upper == part((0, 2, 79), (2, 4, 64))
