/* The two steps that both passes over the lattice are made of: across a segment, and across a
 * transition. */

/* The segments that end at one position, from the shortest to the longest. */
typedef struct {
    ptrdiff_t end, n_lengths;
    double base;    /* the greatest offset among their starts */
    float *shifts;  /* [length - 1] each start's offset, less the base */
    float *weights; /* [length - 1][LANES] */
} Arrivals;

static void prepare_arrivals(Arrivals *arrivals, const Lattice *lattice, Scratch *scratch) {
    arrivals->shifts = scratch_take(scratch, lattice->max_length, sizeof(float));
    arrivals->weights = scratch_take(scratch, (lattice->max_length + EXPS) * LANES, sizeof(float));
}

INLINE void find_arrivals(Arrivals *arrivals, const Lattice *lattice, ptrdiff_t end) {
    const double *offsets = lattice->offsets + end - 1;
    ptrdiff_t n = smaller(lattice->max_length, end);
    double base = -INFINITY;
    for (ptrdiff_t l = 0; l < n; l++) base = offsets[-l] > base ? offsets[-l] : base;
    for (ptrdiff_t l = 0; l < n; l++) arrivals->shifts[l] = (float)(offsets[-l] - base);
    arrivals->end = end;
    arrivals->n_lengths = n;
    arrivals->base = base;
}

/* For the labels from y on, return the greatest enter[end - length] + score[end - length][length].
 * With `keep`, leave every one of these in the weights. `check` turns NaN or +inf if a score is. */
INLINE vf best_arrival(const Arrivals *arrivals, const Lattice *lattice, ptrdiff_t y, int keep,
                       vf *check) {
    ptrdiff_t n_labels = lattice->transitions->n_labels, stride = lattice->transitions->stride;
    ptrdiff_t slab = lattice->max_length * n_labels, n_lengths = arrivals->n_lengths;
    ptrdiff_t cell = (arrivals->end - 1) * slab + y, row = (arrivals->end - 1) * stride + y;
    const float *scores = lattice->scores, *enter = lattice->enter, *shifts = arrivals->shifts;
    float *weights = arrivals->weights;
    vf best = v_set(-INFINITY), total = v_set(0);
    for (ptrdiff_t l = 0; l < n_lengths; l++, cell -= slab - n_labels, row -= stride) {
        vf score = v_load_n(scores + cell, n_labels - y);
        vf arrival = v_add(v_add(v_load(enter + row), v_set(shifts[l])), score);
        if (keep) v_store(weights + l * LANES, arrival);
        best = v_max(arrival, best);
        total = v_add(total, score);
    }
    *check = v_add(*check, v_max(v_set(-1), total));
    return best;
}

/* Turn the kept weights into exp(weight - best), and return their sum. */
INLINE vf sum_arrivals(const Arrivals *arrivals, vf best) {
    vf sum = v_set(0);
    float *weights = arrivals->weights;
    ptrdiff_t n = arrivals->n_lengths;
    for (ptrdiff_t l = n; l % EXPS; l++) v_store(weights + l * LANES, v_set(-INFINITY));
    for (ptrdiff_t l = 0; l < n; l += EXPS, weights += EXPS * LANES) {
        vf powers[EXPS];
        for (int i = 0; i < EXPS; i++) powers[i] = v_sub(v_load(weights + i * LANES), best);
        v_exps(powers, EXPS);
        for (int i = 0; i < EXPS; i++) {
            v_store(weights + i * LANES, powers[i]);
            sum = v_add(sum, powers[i]);
        }
    }
    return sum;
}

/* A range of memory to fetch while the transitions keep the arithmetic busy. */
typedef struct {
    const float *next, *end;
} Ahead;

/* out[y] = sum over the listed rows of in[row] * matrix[row][y], or with `maximise`,
 * out[y] = max over the listed rows of in[row] + matrix[row][y]. */
INLINE void multiply(const Transitions *transitions, const float *strips, const float *in,
                     const int32_t *rows, ptrdiff_t n_rows, int maximise, Ahead ahead, float *out) {
    for (ptrdiff_t y = 0; y < transitions->stride; y += STRIP) {
        const float *strip = strips + y * transitions->n_labels;
        vf sums[STRIP / LANES];
        for (int k = 0; k < STRIP / LANES; k++) sums[k] = v_set(maximise ? -INFINITY : 0);
        for (ptrdiff_t i = 0; i < n_rows; i++) {
            const float *row = strip + (ptrdiff_t)rows[i] * STRIP;
            vf x = v_set(in[rows[i]]);
            if (ahead.next < ahead.end) {
                PREFETCH(ahead.next);
                ahead.next += 16;
            }
            for (int k = 0; k < STRIP / LANES; k++)
                sums[k] = maximise ? v_max(v_add(x, v_load(row + k * LANES)), sums[k])
                                   : v_fma(x, v_load(row + k * LANES), sums[k]);
        }
        for (int k = 0; k < STRIP / LANES; k++) v_store(out + y + k * LANES, sums[k]);
    }
    for (; ahead.next < ahead.end; ahead.next += 16) PREFETCH(ahead.next);
}

/* Return log sum over x of exp(leave[x] + transition[x][label]), without underflow. */
static double enter_exactly(const Transitions *transitions, const float *leave, ptrdiff_t label,
                            double *terms) {
    double best = -INFINITY, sum = 0;
    for (ptrdiff_t x = 0; x < transitions->n_labels; x++) {
        terms[x] = (double)leave[x] + transitions->scores[x * transitions->n_labels + label];
        best = terms[x] > best ? terms[x] : best;
    }
    for (ptrdiff_t x = 0; x < transitions->n_labels; x++)
        sum += terms[x] = terms[x] > best - 40 ? exp(terms[x] - best) : 0;
    if (sum == 0) return -INFINITY;
    for (ptrdiff_t x = 0; x < transitions->n_labels; x++) terms[x] /= sum; /* each x's share */
    return best + log(sum);
}
