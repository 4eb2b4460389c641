/* Hand probability back from right to left, in the proportions that the forward sums were made of:
 *
 *   ends[n_events][y]      = the share of y in leave[n_events]
 *   segment[p - l][l - 1][y] = ends[p][y] * the share of length l in leave[p][y]
 *   starts[p][y]           = sum over l of segment[p][l][y]
 *   ends[p][x]             = sum over y of starts[p][y] * the share of x in enter[p][y]
 *
 * Every value is a probability, so nothing overflows, and what is negligible can be skipped.
 */

typedef struct {
    const Lattice *lattice;
    const Marginals *marginals;
    Arrivals arrivals;
    float *ends, *ratios;
    float *pairs; /* [previous][stride] transition counts, still to be multiplied by the factors */
    int32_t *rows;
    double *terms;
} Backward;

INLINE void cross_segments(Backward *pass, ptrdiff_t p) {
    const Lattice *lattice = pass->lattice;
    Marginals out = *pass->marginals;
    ptrdiff_t n_labels = lattice->transitions->n_labels, stride = lattice->transitions->stride;
    ptrdiff_t slab = lattice->max_length * n_labels;
    find_arrivals(&pass->arrivals, lattice, p);
    const float *weights = pass->arrivals.weights;
    ptrdiff_t n_lengths = pass->arrivals.n_lengths, back = slab - n_labels;
    for (ptrdiff_t y = 0; y < n_labels; y += LANES) {
        vf mass = v_load(pass->ends + y), longer = v_set(0), unused = v_set(0);
        ptrdiff_t row = (p - n_lengths) * stride + y, cell = (p - 1) * slab + y;
        if (!v_above(mass, out.negligible)) {
            for (ptrdiff_t l = 0; out.segments && l < n_lengths; l++)
                v_store_n(out.segments + cell - l * back, v_set(0), n_labels - y);
            continue;
        }
        vf best = best_arrival(&pass->arrivals, lattice, y, 1, &unused);
        mass = v_div(mass, v_max(sum_arrivals(&pass->arrivals, best), v_set(0.5f)));
        for (ptrdiff_t l = n_lengths - 1; l >= 0; l--, row += stride) {
            vf segment = v_mul(mass, v_load(weights + l * LANES));
            longer = v_add(longer, segment);
            v_accumulate(out.starts + row, segment);
            v_accumulate(out.covers + row, longer);
            if (out.segments) v_store_n(out.segments + cell - l * back, segment, n_labels - y);
        }
    }
}

/* Labels whose forward sum underflowed hand their probability back one by one. */
static void cross_transitions_exactly(Backward *pass, ptrdiff_t p) {
    const Transitions *transitions = pass->lattice->transitions;
    ptrdiff_t n_labels = transitions->n_labels, row = p * transitions->stride;
    double *counts = pass->marginals->transitions;
    for (ptrdiff_t y = 0; y < n_labels; y++) {
        float mass = pass->marginals->starts[row + y];
        if (!(pass->lattice->sums[row + y] < LEAST_SUM && mass > 0)) continue;
        enter_exactly(transitions, pass->lattice->leave + row, y, pass->terms);
        for (ptrdiff_t x = 0; x < n_labels; x++) {
            pass->ends[x] += (float)(mass * pass->terms[x]);
            if (counts) counts[x * n_labels + y] += mass * pass->terms[x];
        }
    }
}

INLINE void cross_transitions(Backward *pass, ptrdiff_t p) {
    const Lattice *lattice = pass->lattice;
    const Transitions *transitions = lattice->transitions;
    ptrdiff_t n_labels = transitions->n_labels, stride = transitions->stride, n_rows = 0;
    ptrdiff_t slab = lattice->max_length * n_labels;
    float negligible = pass->marginals->negligible;
    unsigned any_doubtful = 0;
    for (ptrdiff_t y = 0; y < n_labels; y += LANES) {
        vf mass = v_load(pass->marginals->starts + p * stride + y);
        vf sum = v_load(lattice->sums + p * stride + y);
        vm doubtful = v_less(sum, v_set(LEAST_SUM));
        unsigned matters = v_above(mass, negligible);
        v_store(pass->ratios + y, v_select(doubtful, v_set(0), v_div(mass, sum)));
        n_rows = list_bits(matters & ~m_bits(doubtful), y, pass->rows, n_rows);
        any_doubtful |= matters & m_bits(doubtful);
    }
    /* The next start to be read lies a whole segment back. */
    ptrdiff_t next = p - smaller(p, lattice->max_length);
    Ahead ahead = {lattice->scores + next * slab, lattice->scores + (next + 1) * slab};
    multiply(transitions, transitions->back_strips, pass->ratios, pass->rows, n_rows, 0, ahead,
             pass->ends);

    for (ptrdiff_t x = 0; x < n_labels; x += LANES) {
        float factors[LANES];
        vf factor = v_exp(v_load(lattice->leave + p * stride + x));
        vf mass = v_mul(factor, v_load(pass->ends + x));
        v_store(pass->ends + x, mass);
        if (!pass->pairs) continue;
        v_store(factors, factor);
        for (unsigned bits = v_above(mass, negligible); bits; bits &= bits - 1) {
            float *pairs = pass->pairs + (x + lowest_bit(bits)) * stride;
            vf weight = v_set(factors[lowest_bit(bits)]);
            const float *ratios = pass->ratios;
            for (ptrdiff_t y = 0; y < n_labels; y += LANES)
                v_store(pairs + y, v_fma(weight, v_load(ratios + y), v_load(pairs + y)));
        }
    }
    if (any_doubtful) cross_transitions_exactly(pass, p);
}

