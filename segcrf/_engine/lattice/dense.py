"""The public lattice: checks its arguments and asks the core. `segcrf.lattice` has the rules."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from segcrf import _core
from segcrf._engine.lattice.constraints import allow_labels, require_boundaries
from segcrf._engine.lattice.k_best import best_paths
from segcrf._engine.lattice.simd import apply_simd_setting
from segcrf._support.errors import ArgumentError

_NEGLIGIBLE = 1e-12
_NOT_A_NUMBER = "contain NaN, +inf or a value too large for float32; only -inf has a meaning"


@dataclass(frozen=True, eq=False)
class Path:
    """A labelled segmentation: segment ``i`` covers the events ``starts[i]`` to ``ends[i] - 1``.

    Attributes
    ----------
    starts, ends, labels : ndarray of int64, shape (n_segments,)
    score : float
    """

    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    labels: NDArray[np.int64]
    score: float


class Lattice:
    """The distribution over all labelled segmentations of a sequence.

    Each question takes O(n_events × n_labels × (max_length + n_labels)) time. The forward pass is
    kept for later questions, so do not change `scores` while the lattice is in use.

    Parameters
    ----------
    scores : array_like, shape (n_events, max_length, n_labels)
        ``scores[start, length - 1, label]``.
    transitions : array_like, shape (n_labels, n_labels)
        ``transitions[previous, next]``.

    Raises
    ------
    ArgumentError
        Here for a wrong shape; from a question, if a score is NaN or every path is forbidden.

    Examples
    --------
    >>> scores = np.zeros((3, 2, 2))
    >>> scores[0, 1, 0] = scores[2, 0, 1] = 2.0
    >>> lattice = Lattice(scores, np.zeros((2, 2)))
    >>> lattice.best_path()
    Path(starts=array([0, 2]), ends=array([2, 3]), labels=array([0, 1]), score=4.0)
    >>> round(float(lattice.marginals()[0, 1, 0]), 2)
    0.57
    """

    def __init__(self, scores: ArrayLike, transitions: ArrayLike) -> None:
        apply_simd_setting()
        self._scores = _floats(scores, "scores")
        self._matrix = _floats(transitions, "transitions").copy()
        if self._scores.ndim != 3 or not self._scores.size:
            raise ArgumentError(
                f"scores has shape {self._scores.shape}; it must be (n_events, max_length, "
                "n_labels), each at least 1"
            )
        wanted = (self._scores.shape[2],) * 2
        if self._matrix.shape != wanted:
            raise ArgumentError(f"transitions has shape {self._matrix.shape}; it must be {wanted}")
        try:
            self._transitions = _core.Transitions(self._matrix)
        except _core.NotANumber:
            raise ArgumentError(f"transitions {_NOT_A_NUMBER}") from None

    def best_path(self) -> Path:
        """Return the path with the highest score."""
        return self._path(*self._viterbi.trace(len(self._scores)))

    def best_paths(self, k: int) -> list[Path]:
        """Return the `k` best paths, the best first; fewer if there are no more."""
        found = best_paths(self._viterbi, self._scores, self._matrix, _count(k, "k"))
        return sorted((self._path(*path) for path in found), key=lambda path: -path.score)

    def log_partition(self) -> float:
        """Return the logarithm of the sum of exp(score) over all paths."""
        return self._sums.total()

    def marginals(self) -> NDArray[np.float32]:
        """Return each segment's probability, shaped like `scores`.

        This is the gradient of `log_partition` with respect to `scores`.
        """
        segments = _core.aligned_empty(self._scores.shape)
        self._sums.backward(_NEGLIGIBLE, segments)
        return segments

    def event_marginals(self) -> NDArray[np.float32]:
        """Return the probability that an event (axis 0) has a label (axis 1)."""
        return self._sums.backward(_NEGLIGIBLE)[1].copy()

    def transition_marginals(self) -> NDArray[np.float64]:
        """Return how often each transition is expected, shaped like `transitions`.

        This is the gradient of `log_partition` with respect to `transitions`.
        """
        counts = np.zeros(self._matrix.shape)
        self._sums.backward(_NEGLIGIBLE, transitions=counts)
        return counts

    def sample(self, n: int = 1, *, seed: int | np.random.Generator | None = None) -> list[Path]:
        """Draw `n` independent paths, each with its probability."""
        generator, n_events = np.random.default_rng(seed), len(self._scores)
        return [
            self._path(*self._sums.trace(n_events, uniforms=generator.random(2 * n_events)))
            for _ in range(_count(n, "n"))
        ]

    def constrain(
        self,
        *,
        labels: ArrayLike | None = None,
        boundaries: Iterable[int] = (),
        no_boundaries: Iterable[int] = (),
    ) -> "Lattice":
        """Return a new lattice with only the paths that agree with what is known.

        Parameters
        ----------
        labels : array_like, optional
            Integers of shape (n_events,): each event's label, or -1 where it is free. Or booleans
            of shape (n_events, n_labels): the labels that each event may have.
        boundaries : iterable of int
            Events at which a segment must start.
        no_boundaries : iterable of int
            Events at which none may start.
        """
        scores = self._scores.copy()
        if labels is not None:
            allow_labels(scores, self._allowed(np.asarray(labels)))
        require_boundaries(scores, self._events(boundaries, "boundaries"))
        scores[self._events(no_boundaries, "no_boundaries")] = -np.inf
        return Lattice(scores, self._matrix)

    @cached_property
    def _viterbi(self) -> _core.Forward:
        return self._forward(summing=False)

    @cached_property
    def _sums(self) -> _core.Forward:
        return self._forward(summing=True)

    def _forward(self, *, summing: bool) -> _core.Forward:
        try:
            return _core.Forward(self._scores, self._transitions, summing)
        except _core.NotANumber:
            raise ArgumentError(f"scores {_NOT_A_NUMBER}") from None
        except _core.NoPath:
            raise ArgumentError(
                "every path is forbidden; loosen the constraints or the scores of -inf"
            ) from None

    def _path(self, starts: NDArray[np.int64], labels: NDArray[np.int64]) -> Path:
        ends = np.append(starts[1:], len(self._scores))
        score = self._scores[starts, ends - starts - 1, labels].sum(dtype=np.float64)
        score += self._matrix[labels[:-1], labels[1:]].sum(dtype=np.float64)
        return Path(starts, ends, labels, float(score))

    def _allowed(self, labels: NDArray[np.generic]) -> NDArray[np.bool_]:
        n_events, _, n_labels = self._scores.shape
        if labels.dtype == bool and labels.shape == (n_events, n_labels):
            return labels.astype(bool)
        if labels.dtype.kind in "iu" and labels.shape == (n_events,):
            column = labels.astype(np.int64)[:, None]
            if column.min() >= -1 and column.max() < n_labels:
                return np.asarray((column == np.arange(n_labels)) | (column == -1))
        raise ArgumentError(
            f"labels is {labels.dtype} of shape {labels.shape}; it must be {n_events} integers "
            f"from -1 to {n_labels - 1}, or booleans of shape {(n_events, n_labels)}"
        )

    def _events(self, given: Iterable[int], name: str) -> NDArray[np.intp]:
        events, last = np.array(list(given)), len(self._scores) - 1
        if events.size and not (
            events.ndim == 1
            and events.dtype.kind in "iu"
            and 0 <= events.min() <= events.max() <= last
        ):
            raise ArgumentError(f"{name} is {events}; it must list events from 0 to {last}")
        return events.astype(np.intp)


def _floats(values: ArrayLike, name: str) -> NDArray[np.float32]:
    try:
        with np.errstate(over="ignore"):
            return np.require(values, np.float32, ["C", "A", "E"])
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"{name} is not an array of numbers: {error}") from None


def _count(value: int, name: str) -> int:
    if not isinstance(value, int | np.integer) or value < 1:
        raise ArgumentError(f"{name} is {value!r}; it must be a whole number, at least 1")
    return int(value)
