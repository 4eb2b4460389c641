/* The recurrences of forward.h, backward.h and trace.c, over the nodes of a trellis.
 *
 * An event has only a few nodes, so there is nothing for vectors to do. Viterbi rounds as it does
 * on the dense lattice, and so breaks even the ties that rounding makes in the same way.
 */
#include "support.h"

/* Nodes from `first` up to `end`. */
typedef struct {
    ptrdiff_t first, end;
} Nodes;

INLINE Nodes nodes_of(const Trellis *trellis, ptrdiff_t event) {
    return (Nodes){trellis->first_nodes[event], trellis->first_nodes[event + 1]};
}

INLINE float transition(const SparseLattice *lattice, ptrdiff_t from, ptrdiff_t to) {
    const int32_t *labels = lattice->trellis->labels;
    return lattice->transitions->scores[labels[from] * lattice->transitions->n_labels + labels[to]];
}

/* Return the greatest of some scores. If `summing`, return the log of the sum of their
 * exponentials, and replace each by its share of that sum. */
INLINE float combine(float *terms, ptrdiff_t n, int summing) {
    float best = -INFINITY, sum = 0;
    for (ptrdiff_t i = 0; i < n; i++) best = greater(terms[i], best);
    if (!summing) return best;
    for (ptrdiff_t i = 0; i < n; i++)
        sum += terms[i] = terms[i] > best - 4 * LOST_NATS ? expf(terms[i] - best) : 0;
    if (!(sum > 0)) return best;
    for (ptrdiff_t i = 0; i < n; i++) terms[i] /= sum;
    return best + logf(sum);
}

/* The greatest offset among the starts of the segments that end with an event. */
INLINE double base_of(const SparseLattice *lattice, ptrdiff_t event) {
    double base = -INFINITY;
    for (ptrdiff_t p = event; p >= 0 && p > event - lattice->trellis->max_length; p--)
        base = lattice->offsets[p] > base ? lattice->offsets[p] : base;
    return base;
}

/* List the scores of the paths that end with a node, by the length of their last segment. */
INLINE ptrdiff_t list_arrivals(const SparseLattice *lattice, ptrdiff_t node, double base,
                               float *terms) {
    const Trellis *trellis = lattice->trellis;
    const double *offsets = lattice->offsets + trellis->events[node];
    ptrdiff_t l = 0;
    for (; node >= 0 && l < trellis->max_length; node = trellis->previous[node], l++) {
        float entered = lattice->enter[node] + (float)(offsets[-l] - base);
        terms[l] = entered + lattice->scores[trellis->first_cells[node] + l];
    }
    return l;
}

/* Combine the paths that go on with a node, from the nodes before it. */
INLINE float enter_node(const SparseLattice *lattice, Nodes before, ptrdiff_t node, float *terms) {
    for (ptrdiff_t x = before.first; x < before.end; x++)
        terms[x - before.first] = lattice->leave[x] + transition(lattice, x, node);
    return combine(terms, before.end - before.first, lattice->summing);
}

/* The same sum from `factors`, which are exp(leave), with no exponential for each pair. */
INLINE float sum_entries(const SparseLattice *lattice, Nodes before, const float *factors,
                         ptrdiff_t node, float *terms) {
    const Transitions *transitions = lattice->transitions;
    const int32_t *labels = lattice->trellis->labels;
    ptrdiff_t y = labels[node], n = before.end - before.first;
    const float *column =
        transitions->factor_strips + y / STRIP * STRIP * transitions->n_labels + y % STRIP;
    float sum = 0;
    for (ptrdiff_t i = 0; i < n; i++)
        sum += terms[i] = factors[i] * column[labels[before.first + i] * STRIP];
    if (!(sum >= LEAST_SUM)) return enter_node(lattice, before, node, terms);
    for (ptrdiff_t i = 0; i < n; i++) terms[i] /= sum;
    return logf(sum) + transitions->column_max[y];
}

INLINE void find_factors(const SparseLattice *lattice, Nodes nodes, float *factors) {
    for (ptrdiff_t x = nodes.first; x < nodes.end; x++)
        factors[x - nodes.first] = expf(greater(lattice->leave[x], -200));
}

