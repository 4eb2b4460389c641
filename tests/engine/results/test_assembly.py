"""From a decoded path to the rows of an analysis."""

from support.music import piece_of, random_notes

import segcrf
from segcrf._engine.results import assembly


def test_the_number_of_segments_summed_at_once_changes_nothing(monkeypatch):
    piece = piece_of(random_notes(0, quarters=60))
    whole = list(segcrf.analyze(piece, "paper"))
    monkeypatch.setattr(assembly, "_SEGMENTS_AT_ONCE", 3)
    assert len(whole) > 6
    assert list(segcrf.analyze(piece, "paper")) == whole
