"""Let the environment force one of the core's vector paths."""

import functools
import os

from segcrf import _core
from segcrf._support.errors import ArgumentError


@functools.cache
def apply_simd_setting() -> None:
    """Use the path that ``SEGCRF_SIMD`` names, if it is set. Only the first call does anything."""
    name = os.environ.get("SEGCRF_SIMD", "").lower()
    if not name:
        return
    if name not in _core.vector_paths():
        raise ArgumentError(
            f"SEGCRF_SIMD is {name!r}; this CPU runs {', '.join(_core.vector_paths())}"
        )
    _core.use_vector_path(name)