static void move_pairs(Backward *pass) {
    const Transitions *transitions = pass->lattice->transitions;
    ptrdiff_t n_labels = transitions->n_labels, stride = transitions->stride;
    for (ptrdiff_t x = 0; x < n_labels; x++)
        for (ptrdiff_t y = 0; y < n_labels; y += STRIP) {
            const float *factors = transitions->factor_strips + y * n_labels + x * STRIP;
            const float *pairs = pass->pairs + x * stride + y;
            double *counts = pass->marginals->transitions + x * n_labels + y;
            for (ptrdiff_t k = 0, n = smaller(STRIP, n_labels - y); k < n; k++)
                counts[k] += pairs[k] * factors[k];
        }
    memset(pass->pairs, 0, (size_t)(n_labels * stride) * sizeof(float));
}

/* Event t has exactly one label. Scale what is under way so that rounding cannot pile up. */
static void correct_rounding(Backward *pass, ptrdiff_t t) {
    const Marginals *out = pass->marginals;
    ptrdiff_t stride = pass->lattice->transitions->stride;
    double total = 0;
    for (ptrdiff_t y = 0; y < stride; y++) total += out->covers[t * stride + y];
    if (!(total > 0)) return;
    float scale = (float)(1 / total);
    for (ptrdiff_t i = (t + 1 - pass->arrivals.n_lengths) * stride; i < (t + 1) * stride; i++) {
        out->starts[i] *= scale;
        out->covers[i] *= scale;
    }
}

static Status backward(const Lattice *lattice, const Marginals *marginals) {
    ptrdiff_t n_labels = lattice->transitions->n_labels, stride = lattice->transitions->stride;
    ptrdiff_t n_events = lattice->n_events, max_length = lattice->max_length;
    Scratch scratch = {0};
    Backward pass = {.lattice = lattice, .marginals = marginals};
    prepare_arrivals(&pass.arrivals, lattice, &scratch);
    pass.ends = scratch_take(&scratch, stride, sizeof(float));
    pass.ratios = scratch_take(&scratch, stride, sizeof(float));
    pass.rows = scratch_take(&scratch, stride, sizeof(int32_t));
    pass.terms = scratch_take(&scratch, stride, sizeof(double));
    if (marginals->transitions) pass.pairs = scratch_take(&scratch, stride * stride, sizeof(float));
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);

    unsigned before = flush_denormals();
    double total = 0;
    for (ptrdiff_t y = 0; y < n_labels; y++)
        total += pass.terms[y] = exp(lattice->leave[n_events * stride + y]);
    for (ptrdiff_t y = 0; y < n_labels; y++) pass.ends[y] = (float)(pass.terms[y] / total);
    for (ptrdiff_t p = n_events; p > 0; p--) {
        cross_segments(&pass, p);
        if (p % PERIOD == 0) correct_rounding(&pass, p - 1);
        if (p > 1) cross_transitions(&pass, p - 1);
        if (pass.pairs && p % PERIOD == 1) move_pairs(&pass);
    }
    restore_denormals(before);

    /* Segments that would pass the end have no probability. */
    for (ptrdiff_t left = 1; marginals->segments && left < smaller(max_length, n_events + 1);
         left++)
        memset(marginals->segments + ((n_events - left) * max_length + left) * n_labels, 0,
               (size_t)((max_length - left) * n_labels) * sizeof(float));
    return scratch_release(&scratch, DONE);
}
