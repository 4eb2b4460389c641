# cython: language_level=3, auto_pickle=False, show_performance_hints=False
"""The compiled core: segment scores, Viterbi, forward-backward, marginals, gradients and encoder.

It knows numbers, not music. The wrappers included here check every shape and index, allocate, and
call the vector kernels of ``_kernel/`` without the GIL.
"""

cimport cython

import math

import numpy as np

include "_kernel/declarations.pxi"

cdef const Kernels *kernels = segcrf_kernels(0)

include "_kernel/guards.pxi"
include "_kernel/roots.pxi"
include "_kernel/features.pxi"
include "_kernel/lattice.pxi"
include "_kernel/sparse.pxi"
include "_kernel/blocks.pxi"


def vector_paths():
    """Return the names of the vector paths that this CPU can run, the fastest first."""
    names = []
    while segcrf_kernels(len(names)):
        names.append(segcrf_kernels(len(names)).name.decode())
    return names


def vector_path():
    """Return the name of the vector path in use."""
    return kernels.name.decode()


def use_vector_path(str name not None):
    """Run all later calls, in every thread, on one of `vector_paths`."""
    global kernels
    kernels = segcrf_kernels(vector_paths().index(name))
