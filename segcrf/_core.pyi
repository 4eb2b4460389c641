from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

LAYOUT: dict[str, int]

class NotANumber(ValueError): ...
class NoPath(ValueError): ...

class RootSearch:
    def __init__(
        self,
        *,
        rules: dict[str, float],
        compatibility: NDArray[np.float64],
        seconds: NDArray[np.float64],
        change_costs: NDArray[np.float64],
        allowed: NDArray[np.uint8],
        first_notes: NDArray[np.int64],
        fifths: NDArray[np.int64],
        is_spelled: bool,
        held_from: NDArray[np.int64],
        ornament_costs: NDArray[np.float64],
        leads: NDArray[np.uint8],
    ) -> None: ...
    def run(self, openings: NDArray[np.int64]) -> NDArray[np.int64]: ...

class Music:
    def __init__(
        self,
        lengths: ArrayLike,
        accents: ArrayLike,
        first_entries: ArrayLike,
        entry_notes: ArrayLike,
        entry_flags: ArrayLike,
        notes: ArrayLike,
    ) -> None: ...

class Program:
    n_tables: int
    has_figuration: bool
    def __init__(
        self,
        sums: ArrayLike,
        terms: ArrayLike,
        groups: ArrayLike,
        first_shared: ArrayLike,
        shared: ArrayLike,
        roots: ArrayLike,
    ) -> None: ...

class Transitions:
    def __init__(self, matrix: ArrayLike) -> None: ...

class Forward:
    def __init__(
        self, scores: NDArray[np.float32], transitions: Transitions, summing: bool
    ) -> None: ...
    def total(self) -> float: ...
    def entering(self, positions: ArrayLike, labels: ArrayLike) -> NDArray[np.float64]: ...
    def leaving(self, positions: ArrayLike) -> NDArray[np.float64]: ...
    def trace(
        self, end: int, label: int = -1, uniforms: NDArray[np.float64] | None = None
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
    def backward(
        self,
        negligible: float,
        segments: NDArray[np.float32] | None = None,
        transitions: NDArray[np.float64] | None = None,
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]: ...

class Trellis:
    n_cells: int
    def __init__(
        self,
        events: ArrayLike,
        labels: ArrayLike,
        boundaries: ArrayLike,
        max_length: int,
        n_labels: int,
    ) -> None: ...
    def add_up(
        self, opening: NDArray[np.float32], inside: NDArray[np.float32]
    ) -> NDArray[np.float32]: ...

class SparseForward:
    def __init__(
        self, trellis: Trellis, scores: NDArray[np.float32], transitions: Transitions, summing: bool
    ) -> None: ...
    def total(self) -> float: ...
    def trace(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
    def backward(
        self, negligible: float, transitions: NDArray[np.float64] | None = None
    ) -> tuple[NDArray[np.float32], NDArray[np.float32], NDArray[np.float32]]: ...

def prune(
    logits: NDArray[np.float32], least_probability: float
) -> tuple[NDArray[np.bool_], NDArray[np.float32]]: ...
def aligned_empty(shape: tuple[int, ...], dtype: DTypeLike = ...) -> NDArray[Any]: ...
def score_segments(
    music: Music,
    program: Program,
    tables: NDArray[np.floating],
    first: int,
    scores: NDArray[np.float32],
    changes: NDArray[np.float32] | None = None,
    opening: NDArray[np.float32] | None = None,
    inside: NDArray[np.float32] | None = None,
) -> None: ...
def count_bins(
    music: Music, program: Program, first: int, masses: NDArray[np.float32], negligible: float
) -> NDArray[np.float64]: ...
def score_cells(
    music: Music,
    program: Program,
    tables: NDArray[np.floating],
    first: int,
    trellis: Trellis,
    scores: NDArray[np.float32],
) -> None: ...
def count_cell_bins(
    music: Music,
    program: Program,
    first: int,
    trellis: Trellis,
    masses: NDArray[np.float32],
    negligible: float,
) -> NDArray[np.float64]: ...
def run_block(
    state: NDArray[np.float32],
    mix: NDArray[np.float32],
    bias: NDArray[np.float32],
    back: NDArray[np.float32],
    bases: NDArray[np.float32],
    dilation: int,
    epsilon: float,
) -> None: ...
def vector_paths() -> list[str]: ...
def vector_path() -> str: ...
def use_vector_path(name: str) -> None: ...
