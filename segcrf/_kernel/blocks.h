/* Run one block of the encoder over its state, in place, a strip of events at a time:
 *
 *   hidden = relu(inverse basis * (mix * three taps of the normalised state) + bias)
 *   state += back * (basis * hidden)
 *
 * segcrf/_engine/encoder/ explains the network and its Fourier bands. Events lie along the lanes.
 */

enum { ROWS_AT_ONCE = LANES == 16 ? 4 : LANES == 1 ? 1 : 2 }; /* twelve or more sums in registers */

#define EACH_IN_STRIP(k) for (int k = 0; k < STRIP; k += LANES)

/* Rows of STRIP floats. With several taps, the rows come again, each time `shift` further on. */
typedef struct {
    const float *first;
    ptrdiff_t count, stride, n_taps, shift;
} Rows;

/* out[r] = sum over taps and rows of matrix[r][tap][row] * that row */
INLINE void mix_rows(const float *matrix, ptrdiff_t n_outputs, Rows in, float *out,
                     ptrdiff_t out_stride) {
    for (ptrdiff_t r = 0; r < n_outputs; r += ROWS_AT_ONCE) {
        const float *weights[ROWS_AT_ONCE];
        vf sums[ROWS_AT_ONCE][STRIP / LANES];
        for (int i = 0; i < ROWS_AT_ONCE; i++) {
            weights[i] = matrix + smaller(r + i, n_outputs - 1) * in.n_taps * in.count;
            EACH_IN_STRIP(k) sums[i][k / LANES] = v_set(0);
        }
        for (ptrdiff_t tap = 0, column = 0; tap < in.n_taps; tap++) {
            const float *row = in.first + tap * in.shift;
            for (ptrdiff_t j = 0; j < in.count; j++, column++, row += in.stride)
                EACH_IN_STRIP(k) {
                    vf x = v_load(row + k);
                    for (int i = 0; i < ROWS_AT_ONCE; i++)
                        sums[i][k / LANES] =
                            v_fma(v_set(weights[i][column]), x, sums[i][k / LANES]);
                }
        }
        for (int i = 0; i < ROWS_AT_ONCE; i++) {
            float *row = out + smaller(r + i, n_outputs - 1) * out_stride;
            EACH_IN_STRIP(k) v_store(row + k, sums[i][k / LANES]);
        }
    }
}

/* Write `count` events from `first` on, each scaled to a mean square of 1, and 0 after the last. */
static void normalise(const Block *block, ptrdiff_t first, ptrdiff_t count, float *out,
                      ptrdiff_t stride) {
    ptrdiff_t n_rows = N_ROOTS * block->width, n_events = block->n_events;
    for (ptrdiff_t t = first; t < first + count; t += LANES, out += LANES) {
        vf squares = v_set(0);
        for (ptrdiff_t r = 0; r < n_rows; r++) {
            vf x =
                t < n_events ? v_load_n(block->state + r * n_events + t, n_events - t) : v_set(0);
            squares = v_fma(x, x, squares);
            v_store(out + r * stride, x);
        }
        float scales[LANES];
        v_store(scales, squares);
        for (int k = 0; k < LANES; k++)
            scales[k] = 1 / sqrtf(scales[k] / (float)n_rows + block->epsilon);
        for (ptrdiff_t r = 0; r < n_rows; r++)
            v_store(out + r * stride, v_mul(v_load(out + r * stride), v_load(scales)));
    }
}

/* Take a strip's spectrum to the pitch classes, add the bias, rectify, and take it back. */
static void rectify(const Block *block, float *spectrum, float *classes) {
    ptrdiff_t stride = block->width * STRIP;
    for (ptrdiff_t c = 0; c < block->width; c++, spectrum += STRIP) {
        mix_rows(block->inverse, N_ROOTS, (Rows){spectrum, N_ROOTS, stride, 1, 0}, classes, STRIP);
        for (int k = 0; k < N_ROOTS * STRIP; k += LANES)
            v_store(classes + k,
                    v_max(v_add(v_load(classes + k), v_set(block->bias[c])), v_set(0)));
        mix_rows(block->basis, N_ROOTS, (Rows){classes, N_ROOTS, STRIP, 1, 0}, spectrum, stride);
    }
}

static Status run_block(const Block *block) {
    ptrdiff_t band = 2 * block->width, n_rows = N_BANDS * band, dilation = block->dilation;
    ptrdiff_t n_events = block->n_events, stride = (2 * dilation / ROW + 2) * ROW + STRIP;
    Scratch scratch = {0};
    float *normal = scratch_take(&scratch, n_rows * stride, sizeof(float)); /* from t - dilation */
    float *spectrum = scratch_take(&scratch, n_rows * STRIP, sizeof(float));
    float *rows = scratch_take(&scratch, (N_ROOTS + band) * STRIP, sizeof(float));
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);

    normalise(block, 0, dilation, normal + dilation, stride);
    for (ptrdiff_t t = 0; t < n_events; t += STRIP) {
        normalise(block, t + dilation, STRIP, normal + 2 * dilation, stride);
        for (ptrdiff_t r = 0; r < n_rows; r += band) {
            Rows taps = {normal + r * stride, band, stride, N_TAPS, dilation};
            mix_rows(block->mix + r * N_TAPS * band, band, taps, spectrum + r * STRIP, STRIP);
        }
        rectify(block, spectrum, rows);
        for (ptrdiff_t r = 0; r < n_rows; r += band) {
            Rows hidden = {spectrum + r * STRIP, band, STRIP, 1, 0};
            mix_rows(block->back + r * band, band, hidden, rows, STRIP);
            for (ptrdiff_t i = 0; i < band; i++)
                for (ptrdiff_t k = 0, left = n_events - t; k < smaller(STRIP, left); k += LANES) {
                    float *state = block->state + (r + i) * n_events + t + k;
                    vf sum = v_add(v_load_n(state, left - k), v_load(rows + i * STRIP + k));
                    v_store_n(state, sum, left - k);
                }
        }
        for (float *row = normal; row < normal + n_rows * stride; row += stride)
            for (ptrdiff_t k = 0; k < 2 * dilation; k += LANES)
                v_store(row + k, v_load(row + STRIP + k));
    }
    return scratch_release(&scratch, DONE);
}
