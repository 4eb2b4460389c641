/* Read one path off a filled lattice. Only the choices along that path are worked out again, so
 * the forward pass keeps no back pointers. */
#include "support.h"

enum { FETCHED_AHEAD = 4 }; /* positions */

/* A choice among n options, the i-th of which scores
 * first[i * first_step] + second[i * second_step] + offsets[i]. */
typedef struct {
    ptrdiff_t n, first_step, second_step;
    const float *first, *second; /* `second` may be NULL */
    const double *offsets;       /* may be NULL */
} Choice;

static inline double option(const Choice *choice, ptrdiff_t i) {
    double score = choice->first[i * choice->first_step];
    if (choice->second) score += choice->second[i * choice->second_step];
    return choice->offsets ? score + choice->offsets[i] : score;
}

/* Take the first best option, or draw one in proportion to exp(score). */
static inline ptrdiff_t choose(const Choice *choice, const double **uniforms) {
    ptrdiff_t chosen = 0;
    double best = -INFINITY, total = 0;
    for (ptrdiff_t i = 0; i < choice->n; i++) {
        double score = option(choice, i);
        if (score > best) best = score, chosen = i;
    }
    if (!*uniforms) return chosen;
    for (ptrdiff_t i = 0; i < choice->n; i++) total += exp(option(choice, i) - best);
    double left = total * *(*uniforms)++;
    for (ptrdiff_t i = 0; i < choice->n; i++)
        if ((left -= exp(option(choice, i) - best)) < 0) return i;
    return chosen;
}

/* Return the first best label before `label`. The forward pass has found its score as a float, so
 * only the few labels that reach that are compared. */
static ptrdiff_t best_before(const Lattice *lattice, ptrdiff_t position, ptrdiff_t label) {
    ptrdiff_t n_labels = lattice->transitions->n_labels, chosen = 0;
    ptrdiff_t row = position * lattice->transitions->stride;
    const float *leave = lattice->leave + row, *onwards = lattice->transitions->scores + label;
    float reached = lattice->enter[row + label];
    double best = -INFINITY;
    for (ptrdiff_t x = 0; x < n_labels; x++, onwards += n_labels) {
        if ((float)(leave[x] + *onwards) < reached) continue;
        if ((double)leave[x] + *onwards > best) best = (double)leave[x] + *onwards, chosen = x;
    }
    return chosen;
}

ptrdiff_t segcrf_trace(const Lattice *lattice, ptrdiff_t end, ptrdiff_t label,
                       const double *uniforms, int64_t *starts, int64_t *labels) {
    const Transitions *transitions = lattice->transitions;
    ptrdiff_t n_labels = transitions->n_labels, stride = transitions->stride;
    ptrdiff_t slab = lattice->max_length * n_labels, n_segments = 0;
    for (; end > 0; n_segments++) {
        /* Each choice waits for memory, so fetch the row that the next one is likeliest to need. */
        for (ptrdiff_t y = 0; end > FETCHED_AHEAD && y < n_labels; y += 16)
            PREFETCH(lattice->leave + (end - FETCHED_AHEAD) * stride + y);
        if (n_segments > 0 && !lattice->sums && !uniforms) {
            label = best_before(lattice, end, label);
        } else if (n_segments > 0 || label < 0) {
            const float *onwards = n_segments > 0 ? transitions->scores + label : NULL;
            Choice previous = {n_labels, 1, n_labels, lattice->leave + end * stride, onwards, NULL};
            label = choose(&previous, &uniforms);
        }
        ptrdiff_t longest = end < lattice->max_length ? end : lattice->max_length;
        ptrdiff_t earliest = end - longest;
        Choice start = {longest,
                        stride,
                        slab - n_labels,
                        lattice->enter + earliest * stride + label,
                        lattice->scores + earliest * slab + (longest - 1) * n_labels + label,
                        lattice->offsets + earliest};
        starts[n_segments] = end = earliest + choose(&start, &uniforms);
        labels[n_segments] = label;
    }
    return n_segments;
}
