"""From notes to segments, and the features alone."""

import time

import numpy as np

import segcrf
from segcrf._engine.models.model import recognizer_of
from segcrf._music.events import cut_events

from .inputs import etude


class NotesToSegments:
    params = (["paper", "general"], [1_000, 10_000, 100_000, 1_000_000])
    param_names = ("model", "n_events")
    timeout = 900

    def setup(self, model: str, n_events: int) -> None:
        self.model, self.piece = segcrf.load_model(model), etude(n_events).piece
        self.model.predict(etude(64).piece)

    def track_events_per_second(self, _: str, n_events: int) -> float:
        seconds = []
        for _run in range(5 if n_events <= 10_000 else 1):
            start = time.perf_counter()
            self.model.predict(self.piece)
            seconds.append(time.perf_counter() - start)
        return round(n_events / min(seconds))

    track_events_per_second.unit = "events/s"

    def peakmem_predict(self, *_: object) -> None:
        self.model.predict(self.piece)


class Accuracy:
    params = (["paper", "general", "harman"],)
    param_names = ("model",)

    def track_event_accuracy(self, model: str) -> float:
        return segcrf.evaluate(model, [etude(4_000)]).scores()["event_accuracy"]

    track_event_accuracy.unit = "percent"


class Features:
    """Score every segment of 2,000 events under the paper's 144 labels."""

    params = ([8, 20, 32],)
    param_names = ("max_length",)

    def setup(self, max_length: int) -> None:
        self.model, self.events = segcrf.load_model("paper"), cut_events(etude(2_000).piece)
        self.scores = np.zeros((len(self.events), max_length, 144), dtype=np.float32)

    def time_features(self, _: int) -> None:
        recognizer_of(self.model).scorer(self.events)(0, self.scores)
