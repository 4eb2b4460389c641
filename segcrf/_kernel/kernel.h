/* What the Cython layer and the vector kernels share: data layouts and entry points.
 *
 * Kernels trust their arguments. The Cython layer checks every shape and index first.
 */
#ifndef SEGCRF_KERNEL_H
#define SEGCRF_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define SEGCRF_X86 1
#endif

typedef enum { DONE, NO_MEMORY, NOT_A_NUMBER, NO_PATH } Status;

/* ---- The lattice ---------------------------------------------------------------------------- */

/* Rows over labels are padded to a multiple of STRIP, and matrices are stored strip by strip, as
 * [stride / STRIP][n_labels][STRIP], so that a product keeps one strip of sums in registers. */
enum { STRIP = 48 };

/* Positions between two corrections of rounding, and two moves of float counts into doubles. */
enum { PERIOD = 64 };

/* Below this, a sum of transition factors may have lost its largest terms to underflow. */
#define LEAST_SUM 1e-20f

/* A term this far below another is lost in a float sum, even with hundreds like it. */
#define LOST_NATS 22.0f

typedef struct {
    ptrdiff_t n_labels, stride;
    const float *scores;        /* [previous][next] */
    const float *strips;        /* the same in strips, padded with -inf */
    const float *factor_strips; /* exp(score - column_max) in strips, padded with 0 */
    const float *back_strips;   /* those factors transposed */
    const float *row_max, *row_min, *column_max;
} Transitions;

/* Position p lies before event p. Row p of `enter` and `leave` is relative to offsets[p], so the
 * totals that grow with the piece are doubles, and the floats stay small. */
typedef struct {
    ptrdiff_t n_events, max_length;
    const Transitions *transitions;
    const float *scores; /* [start][length - 1][label] */
    float *leave;        /* [position][stride] paths whose last segment ends here with the label */
    float *enter;        /* [position][stride] paths that go on from here with the label */
    float *sums;         /* [position][stride] exp(enter - column_max); only when summing */
    double *offsets;     /* [position] -inf where no path has a boundary */
} Lattice;

typedef struct {
    float negligible;    /* probabilities below this are taken for 0 */
    float *starts;       /* [event][stride] a segment with the label starts here; zeroed */
    float *covers;       /* [event][stride] the event has the label; zeroed */
    float *segments;     /* shaped like the scores, and may be the scores; or NULL */
    double *transitions; /* [previous][next] expected counts are added here; or NULL */
} Marginals;

/* ---- The sparse lattice --------------------------------------------------------------------- */

/* A node is a label that an event may have. Nodes are in order of event, and then of label. A run
 * is the nodes of one label in successive events, and only segments within a run exist. Those that
 * start at a node are its cells, from the shortest to the longest. */
typedef struct {
    ptrdiff_t n_events, max_length, n_labels, n_nodes;
    const int32_t *first_nodes;     /* [event + 1] */
    const int32_t *events, *labels; /* [node] */
    const int32_t *previous, *next; /* [node] in its run, or -1 */
    const int64_t *first_cells;     /* [node + 1] */
} Trellis;

/* A Lattice that has only a trellis's segments. */
typedef struct {
    const Trellis *trellis;
    const Transitions *transitions;
    const float *scores; /* [cell] */
    int summing;
    float *enter;    /* [node] at the position before its event */
    float *leave;    /* [node] at the position after it */
    double *offsets; /* [position] */
} SparseLattice;

/* ---- Segment features ----------------------------------------------------------------------- */

/* A block holds a value for each root of BATCH segments. A table holds a weight for each bin. */
enum { N_ROOTS = 12, BATCH = 4, BLOCK = BATCH * N_ROOTS, TABLE = 16, ALL_PITCH_CLASSES = 0xFFF };

typedef struct {
    float weights[TABLE];
    uint8_t bytes[sizeof(float)][TABLE]; /* the same, [byte in memory][bin] */
} Table;

/* What is summed over a segment. Figuration changes the totals of those before COVER. */
enum { COUNT, DURATION, ACCENT, BASS_TIME, BASS_ACCENT, COVER, N_STATISTICS };

/* The blocks that terms read. Block s scales by the total of statistic s. The blocks from
 * CONTROLLED on repeat those before, without the current quality's figuration. Sums follow. */
enum { FIRST_BASS = N_STATISTICS, LOWEST_BASS, CONTROLLED, FIRST_SUM = 2 * CONTROLLED };

