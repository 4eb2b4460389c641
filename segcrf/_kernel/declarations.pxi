# The C interface of the kernels. kernel.h says what each field means.

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t


cdef extern from "kernel.h" nogil:
    ctypedef enum Status:
        DONE, NO_MEMORY, NOT_A_NUMBER, NO_PATH

    enum:
        STRIP, N_ROOTS, BLOCK, TABLE, ALL_PITCH_CLASSES
        COUNT, DURATION, ACCENT, BASS_TIME, BASS_ACCENT, COVER, N_STATISTICS
        FIRST_BASS, LOWEST_BASS, CONTROLLED, FIRST_SUM
        RATIO, GREATER, COMPLETE, INTERVAL, N_KINDS
        SUSPENDS, ANTICIPATES
        N_BANDS, N_TAPS

    ctypedef struct CTransitions "Transitions":
        ptrdiff_t n_labels, stride
        const float *scores
        const float *strips
        const float *factor_strips
        const float *back_strips
        const float *row_max
        const float *row_min
        const float *column_max

    ctypedef struct Lattice:
        ptrdiff_t n_events, max_length
        const CTransitions *transitions
        const float *scores
        float *leave
        float *enter
        float *sums
        double *offsets

    ctypedef struct Marginals:
        float negligible
        float *starts
        float *covers
        float *segments
        double *transitions

    ctypedef struct CTrellis "Trellis":
        ptrdiff_t n_events, max_length, n_labels, n_nodes
        const int32_t *first_nodes
        const int32_t *events
        const int32_t *labels
        const int32_t *previous
        const int32_t *next
        const int64_t *first_cells

    ctypedef struct SparseLattice:
        const CTrellis *trellis
        const CTransitions *transitions
        const float *scores
        bint summing
        float *enter
        float *leave
        double *offsets

    ctypedef struct Table:
        pass

    ctypedef struct Sum:
        pass

    ctypedef struct Term:
        pass

    ctypedef struct Group:
        pass

    ctypedef struct Note:
        pass

    ctypedef struct CProgram "Program":
        ptrdiff_t n_qualities, n_sums, n_groups, n_terms
        bint has_figuration
        const Sum *sums
        const Term *terms
        const Group *groups
        const int32_t *first_shared
        const int32_t *shared
        const uint16_t *roots

    ctypedef struct CMusic "Music":
        ptrdiff_t n_events, n_notes, max_polyphony
        const float *lengths
        const float *accents
        const int32_t *first_entries
        const int32_t *entry_notes
        const uint8_t *entry_flags
        const Note *notes

    ctypedef struct Window:
        const CMusic *music
        const CProgram *program
        ptrdiff_t first, n_events, max_length, n_labels

    ctypedef struct Extras:
        const float *changes
        const float *opening
        const float *inside

    ctypedef struct Block:
        ptrdiff_t n_events, width, dilation
        float epsilon
        float *state
        const float *mix
        const float *bias
        const float *back
        const float *basis
        const float *inverse

    ctypedef struct Kernels:
        const char *name
        Status (*score)(const Window *, const Table *, const Extras *, float *) noexcept nogil
        Status (*count)(const Window *, const float *, float, double *) noexcept nogil
        Status (*forward)(const Lattice *) noexcept nogil
        Status (*backward)(const Lattice *, const Marginals *) noexcept nogil
        Status (*run_block)(const Block *) noexcept nogil
        Status (*score_cells)(
            const Window *, const CTrellis *, const Table *, float *
        ) noexcept nogil
        Status (*count_cells)(
            const Window *, const CTrellis *, const float *, float, double *
        ) noexcept nogil
        void (*prune)(
            const float *, ptrdiff_t, ptrdiff_t, float, float *, uint8_t *
        ) noexcept nogil

    const Kernels *segcrf_kernels(int index)
    ptrdiff_t segcrf_trace(
        const Lattice *, ptrdiff_t, ptrdiff_t, const double *, int64_t *, int64_t *
    )
    Status segcrf_sparse_forward(const SparseLattice *)
    Status segcrf_sparse_backward(const SparseLattice *, const Marginals *)
    ptrdiff_t segcrf_sparse_trace(const SparseLattice *, int64_t *, int64_t *)
