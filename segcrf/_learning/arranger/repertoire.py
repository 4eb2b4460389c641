"""The arranged corpora: which charts each ensemble is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from random import Random

from segcrf._learning.arranger import ensembles, progressions
from segcrf._learning.arranger.chart import Chart, chart_of
from segcrf._learning.arranger.progressions import Progression, in_any_key
from segcrf._music.annotated import AnnotatedPiece

Pieces = Sequence[AnnotatedPiece]

# Spelling and style tell ii65 from IV6, and a German sixth from a dominant seventh.
_WRITTEN: dict[Progression, float] = {
    progressions.cadences: 0.85,
    progressions.augmented_sixth: 0.7,
}


def plain_charts(n_pieces: int, seed: int) -> list[AnnotatedPiece]:
    """Return made-up charts, played to the letter. Their labels name every tone."""
    weights: dict[Progression, int] = {
        progressions.anything: 56,
        progressions.pop: 22,
        progressions.jazz: 8,
        progressions.rock: 4,
        progressions.cadences: 10,
    }
    return _played_plainly(n_pieces, weights, Random(f"plain {seed}"))


def drills(n_pieces: int, seed: int) -> list[AnnotatedPiece]:
    """Return plain charts of the chords that are too rare, elsewhere, to be learned well."""
    weights: dict[Progression, int] = {
        progressions.easily_missed: 50,
        progressions.anything: 33,
        progressions.augmented_sixth: 17,
    }
    return _played_plainly(n_pieces, weights, Random(f"drills {seed}"))


def _played_plainly(
    n_pieces: int, weights: Mapping[Progression, int], random: Random
) -> list[AnnotatedPiece]:
    return [
        ensembles.plain(_made_up(each, random), random, written=_WRITTEN.get(each, 0.25))
        for each in random.choices(list(weights), list(weights.values()), k=n_pieces)
    ]


def bands(n_pieces: int, seed: int, songs: Pieces, lead_sheets: Pieces) -> list[AnnotatedPiece]:
    """Return songs, lead sheets and made-up pop charts, played by bands and by single players."""
    random, pieces = Random(f"bands {seed}"), []
    for _ in range(n_pieces):
        source = random.choice((songs, songs, lead_sheets, lead_sheets, (), (), ()))
        chart = _excerpt(source, progressions.pop, random)
        ensemble: Callable[[Chart, Random], AnnotatedPiece] = ensembles.band
        if random.random() < 0.25:
            ensemble = ensembles.busker
        if source is songs and (ensemble is ensembles.busker or random.random() < 0.4):
            chart = replace(chart, tune=())  # a song's notes hold its accompaniment too
        pieces.append(ensemble(chart, random))
    return pieces


def combos(n_pieces: int, seed: int, lead_sheets: Pieces) -> list[AnnotatedPiece]:
    """Return lead sheets and made-up jazz changes, played by combos."""
    random = Random(f"combos {seed}")
    sources = random.choices((lead_sheets, ()), (1, 2), k=n_pieces)
    return [ensembles.combo(_excerpt(each, progressions.jazz, random), random) for each in sources]


def _made_up(progression: Progression, random: Random) -> Chart:
    return in_any_key(progression(random), random)


def _excerpt(pieces: Pieces, otherwise: Progression, random: Random) -> Chart:
    """Return some bars of one of the pieces, or a made-up chart if there are none to be had."""
    if pieces:
        given = random.choice(pieces)
        first = random.randrange(max(len(given.piece.measures) - 8, 1))
        if chart := chart_of(given, first, random.choice((8, 12, 16))):
            return chart
    return _made_up(otherwise, random)
