import numpy as np
import pytest
from lxml import etree

from segcrf._learning.corpora import bach
from segcrf._music.chords.reduction import label_of
from segcrf._music.chords.vocabulary import build_vocabulary


@pytest.fixture(scope="module")
def chorales(corpora):
    return bach.load(corpora / "bach")


def test_counts(chorales):
    vocabulary = build_vocabulary("triads")
    labels = [label_of(a.chord, vocabulary) for c in chorales for a in c.annotations]
    assert (len(chorales), len(labels), len(set(labels))) == (60, 3092, 90)
    assert None not in labels


def test_the_notes_give_the_events_of_the_files(chorales):
    total = 0
    for chorale in chorales:
        notes, ticks = chorale.piece.notes, chorale.piece.ticks_per_quarter
        cuts = np.union1d(notes["onset_tick"], notes["end_tick"])[:, None]
        sizes = ((notes["onset_tick"] <= cuts) & (cuts < notes["end_tick"])).sum(axis=1)
        events = etree.parse(chorale.piece.path).findall("events/event")
        assert [(cut / ticks, n) for cut, n in zip(cuts[:, 0], sizes, strict=True) if n] == [
            (float(event.findtext("onset")), len(event.find("notes"))) for event in events
        ]
        total += len(events)
    assert total == 5670


def test_the_measures_give_the_accents_of_the_files(chorales):
    meter = pytest.importorskip("music21.meter")
    seen = set()
    for chorale in chorales:
        measures, ticks = chorale.piece.measures, chorale.piece.ticks_per_quarter
        for event in etree.parse(chorale.piece.path).iterfind("events/event"):
            tick = float(event.findtext("onset")) * ticks
            start, number, above, below, missing = measures[measures["start_tick"] <= tick][-1]
            assert number == int(event.findtext("measureNumber"))
            seen.add(
                (f"{above}/{below}", (tick - start + missing) / ticks, event.findtext("accent"))
            )
    for signature, offset, accent in seen:
        weight = meter.TimeSignature(signature).getAccentWeight(offset, forcePositionMatch=True)
        assert weight == float(accent), (signature, offset)


def test_the_folds_share_out_the_chorales(corpora):
    folds = bach.folds(corpora / "bach")
    assert [len(fold) for fold in folds] == [6] * 10
    assert sorted(index for fold in folds for index in fold) == list(range(60))
