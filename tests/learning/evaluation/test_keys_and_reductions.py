import math

import pytest
from support.music import block_chords

import segcrf
from segcrf import Analysis, AnnotatedPiece, Annotation, Chord, Key, KeySpan, parse_chord
from segcrf._cli.evaluation_report import build_report
from segcrf._music.key import KeyAnnotation

PIECE = block_chords(*["C4"] * 4, quarters=1)
GERMAN = Chord("Ab", "ger6")


def annotated(chords, keys="", piece=PIECE):
    """Give each chord and each key a quarter. ``X`` is a gap; a small letter is a minor key."""
    words = chords.split() if isinstance(chords, str) else chords
    return AnnotatedPiece(
        piece,
        tuple(
            Annotation(n, n + 1, word if isinstance(word, Chord) else parse_chord(word))
            for n, word in enumerate(words)
            if word != "X"
        ),
        tuple(
            KeyAnnotation(n, n + 1, Key(word.capitalize(), "minor" if word.islower() else "major"))
            for n, word in enumerate(keys.split())
            if word != "X"
        ),
    )


def scores(reference, estimate, metrics):
    return list(segcrf.evaluate([estimate], [reference]).scores(metrics).values())


def test_a_key_needs_tonic_and_mode_and_a_numeral_the_whole_chord_too():
    reference = annotated("C G7/B F Db", "C C C Db")
    assert scores(reference, annotated("C G7 F C#", "C C c C#"), "keys") == [75, 50]


def test_time_without_a_chord_counts_for_keys_alone_and_without_a_key_for_neither():
    reference = annotated(["C", "X", GERMAN, "C"], "C C C X")
    estimate = annotated(["C", GERMAN, "F", "G"], "C G X G")
    assert scores(reference, estimate, "keys") == pytest.approx([100 / 3, 100])


def test_keys_and_numerals_pool_by_their_own_time():
    references = [annotated("C X X X", "C C C C"), annotated("C C C C", "C C C C")]
    estimates = [annotated("C C C C", "G G G G"), references[1]]
    pooled = segcrf.evaluate(estimates, references).scores("keys")
    assert pooled == {"key_accuracy": 50, "numeral_accuracy": 80}


@pytest.mark.parametrize(("reference", "estimate"), [("C", ""), ("", "C"), ("", "")])
def test_without_keys_on_either_side_they_are_not_scored_or_reported(reference, estimate):
    evaluation = segcrf.evaluate([annotated("C", estimate)], [annotated("C", reference)])
    assert all(map(math.isnan, evaluation.scores("keys").values()))
    report = build_report([("system", evaluation)], ("classical", "keys"), 0, False)
    assert "key_accuracy" not in report["scores"]


def test_an_analysis_brings_its_keys_to_the_report():
    reference = annotated("C C C C", "C C G G")
    found = segcrf.analyze(PIECE, fixed=reference.annotations)
    span = KeySpan(0, 4, 0, 2, Key("C", "major"), 1.0)
    found = Analysis(PIECE, found._rows, found._chords, found._origin, [span])
    evaluation = segcrf.evaluate([found], [reference])
    report = build_report([("system", evaluation)], ("classical", "keys"), 0, True)
    assert report["scores"]["key_accuracy"] == 50
    assert report["pieces"][0]["scores"]["numeral_accuracy"] == 50


@pytest.mark.parametrize(
    ("estimate", "reference"),
    [
        ("C6 Dm6 C6/9 Cadd9/E", "C Dm C C/E"),
        ("G9 G7b9/B Dm11 Cmaj9", "G7 G7/B Dm7 Cmaj7"),
        ("F/G Am/G G7/C C6/A", "F Am7/G G7 C"),
        ("Asus4 Am Dm Dsus2", "Am Am Dm Dm"),
        ("G7sus4 G5 A5 F5/C", "G7 G Am F/C"),  # the only note, C, is the minor third of A
    ],
)
def test_the_classical_metric_reduces_to_triads_and_sevenths(estimate, reference):
    assert scores(annotated(reference), annotated(estimate), "classical") == [100] * 3


def test_reducing_forgives_no_wrong_root_third_or_inversion():
    estimate = annotated("Am7/C Asus4 A G9/B")
    assert scores(annotated("C Am Am G7"), estimate, "classical") == [75, 25, 0]


@pytest.mark.parametrize(
    ("estimate", "reference"),
    [
        ("Cadd9 Dm9 G13/B C6/9", "C Dm7 G7/B Am7/C"),
        ("G7sus4 F/G C/B Csus2", "Gsus4 F Cmaj7/B Csus2"),
        ("A5 G5 N Gsus4/A", "Am G N Gsus4"),
        ("Cadd9 G9 C5 F/G", "Cadd9 G9 C5 F/G"),
    ],
)
def test_bachi_reduces_to_its_own_qualities(estimate, reference):
    assert scores(annotated(reference), annotated(estimate), "bachi") == [100] * 4


def test_mir_eval_drops_extensions_but_counts_a_foreign_bass_as_a_tone():
    evaluation = segcrf.evaluate([annotated("Cadd9 G13 F/G F/G")], [annotated("C G7 F F/G")])
    found = evaluation.scores("mir_eval")
    assert [found[f"mir_eval_{name}"] for name in ("root", "triads", "tetrads")] == [100, 75, 75]
