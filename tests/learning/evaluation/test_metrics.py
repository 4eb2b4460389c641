import dataclasses
import math

import mir_eval
import numpy as np
import pytest
from support.music import block_chords, piece_of

import segcrf
from segcrf import AnnotatedPiece, Annotation, Chord, parse_chord

QUARTERS = block_chords(*["C4"] * 8, quarters=1)


def labels(text, quarters=1):
    """Give each word a quarter. ``X`` leaves it unlabelled, and ``Ger`` is a sixth on A flat."""
    chords = [
        None if w == "X" else Chord("Ab", "ger6") if w == "Ger" else parse_chord(w)
        for w in text.split()
    ]
    return tuple(
        Annotation(n * quarters, (n + 1) * quarters, chord)
        for n, chord in enumerate(chords)
        if chord
    )


def compare(reference, estimate, piece=QUARTERS, **options):
    return segcrf.evaluate(
        [labels(estimate)], [AnnotatedPiece(piece, labels(reference))], **options
    )


def test_events_and_segments_are_counted_as_in_the_paper():
    # Only the Am is right as a segment. As roots, the merged G is right too.
    scores = compare("C C F F G7 G7 Am Am", "C F F F G G7 Am Am").scores()
    assert scores == pytest.approx(
        {
            "event_accuracy": 100 * 6 / 8,
            "segment_precision": 100 * 1 / 5,
            "segment_recall": 100 * 1 / 4,
            "segment_f1": 100 * 2 / 9,
            "root_event_accuracy": 100 * 7 / 8,
            "root_segment_precision": 50,
            "root_segment_recall": 50,
            "root_segment_f1": 50,
        }
    )


def test_spelling_bass_and_repeated_labels_start_no_segment():
    evaluation = compare("C# C# C#/G# C# G7 G9 G7 G7", "Db Db/F Db Db G7 G7/B G7 G7")
    assert evaluation.n_segments == 2
    assert set(evaluation.scores().values()) == {100}


def test_the_reference_cuts_no_event():
    evaluation = compare("C F F G", "F F F F", block_chords("C4", quarters=4))
    assert (evaluation.n_events, evaluation.scores()["segment_f1"]) == (1, 100)


def test_a_long_rest_that_an_analysis_calls_no_chord_is_passed_over():
    piece = block_chords("C3 E4 G4", "", "C3 E4 G4")
    assert [s.chord.symbol for s in segcrf.analyze(piece, "harman")] == ["C", "N", "C"]
    evaluation = segcrf.evaluate("harman", [AnnotatedPiece(piece, labels("C", 12))])
    assert (evaluation.n_events, evaluation.n_segments) == (2, 1)
    assert evaluation.scores()["segment_f1"] == 100


def test_an_unlabelled_stretch_is_not_scored_and_ends_segments():
    evaluation = compare("X X C C X C G G", "F C C C C C G G")
    assert (evaluation.n_events, evaluation.n_segments) == (5, 3)
    assert evaluation.scores()["segment_precision"] == 100


def test_a_gap_in_the_estimate_is_no_chord():
    assert compare("C C C C N N G G", "C C X X X X").scores()["event_accuracy"] == 50


def test_the_vocabulary_decides_what_is_the_same_and_outsiders_still_count():
    def accuracy(**options):
        piece = block_chords(*["C4"] * 4, quarters=1)
        return compare("C7 C7 Csus4 Am", "Cmaj7 C C Am", piece, **options).scores()[
            "event_accuracy"
        ]

    assert accuracy() == 50
    assert accuracy(vocabulary="maj,min") == 75
    assert accuracy(vocabulary="maj,min,sevenths") == 25


def test_an_augmented_sixth_has_no_root():
    scores = compare("Ger Ger Ger Ger Ab Ab G G", "Ger Ger C C Ger Ab G G").scores()
    assert scores["event_accuracy"] == 100 * 5 / 8
    assert scores["root_event_accuracy"] == 75


def test_confusions_are_the_same_in_every_key():
    confusions = compare("C C F G7 G7 C C C", "Am Am Dm G G N C C").confusions(None)
    assert confusions == [("maj", "min", 9, 3), ("majadd7", "maj", 0, 2), ("maj", "N", None, 1)]


def test_the_classical_metric_narrows_from_root_to_bass():
    evaluation = compare("C C/E G7 G7 Ger X Csus4 F", "C6 C G G7 C C C Dm/F")
    assert evaluation.scores("classical") == pytest.approx(
        {"classical_root": 80, "classical_quality": 60, "classical_bass": 40}
    )


