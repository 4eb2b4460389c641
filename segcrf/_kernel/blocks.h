/* Run one block of the encoder over its state, in place, a strip of events at a time:
 *
 *   hidden = relu(inverse basis * (mix * three taps of the normalised state) + bias)
 *   state += back * (basis * hidden)
 *
 * segcrf/_engine/encoder/ explains the network and its Fourier bands. Events lie along the lanes.
 */

/* A band's matrix is [A B; C D] over its two halves x and y. In the first band B = C = 0. The
 * others multiply complex numbers, so D = A, and three products do the work of four:
 *
 *   A x + B y = A (x + y) + (B - A) y
 *   C x + A y = A (x + y) + (C - A) x
 */
typedef struct {
    Matrix upper, lower, common; /* A and D; or B - A, C - A and A */
} Band;

static void take_bands(Band bands[N_BANDS], ptrdiff_t width, ptrdiff_t n_taps, Scratch *scratch) {
    for (int b = 0; b < N_BANDS; b++) {
        bands[b].upper = new_matrix(width, n_taps, scratch);
        bands[b].lower = new_matrix(width, n_taps, scratch);
        bands[b].common = new_matrix(b ? width : 0, n_taps, scratch);
    }
}

static void fill_bands(const Band bands[N_BANDS], const float *weights) {
    ptrdiff_t width = bands->upper.n_inputs, half = 2 * width * bands->upper.n_taps * width;
    add_weights(&bands->upper, weights, 2 * width, 1);
    add_weights(&bands->lower, weights + half + width, 2 * width, 1);
    for (int b = 1; b < N_BANDS; b++) {
        const float *a = weights + 2 * b * half;
        add_weights(&bands[b].common, a, 2 * width, 1);
        add_weights(&bands[b].upper, a + width, 2 * width, 1);
        add_weights(&bands[b].lower, a + half, 2 * width, 1);
        add_weights(&bands[b].upper, a, 2 * width, -1);
        add_weights(&bands[b].lower, a, 2 * width, -1);
    }
}

/* Write a band's product with rows to `out`. `spare` has room for half as many rows. */
static void mix_band(const Band *band, Rows x, float *spare, float *out) {
    ptrdiff_t width = band->upper.n_inputs;
    Rows y = {x.first + width * x.stride, x.stride, x.shift};
    float *lower = out + width * STRIP;
    if (!band->common.n_inputs) {
        mix_rows(&band->upper, x, NULL, out, STRIP);
        mix_rows(&band->lower, y, NULL, lower, STRIP);
        return;
    }
    for (ptrdiff_t k = 0; k < width * x.stride; k += LANES)
        v_store(spare + k, v_add(v_load(x.first + k), v_load(y.first + k)));
    mix_rows(&band->common, (Rows){spare, x.stride, x.shift}, NULL, out, STRIP);
    mix_rows(&band->lower, x, out, lower, STRIP);
    mix_rows(&band->upper, y, out, out, STRIP);
}

/* Write the strip from event `first` on, each event with a mean square of 1, or 0 past the last. */
static void normalise(const Block *block, ptrdiff_t first, float *out, ptrdiff_t stride) {
    ptrdiff_t n_rows = N_ROOTS * block->width, left = block->n_events - first;
    vf squares[STRIP / LANES];
    EACH_IN_STRIP(k) squares[k / LANES] = v_set(0);
    for (ptrdiff_t r = 0; r < n_rows; r++) {
        const float *row = block->state + r * block->n_events + smaller(first, block->n_events);
        if (left >= 2 * STRIP)
            for (int k = STRIP; k < 2 * STRIP; k += 16) PREFETCH(row + k + 15);
        EACH_IN_STRIP(k) {
            vf x = k < left ? v_load_n(row + k, left - k) : v_set(0);
            squares[k / LANES] = v_fma(x, x, squares[k / LANES]);
            v_store(out + r * stride + k, x);
        }
    }
    float scales[STRIP];
    EACH_IN_STRIP(k) v_store(scales + k, squares[k / LANES]);
    for (int k = 0; k < STRIP; k++)
        scales[k] = 1 / sqrtf(scales[k] / (float)n_rows + block->epsilon);
    for (float *row = out; row < out + n_rows * stride; row += stride)
        EACH_IN_STRIP(k) v_store(row + k, v_mul(v_load(row + k), v_load(scales + k)));
}

/* Add a band's rows to the state, at the events from `first` on. */
static void add_to_state(const Block *block, int band, ptrdiff_t first, const float *rows) {
    ptrdiff_t n_rows = 2 * block->width, left = block->n_events - first;
    float *state = block->state + band * n_rows * block->n_events + first;
    for (ptrdiff_t r = 0; r < n_rows; r++, state += block->n_events, rows += STRIP)
        EACH_IN_STRIP(k)
            if (k < left)
                v_store_n(state + k, v_add(v_load_n(state + k, left - k), v_load(rows + k)),
                          left - k);
}

static Status run_block(const Block *block) {
    ptrdiff_t width = block->width, n_rows = N_ROOTS * width, dilation = block->dilation;
    /* A row holds the events from t - dilation to the last tap, in an odd number of cache lines. */
    ptrdiff_t stride = ((STRIP + 2 * dilation + 15) / 16 | 1) * 16;
    Scratch scratch = {0};
    float *normal = scratch_take(&scratch, n_rows * stride, sizeof(float));
    float *spectrum = scratch_take(&scratch, n_rows * STRIP, sizeof(float));
    float *rows = scratch_take(&scratch, 2 * width * STRIP, sizeof(float));
    float *spare = scratch_take(&scratch, width * stride, sizeof(float));
    Band mix[N_BANDS], back[N_BANDS];
    take_bands(mix, width, N_TAPS, &scratch);
    take_bands(back, width, 1, &scratch);
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);
    fill_bands(mix, block->mix);
    fill_bands(back, block->back);

    for (ptrdiff_t t = 0; t < dilation; t += STRIP)
        normalise(block, t, normal + dilation + t, stride);
    for (ptrdiff_t t = 0; t < block->n_events; t += STRIP) {
        normalise(block, t + dilation, normal + 2 * dilation, stride);
        for (int b = 0; b < N_BANDS; b++) {
            float *band = normal + 2 * b * width * stride;
            mix_band(mix + b, (Rows){band, stride, dilation}, spare,
                     spectrum + 2 * b * width * STRIP);
            for (float *row = band; row < band + 2 * width * stride; row += stride)
                for (ptrdiff_t k = 0; k < 2 * dilation; k += LANES)
                    v_store(row + k, v_load(row + STRIP + k));
        }
        rectify(block, spectrum);
        for (int b = 0; b < N_BANDS; b++) {
            mix_band(back + b, (Rows){spectrum + 2 * b * width * STRIP, STRIP, 0}, spare, rows);
            add_to_state(block, b, t, rows);
        }
    }
    return scratch_release(&scratch, DONE);
}
