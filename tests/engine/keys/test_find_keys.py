"""The keys of charts, as a musician would name them, and keys that the user gives."""

import itertools
import math

import numpy as np
import pytest
from support.charts import chart, keyed, keys_of
from support.files import EXAMPLE

import segcrf
from segcrf._engine.keys import chain, finder
from segcrf._engine.keys.find_keys import bounds_of
from segcrf._engine.keys.steps import steps_of
from segcrf._engine.models.key_finders import default_finder
from segcrf._engine.models.loading import bundled_names
from segcrf._music.chords.chord import transposed

IN_C, IN_E = "C F G7 C Am Dm G7 C " * 2, "E A B7 E C#m F#m B7 E " * 2


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("C G Am F", "C:major"),
        ("Gm7 C7 Fmaj7", "F:major"),
        ("F#m7b5 B7 Em", "E:minor"),
        ("A7 A7 A7 A7 D7 D7 A7 A7 E7 D7 A7 E7", "A:major"),
        ("Eb", "Eb:major"),
        ("Bm", "B:minor"),
        # None of these is among the stock progressions that the finder learns from.
        ("D A/C# Bm F#m G D Em7 A7sus4", "D:major"),
        ("Gm Cm/Eb D7 Eb Cm6 D7 Gm", "G:minor"),
        ("E5 B5 C#5 A5 B5 E5", "E:major"),
        ("Bbmaj9 G7b9 Cm9 F13 Bb6", "Bb:major"),
        ("Dm Gm BbGer+6 Dm/A A7 Dm", "D:minor"),
        ("N G C/G D7/G G N", "G:major"),
    ],
)
def test_a_short_chart_has_the_key_that_a_musician_hears(text, key):
    assert keys_of(text) == [key]


def test_no_chord_at_all_still_gets_a_key():
    (span,) = keyed("N")[1]
    assert (span.start_quarter, span.end_quarter) == (0, 4)
    assert 0 < span.confidence < 0.9


def test_a_modulation_starts_a_span():
    first, second = keyed(IN_C + IN_E)[1]
    assert (str(first.key), str(second.key)) == ("C:major", "E:major")
    assert first.end_quarter == second.start_quarter == pytest.approx(64, abs=4)
    assert min(first.confidence, second.confidence) > 0.6


@pytest.mark.parametrize("signature", [0, 6, -3])
def test_a_wrong_signature_is_overruled(signature):
    assert keys_of(IN_E, signature=signature, spelled=True) == ["E:major"]


def test_the_c_major_that_sequencers_write_is_no_signature():
    assert keyed("G C G C", signature=0) == keyed("G C G C") != keyed("G C G C", signature=1)


def test_evidence_from_elsewhere_counts():
    evidence = np.zeros((4, 24), dtype=np.float32)
    evidence[:, 12 + 9] = 10
    assert keys_of("C G Am F", evidence=evidence) == ["A:minor"]


def steps_for(text, fifths=0):
    names = (transposed(segcrf.parse_chord(name), fifths).symbol for name in text.split())
    piece, rows, chords = chart(" ".join(names), spelled=True)
    return steps_of(piece, bounds_of(rows), rows["chord"], chords)


def test_transposing_the_steps_transposes_the_probabilities():
    steps = steps_for(IN_C + IN_E)
    moved = steps._replace(profiles=np.roll(steps.profiles, 5, axis=0))
    plain, higher = (default_finder().decode(each)[1].reshape(-1, 2, 12) for each in (steps, moved))
    assert higher == pytest.approx(np.roll(plain, 5, axis=2), abs=1e-4)


def test_windows_give_what_the_whole_gives(monkeypatch):
    steps = steps_for((IN_C + IN_E) * 15)
    whole = default_finder().outputs(steps)
    monkeypatch.setattr(finder, "_WINDOW", 100)
    assert default_finder().outputs(steps) == pytest.approx(whole, abs=1e-3)


def test_the_lattice_sums_over_segments_of_keys():
    random = np.random.default_rng(0)
    outputs, changes = random.normal(size=(3, 48)).astype("f"), random.normal(size=(2, 2, 12))
    expected = np.zeros((3, 24))
    for keys in itertools.product(range(24), repeat=3):
        score = sum(outputs[step, key] for step, key in enumerate(keys)) + outputs[0, 24 + keys[0]]
        for step, (old, new) in enumerate(itertools.pairwise(keys), 1):
            if old != new:
                score += outputs[step, 24 + new] + changes[old // 12, new // 12, (new - old) % 12]
        expected[range(3), keys] += math.exp(score)
    labels = chain.label_probabilities(chain.label_scores(outputs), chain.transitions_of(changes))
    assert chain.by_key(labels) == pytest.approx(expected / expected[0].sum(), abs=1e-5)


@pytest.mark.parametrize("name", bundled_names())
def test_every_model_gives_keys_without_gaps(name):
    analysis = segcrf.analyze(EXAMPLE, name)
    edges = [span.start_quarter for span in analysis.keys] + [analysis[-1].end_quarter]
    assert [span.end_quarter for span in analysis.keys] == edges[1:]
    assert edges[0] == 0 and set(edges[:-1]) <= {segment.start_quarter for segment in analysis}
    assert analysis.keys[-1].key.tonic == analysis[-1].chord.root


@pytest.mark.parametrize("key", ["Fb:minor", "fb minor", segcrf.Key("Fb", "minor")])
def test_one_given_key_holds_throughout_as_it_is_spelled(key):
    (span,) = segcrf.load_model().predict(segcrf.read(EXAMPLE), key=key).keys
    assert (span.key, span.confidence) == (segcrf.Key("Fb", "minor"), 1)


def test_the_rest_is_decoded_around_given_keys():
    assert keys_of(IN_C + IN_E, key=[(0, 64, "A:minor")]) == ["A:minor", "E:major"]
    assert keys_of(IN_E, key=[(8, 16, "Fb:major")]) == ["Fb:major"]
    assert keys_of(IN_E, key=[(32, 99, "E"), (0, 32, "Fb")]) == ["Fb:major", "E:major"]
    assert keys_of(IN_C + IN_E, key=keyed(IN_C + IN_E)[1]) == ["C:major", "E:major"]


def test_any_run_of_given_keys_is_kept():
    names = ["C:major", "F#:minor", "B:major", "F:minor"] * 20
    spans = [(4 * bar, 4 * bar + 4, name) for bar, name in enumerate(names)]
    assert keys_of("C G " * 40, key=spans) == names


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("H:major", "is not a key such as"),
        (3, "key is 3; it takes"),
        (["C:major"], "key holds 'C:major'"),
        ([(4, 4, "C")], "must end after it starts"),
        ([(0, math.nan, "C")], "must end after it starts"),
        ([(0, 8, "C"), (4, 12, "G")], "C:major and G:major overlap at quarter 4"),
    ],
)
def test_a_bad_key_is_explained(key, cause):
    with pytest.raises(segcrf.ArgumentError, match=cause):
        segcrf.load_model().predict(chart("C")[0], key=key)
