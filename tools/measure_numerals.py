"""Measure the Roman numerals: against analysts' own, and as music21 reads them back.

python tools/measure_numerals.py analysts when-in-rome/train/*.rntxt
python tools/measure_numerals.py music21 SCORE...
"""

import argparse
import bisect
import contextlib
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import segcrf
from segcrf._formats.write import Options, render
from segcrf._music.chords.numeral_text import numeral_text
from segcrf._music.chords.numerals import find_numerals
from segcrf._music.chords.roman import parse_roman
from segcrf._music.chords.scales import SHARP, Scale, sharps_in
from segcrf._music.chords.spelling import note_fifths, pitch_class

_KEY = re.compile(r"([A-Ga-g])([#b-]*):")
# Other ways to write the same numeral.
_SYNONYMS = {r"(?<=\d)/(?=\d)": "", "/o": "ø", r"(?<!\d)2\b": "42", "63": "6", r"bII6\b": "N6"}
_SHOWN = 20


def compare_with_analysts(paths: Sequence[Path]) -> None:
    """Make numerals from the chords and keys that RomanText files state, and compare the texts."""
    pairs: Counter[tuple[str, str]] = Counter()
    for path in paths:
        texts, chords, keys = zip(*_entries(path.read_text(encoding="utf-8")), strict=True)
        ours = map(numeral_text, find_numerals(chords, keys))
        pairs.update(zip(map(_usual_spelling, texts), ours, strict=True))
    differences = Counter({pair: n for pair, n in pairs.items() if pair[0] != pair[1]})
    six_fours = sum(differences.pop((theirs, "Cad64"), 0) for theirs in ("I64", "i64"))
    total = pairs.total()
    print(f"{total} numerals: {1 - (differences.total() + six_fours) / total:.1%} the same,")
    print(f"{six_fours / total:.1%} Cad64 for I64. The commonest other differences:")
    for (theirs, own), count in differences.most_common(_SHOWN):
        print(f"{count:5}  {theirs:14}{own}")


def _entries(text: str) -> Iterator[tuple[str, segcrf.Chord, Scale]]:
    key = Scale(0, is_minor=False)
    for line in re.findall(r"^m\d+[a-h]? ([^=\n]*)$", text, re.MULTILINE):
        words = line.split()
        for word, following in zip(words, [*words[1:], ""], strict=False):
            if name := _KEY.fullmatch(word):
                tonic = note_fifths(name[1].upper()) + SHARP * sharps_in(name[2])
                key = Scale(tonic, is_minor=name[1].islower())
            elif not _KEY.fullmatch(following):  # a pivot chord counts in its new key
                with contextlib.suppress(segcrf.ArgumentError):  # a beat or a repeat sign
                    yield word, parse_roman(word, key), key


def _usual_spelling(numeral: str) -> str:
    for pattern, replacement in _SYNONYMS.items():
        numeral = re.sub(pattern, replacement, numeral)
    return numeral


def read_back(paths: Sequence[Path]) -> None:
    """Count the chords whose tones and bass music21 has at their middle, from our RomanText."""
    import music21

    n_chords = n_same = 0
    for path in paths:
        analysis = segcrf.analyze(path)
        text = render(analysis, "romantext", Options()).decode()
        score = music21.converter.parseData(text, format="romantext")
        read = list(score.flatten().getElementsByClass(["RomanNumeral", "Rest"]))
        starts = [float(each.offset) for each in read]
        chords = [segment for segment in analysis if segment.bass]
        same = 0
        for segment in chords:
            middle = (segment.start_quarter + segment.end_quarter) / 2
            found, chord = read[bisect.bisect_right(starts, middle) - 1], segment.chord
            classes = {
                pitch_class(note_fifths(name)) for name in (*chord.tones, chord.bass) if name
            }
            same += not found.isRest and (set(found.pitchClasses), found.bass().pitchClass) == (
                classes,
                chord.bass_pitch_class,
            )
        if same < len(chords):
            print(f"{path}: {same} of {len(chords)}")
        n_chords, n_same = n_chords + len(chords), n_same + same
    print(f"{len(paths)} pieces: {n_same} of {n_chords} chords, {n_same / n_chords:.2%}")


def main() -> None:
    measurements = {"analysts": compare_with_analysts, "music21": read_back}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("against", choices=measurements)
    parser.add_argument("paths", nargs="+", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", segcrf.SegcrfWarning)
    measurements[arguments.against](arguments.paths)


if __name__ == "__main__":
    main()
