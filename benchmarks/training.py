"""One evaluation of the objective and its gradient."""

import segcrf
from segcrf._engine.models.model import recognizer_of
from segcrf._learning.training.shard import Shard, Task

from .inputs import etude


class TrainingStep:
    params = ([1_000, 10_000], [20, 32])
    param_names = ("n_events", "max_length")

    def setup(self, n_events: int, max_length: int) -> None:
        model = segcrf.load_model("paper")
        task = Task(
            recognizer_of(model).space.vocabulary, recognizer_of(model).space.features, max_length
        )
        self.shard, self.weights = Shard([etude(n_events)], task), recognizer_of(model).weights

    def time_objective_and_gradient(self, *_: int) -> None:
        self.shard.expected(self.weights)

    def peakmem_objective_and_gradient(self, *_: int) -> None:
        self.shard.expected(self.weights)
