import pytest

from segcrf._music.chords.parsing import parse_chord
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import QUALITIES, Quality, build_vocabulary

AUG7 = Quality("aug7", {"root": (0,), "third": (4,), "fifth": (8,), "added": (10, 11)})


def reduced(name, parts):
    vocabulary = build_vocabulary(parts)
    chord = parse_chord(name)
    label = label_of(chord, vocabulary)
    if label is None:
        return None
    assert label % 12 == chord.root_pitch_class
    return vocabulary.qualities[label // 12].name


@pytest.mark.parametrize(
    ("name", "parts", "quality"),
    [
        ("Dmaj7/F#", "triads", "majadd7"),
        ("D7b9", "triads", "majadd7"),
        ("D13", "triads", "majadd7"),
        ("Do7", "triads", "dimadd7"),
        ("D:dim(6)", "triads", "dim6"),
        ("Dadd9", "triads", "maj"),
        ("Dadd11", "triads", "majadd4"),
        ("D6/9", "triads", "maj6"),
        ("D:7(*5)", "triads", "majadd7"),
        ("D+", "triads", "maj"),
        ("D+7", "triads", "majadd7"),
        ("D+7", "triads,aug", "aug"),
        ("D7b5", "triads,augmented-sixths", "majadd7"),
        ("DGer+6", "triads", "majadd7"),
        ("DFr+6", "maj,min", "maj"),
        ("DGer+6", "triads,augmented-sixths", "ger6"),
        ("D7", "triads,augmented-sixths", "majadd7"),
        ("D7", "triads,sevenths", "7"),
        ("Dø", "min7,dim", "dim"),
        ("Dø", "maj,min", "min"),
        ("Dm6", "min,sevenths", "min"),
        ("D9sus4", "suspended-power", "7sus4"),
        ("D7sus4", "sus4,5", "sus4"),
        ("Dsus2", "triads,5", None),
        ("D5", "triads", None),
        ("D", "sevenths", None),
        ("D+7", ["aug", AUG7], "aug7"),
        ("D+9", ["aug", AUG7], "aug7"),
        ("D+", [AUG7, "maj"], "maj"),
    ],
)
def test_reduction(name, parts, quality):
    assert reduced(name, parts) == quality


@pytest.mark.parametrize("name", QUALITIES)
def test_a_quality_takes_its_own_kinds(name):
    for kind in QUALITIES[name].kinds:
        assert reduced(f"Bb:{kind}", [name]) == name


def test_no_chord_is_scored_only_by_a_vocabulary_that_has_it():
    assert label_of(parse_chord("N"), build_vocabulary("maj,min,N")) == 24
    assert label_of(parse_chord("N"), build_vocabulary("maj,min")) is None