def test_bachi_renames_both_sides_and_counts_no_chord():
    evaluation = compare("Gsus4 Am7/C X N C C/E Am F", "Csus2/G C6 N C C C C/A F/A")
    assert evaluation.scores("bachi") == pytest.approx(
        {"bachi_root": 87.5, "bachi_quality": 75, "bachi_bass": 62.5, "bachi_full": 50}
    )


def test_bachi_frames_start_at_the_first_note():
    piece = piece_of([(6, 2, "C4")])
    assert compare("N N N N N N C G", "N N N N N N C C", piece).scores("bachi")["bachi_full"] == 50


def test_mir_eval_gives_what_it_gives_for_the_same_labels_in_seconds():
    tempos = np.array([(0, 120.0), (48, 60.0)], dtype=QUARTERS.tempos.dtype)
    piece = dataclasses.replace(QUARTERS, tempos=tempos)
    scores = compare("C C X G7/B G7/B Am Am Am", "C Em Em G G7/B Am Am7", piece).scores("mir_eval")
    expected = mir_eval.chord.evaluate(
        np.array([(0, 1), (1, 1.5), (1.5, 3), (3, 6)]),
        ["C:maj", "X", "G:7/3", "A:min"],
        np.array([(0, 0.5), (0.5, 1.5), (1.5, 2), (2, 3), (3, 4), (4, 5)]),
        ["C:maj", "E:min", "G:maj", "G:7/3", "A:min", "A:min7"],
    )
    assert scores == pytest.approx({f"mir_eval_{k}": 100 * v for k, v in expected.items()})


def test_pieces_pool_by_size_except_for_bachi():
    short = AnnotatedPiece(block_chords("C4", "C4", quarters=1), labels("C C"))
    evaluation = segcrf.evaluate(
        [labels("C", 8), labels("G G")], [AnnotatedPiece(QUARTERS, labels("C", 8)), short]
    )
    assert [scores["event_accuracy"] for scores in evaluation.piece_scores()] == [100, 0]
    assert evaluation.scores()["event_accuracy"] == 80
    assert evaluation.scores("classical")["classical_root"] == 80
    assert evaluation.scores("mir_eval")["mir_eval_root"] == 80
    assert evaluation.scores("bachi")["bachi_root"] == 50


@pytest.mark.parametrize("metrics", ["paper", "mir_eval", "classical"])
def test_nothing_to_score_is_nan_and_spoils_no_pool(metrics):
    assert all(map(math.isnan, compare("", "C").scores(metrics).values()))
    pieces = [AnnotatedPiece(QUARTERS, ()), AnnotatedPiece(QUARTERS, labels("C", 8))]
    assert set(segcrf.evaluate([labels("C", 8)] * 2, pieces).scores(metrics).values()) == {100}


def test_welch_is_one_tailed_on_the_pieces():
    def system(*counts):
        estimates = [labels("C " * count + "G " * (8 - count)) for count in counts]
        return segcrf.evaluate(estimates, [AnnotatedPiece(QUARTERS, labels("C", 8))] * 3)

    # One side has no variance, so t = 2√3 with 2 degrees of freedom, which has a closed form.
    better, worse, t = system(5, 6, 7), system(4, 4, 4), 2 * math.sqrt(3)
    p = 0.5 - t / (2 * math.sqrt(2 + t * t))
    assert better.welch(worse)["event_accuracy"] == pytest.approx(p)
    assert worse.welch(better)["event_accuracy"] == pytest.approx(1 - p)
    with pytest.raises(segcrf.ArgumentError, match="same pieces"):
        better.welch(compare("C", "C"))


def test_wrong_calls_are_explained():
    piece = AnnotatedPiece(QUARTERS, labels("C"))
    with pytest.raises(segcrf.ArgumentError, match="2 estimates for 1 piece;"):
        segcrf.evaluate([labels("C")] * 2, [piece])
    with pytest.raises(segcrf.ArgumentError, match="list of Annotation for each piece"):
        segcrf.evaluate(labels("C"), [piece])
    with pytest.raises(segcrf.ArgumentError, match="read_annotated"):
        segcrf.evaluate("harman", [QUARTERS])
    with pytest.raises(segcrf.ArgumentError, match="one of paper, mir_eval"):
        compare("C", "C").scores("mirex")