/* How a term finds its bin. */
enum {
    RATIO,    /* sum 0 over a total (operand 1): 0, (0, 0.1], ..., (0.9, 1), 1 */
    GREATER,  /* 1 if sum 0 exceeds sum 1 */
    COMPLETE, /* 1 if all four sums exceed 0 */
    INTERVAL, /* semitones from the root up to a bass (operand 0); NO_BASS if there is none */
    N_KINDS
};
enum { NO_BASS = 12 };

typedef struct {
    int32_t statistic, intervals;
} Sum; /* bit i: i semitones above the root */
typedef struct {
    int32_t kind, table, operands[4];
} Term; /* offsets, in floats */
typedef struct {
    int32_t first, first_other, end;
} Group; /* its terms; ratios come first */

/* Group q holds the terms that only quality q has. The later groups are shared: quality q adds
 * the groups shared[first_shared[q]] up to shared[first_shared[q + 1]]. */
typedef struct {
    ptrdiff_t n_qualities, n_sums, n_groups, n_terms;
    int has_figuration; /* whether any term reads a controlled block */
    const Sum *sums;
    const Term *terms;
    const Group *groups;
    const int32_t *first_shared, *shared;
    const uint16_t *roots; /* [set of pitch classes][quality] roots whose chord has one of them */
} Program;

/* A note passes or neighbours under a chord that holds a pitch class of `before` and one of
 * `after`. Index 1 is for an anchor inside the segment, and 0 for one outside. */
typedef struct {
    int32_t start, end, pitch, before[2], after[2];
} Note;

enum { SUSPENDS = 1, ANTICIPATES = 2 }; /* if the segment starts, or ends, with this event */

typedef struct {
    ptrdiff_t n_events, n_notes, max_polyphony;
    const float *lengths, *accents;
    const int32_t *first_entries, *entry_notes; /* the notes of each event, from the bass up */
    const uint8_t *entry_flags;
    const Note *notes;
} Music;

/* The segments that lie within events [first, first + n_events) of some music. */
typedef struct {
    const Music *music;
    const Program *program;
    ptrdiff_t first, n_events, max_length, n_labels;
} Window;

/* Scores that add to the features'. Each may be NULL. */
typedef struct {
    const float *changes; /* [event] for a segment that starts here */
    const float *opening; /* [event][label] likewise */
    const float *inside;  /* [event][label] for a segment that covers the event */
} Extras;

/* ---- The encoder ---------------------------------------------------------------------------- */

/* A band pairs two of the 12 frequencies, and so has 2 * width channels. */
enum { N_BANDS = N_ROOTS / 2, N_TAPS = 3 };

typedef struct {
    ptrdiff_t n_events, width, dilation;
    float epsilon;                /* added to a mean square before its root is taken */
    float *state;                 /* [band][channel][event] */
    const float *mix;             /* [band][channel][tap][channel] */
    const float *bias;            /* [width] */
    const float *back;            /* [band][channel][channel] */
    const float *basis, *inverse; /* [frequency][pitch class], and back */
} Block;

/* ---- Entry points --------------------------------------------------------------------------- */

typedef struct {
    const char *name;
    Status (*score)(const Window *, const Table *tables, const Extras *, float *scores);
    Status (*count)(const Window *, const float *masses, float negligible, double *counts);
    Status (*forward)(const Lattice *); /* sums over paths if there are `sums`, else maximises */
    Status (*backward)(const Lattice *, const Marginals *);
    Status (*run_block)(const Block *);
    /* These add to scores, and read masses, by cell of a trellis over the window. */
    Status (*score_cells)(const Window *, const Trellis *, const Table *tables, float *scores);
    Status (*count_cells)(const Window *, const Trellis *, const float *masses, float negligible,
                          double *counts);
    void (*prune)(const float *logits, ptrdiff_t n_events, ptrdiff_t n_labels, float least,
                  float *bests, uint8_t *kept);
} Kernels;

extern const Kernels segcrf_portable, segcrf_avx2, segcrf_avx512;

/* Return the index-th fastest kernels that this CPU can run, or NULL after the last. */
const Kernels *segcrf_kernels(int index);

/* Walk back from position `end` of a filled lattice, starting with `label` if that is not -1.
 * Take the best choices, or sample with two `uniforms` for each segment if they are given.
 * Write the segments from last to first and return their number. */
ptrdiff_t segcrf_trace(const Lattice *, ptrdiff_t end, ptrdiff_t label, const double *uniforms,
                       int64_t *starts, int64_t *labels);

/* The same three steps on a sparse lattice. Its marginals are by node and by cell, all zeroed. */
Status segcrf_sparse_forward(const SparseLattice *);
Status segcrf_sparse_backward(const SparseLattice *, const Marginals *);
ptrdiff_t segcrf_sparse_trace(const SparseLattice *, int64_t *starts, int64_t *labels);

#endif