/* Fill the nodes' leave, and the offset after their event. */
INLINE void leave_event(const SparseLattice *lattice, ptrdiff_t event, float *terms) {
    Nodes nodes = nodes_of(lattice->trellis, event);
    double base = base_of(lattice, event);
    float top = -INFINITY;
    for (ptrdiff_t node = nodes.first; node < nodes.end; node++) {
        ptrdiff_t n_lengths = list_arrivals(lattice, node, base, terms);
        lattice->leave[node] = combine(terms, n_lengths, lattice->summing);
        top = greater(lattice->leave[node], top);
    }
    lattice->offsets[event + 1] = base + top;
    if (isfinite(top))
        for (ptrdiff_t node = nodes.first; node < nodes.end; node++) lattice->leave[node] -= top;
}

Status segcrf_sparse_forward(const SparseLattice *lattice) {
    const Trellis *trellis = lattice->trellis;
    int are_numbers = 1;
    for (int64_t cell = 0; cell < trellis->first_cells[trellis->n_nodes]; cell++)
        are_numbers &= lattice->scores[cell] < INFINITY;
    if (!are_numbers) return NOT_A_NUMBER;
    Scratch scratch = {0};
    float *terms = scratch_take(&scratch, trellis->n_labels + trellis->max_length, sizeof(float));
    float *factors = scratch_take(&scratch, trellis->n_labels, sizeof(float));
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);

    unsigned mode = flush_denormals();
    lattice->offsets[0] = 0;
    for (ptrdiff_t node = 0; node < trellis->first_nodes[1]; node++) lattice->enter[node] = 0;
    leave_event(lattice, 0, terms);
    for (ptrdiff_t event = 1; event < trellis->n_events; event++) {
        Nodes before = nodes_of(trellis, event - 1), nodes = nodes_of(trellis, event);
        if (lattice->summing) find_factors(lattice, before, factors);
        for (ptrdiff_t node = nodes.first; node < nodes.end; node++)
            lattice->enter[node] = lattice->summing
                                       ? sum_entries(lattice, before, factors, node, terms)
                                       : enter_node(lattice, before, node, terms);
        leave_event(lattice, event, terms);
    }
    restore_denormals(mode);
    int has_path = isfinite(lattice->offsets[trellis->n_events]);
    return scratch_release(&scratch, has_path ? DONE : NO_PATH);
}

/* Share out the probability that a segment ends with a node among its lengths. */
INLINE void cross_segments(const SparseLattice *lattice, const Marginals *out, ptrdiff_t node,
                           float mass, double base, float *terms) {
    const Trellis *trellis = lattice->trellis;
    ptrdiff_t n_lengths = list_arrivals(lattice, node, base, terms);
    float *longer = terms + n_lengths;
    combine(terms, n_lengths, 1);
    longer[n_lengths] = 0;
    for (ptrdiff_t l = n_lengths - 1; l >= 0; l--) longer[l] = longer[l + 1] + (terms[l] *= mass);
    for (ptrdiff_t l = 0; l < n_lengths; l++, node = trellis->previous[node]) {
        out->segments[trellis->first_cells[node] + l] = terms[l];
        out->starts[node] += terms[l];
        out->covers[node] += longer[l];
    }
}

/* Share out the probabilities that segments start at an event among the `ends` before it. */
INLINE void cross_transitions(const SparseLattice *lattice, const Marginals *out, ptrdiff_t event,
                              float *ends, float *factors, float *terms) {
    const Trellis *trellis = lattice->trellis;
    Nodes before = nodes_of(trellis, event - 1), nodes = nodes_of(trellis, event);
    find_factors(lattice, before, factors);
    for (ptrdiff_t x = before.first; x < before.end; x++) ends[x - before.first] = 0;
    for (ptrdiff_t node = nodes.first; node < nodes.end; node++) {
        if (!(out->starts[node] > out->negligible)) continue;
        sum_entries(lattice, before, factors, node, terms);
        for (ptrdiff_t x = before.first; x < before.end; x++) {
            float mass = out->starts[node] * terms[x - before.first];
            ptrdiff_t pair = trellis->labels[x] * trellis->n_labels + trellis->labels[node];
            ends[x - before.first] += mass;
            if (out->transitions) out->transitions[pair] += mass;
        }
    }
}

