"""The ratios of docs/speed.md, each measured in one run, on made-up music."""

import os
from collections.abc import Callable
from pathlib import Path

import segcrf

from .compare import pruned, ratios
from .compare.options import UnmetNeedError
from .inputs import etude, write_etude

_N_SONGS, _SONG_EVENTS = 20, 1_000
_Files = dict[str, list[Path]]


def _faster(measure: Callable[[], tuple[float, float]]) -> float:
    """Return how many times as fast segcrf is; NaN, which asv shows as n/a, if that is unknown."""
    try:
        ours, theirs = measure()
    except UnmetNeedError as error:
        print(error)
        return float("nan")
    return theirs / ours


class Decoding:
    params = (["general", "paper"],)
    param_names = ("model",)
    unit = "times as long"

    def track_against_numpy_viterbi(self, model: str) -> float:
        ours, theirs = ratios.notes_to_analysis(segcrf.load_model(model), etude(2_000).piece)
        return ours / theirs


class GivenScores:
    params = (list(ratios.TASKS),)
    param_names = ("task",)
    unit = "times as fast"

    def track_against_numpy(self, task: str) -> float:
        return _faster(lambda: ratios.given_scores(task))


class Pruning:
    unit = "percent"

    def track_same_chord(self) -> float:
        return pruned.agreement(segcrf.load_model("general"), [etude(4_000).piece]).same_chord


class Songs:
    unit = "times as fast"
    timeout = 600

    def setup_cache(self) -> _Files:
        return {
            extension: [write_etude(Path.cwd(), _SONG_EVENTS, extension, seed) for seed in range(n)]
            for extension, n in ((".mid", _N_SONGS), (".musicxml", 3))
        }

    def track_direct_midi_against_mido(self, files: _Files) -> float:
        return _faster(lambda: ratios.direct_reading(files[".mid"]))

    def track_default_against_baseline(self, files: _Files, extension: str) -> float:
        folder = os.environ.get("SEGCRF_BASELINE")
        baseline = Path(folder) if folder else None
        return _faster(lambda: ratios.default_reading(files[extension], baseline))

    track_default_against_baseline.params = ([".mid", ".musicxml"],)
    track_default_against_baseline.param_names = ("extension",)

    def track_one_song_against_importing_numpy(self, files: _Files) -> float:
        ours, theirs = ratios.one_song(files[".mid"][0], "direct", "general")
        return ours.seconds / theirs.seconds

    track_one_song_against_importing_numpy.unit = "times as long"

    def track_folder_against_chorder(self, files: _Files) -> float:
        return _faster(lambda: ratios.folder_to_labels(files[".mid"], "general"))