/* An event has exactly one label. Scale what is under way so that rounding cannot pile up. */
static void correct_rounding(const Trellis *trellis, const Marginals *out, ptrdiff_t event) {
    Nodes nodes = nodes_of(trellis, event);
    double total = 0;
    for (ptrdiff_t node = nodes.first; node < nodes.end; node++) total += out->covers[node];
    if (!(total > 0)) return;
    ptrdiff_t earliest = event + 1 - smaller(trellis->max_length, event + 1);
    for (ptrdiff_t node = trellis->first_nodes[earliest]; node < nodes.end; node++) {
        out->starts[node] *= (float)(1 / total);
        out->covers[node] *= (float)(1 / total);
    }
}

Status segcrf_sparse_backward(const SparseLattice *lattice, const Marginals *out) {
    const Trellis *trellis = lattice->trellis;
    ptrdiff_t n_labels = trellis->n_labels;
    Scratch scratch = {0};
    float *terms = scratch_take(&scratch, n_labels + 2 * trellis->max_length, sizeof(float));
    float *factors = scratch_take(&scratch, n_labels, sizeof(float));
    float *ends = scratch_take(&scratch, n_labels, sizeof(float)); /* by node of the event */
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);

    unsigned mode = flush_denormals();
    Nodes last = nodes_of(trellis, trellis->n_events - 1);
    memcpy(ends, lattice->leave + last.first, (size_t)(last.end - last.first) * sizeof(float));
    combine(ends, last.end - last.first, 1);
    for (ptrdiff_t event = trellis->n_events - 1; event >= 0; event--) {
        Nodes nodes = nodes_of(trellis, event);
        double base = base_of(lattice, event);
        for (ptrdiff_t node = nodes.first; node < nodes.end; node++)
            if (ends[node - nodes.first] > out->negligible)
                cross_segments(lattice, out, node, ends[node - nodes.first], base, terms);
        if ((event + 1) % PERIOD == 0) correct_rounding(trellis, out, event);
        if (event > 0) cross_transitions(lattice, out, event, ends, factors, terms);
    }
    restore_denormals(mode);
    return scratch_release(&scratch, DONE);
}

/* Return the first best node of an event, before the node `following` if that is not -1. */
static ptrdiff_t best_end(const SparseLattice *lattice, ptrdiff_t event, ptrdiff_t following) {
    Nodes nodes = nodes_of(lattice->trellis, event);
    ptrdiff_t chosen = nodes.first;
    double best = -INFINITY;
    for (ptrdiff_t node = nodes.first; node < nodes.end; node++) {
        double score = lattice->leave[node];
        if (following >= 0) score += transition(lattice, node, following);
        if (score > best) best = score, chosen = node;
    }
    return chosen;
}

/* Return the earliest best start of a segment that ends with a node. */
static ptrdiff_t best_start(const SparseLattice *lattice, ptrdiff_t node) {
    const Trellis *trellis = lattice->trellis;
    ptrdiff_t chosen = node;
    double best = -INFINITY;
    for (ptrdiff_t l = 0; node >= 0 && l < trellis->max_length; l++) {
        double score = (double)lattice->enter[node] +
                       lattice->scores[trellis->first_cells[node] + l] +
                       lattice->offsets[trellis->events[node]];
        if (score >= best) best = score, chosen = node;
        node = trellis->previous[node];
    }
    return chosen;
}

ptrdiff_t segcrf_sparse_trace(const SparseLattice *lattice, int64_t *starts, int64_t *labels) {
    const Trellis *trellis = lattice->trellis;
    ptrdiff_t n_segments = 0;
    for (ptrdiff_t end = trellis->n_events, node = -1; end > 0; n_segments++) {
        node = best_start(lattice, best_end(lattice, end - 1, node));
        starts[n_segments] = end = trellis->events[node];
        labels[n_segments] = trellis->labels[node];
    }
    return n_segments;
}
