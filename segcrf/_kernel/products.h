/* Products of a small matrix with rows of STRIP events. */

/* The sums of a tile fill twelve registers. */
enum { TILE_ROWS = 4, TILE_VECTORS = 3, TILE_EVENTS = TILE_VECTORS * LANES };

#define EACH_IN_STRIP(k) for (int k = 0; k < STRIP; k += LANES)
#define EACH_IN_TILE(i, k)                                                                         \
    for (int i = 0; i < TILE_ROWS; i++)                                                            \
        for (int k = 0; k < TILE_VECTORS; k++)

/* Weights in the order of their use: [tile of outputs][tap][input][output of the tile]. */
typedef struct {
    ptrdiff_t n_outputs, n_taps, n_inputs;
    float *weights;
} Matrix;

/* Rows of events. Each tap of a matrix reads them `shift` events further on. */
typedef struct {
    const float *first;
    ptrdiff_t stride, shift;
} Rows;

static Matrix new_matrix(ptrdiff_t size, ptrdiff_t n_taps, Scratch *scratch) {
    ptrdiff_t count = (size + TILE_ROWS) * n_taps * size;
    return (Matrix){size, n_taps, size, scratch_take(scratch, count, sizeof(float))};
}

/* Add `factor` times from[(output * n_taps + tap) * stride + input] to a matrix. */
static void add_weights(const Matrix *matrix, const float *from, ptrdiff_t stride, float factor) {
    ptrdiff_t tile = TILE_ROWS * matrix->n_taps * matrix->n_inputs;
    for (ptrdiff_t r = 0; r < matrix->n_outputs; r++) {
        float *weight = matrix->weights + r / TILE_ROWS * tile + r % TILE_ROWS;
        for (ptrdiff_t tap = 0; tap < matrix->n_taps; tap++, from += stride)
            for (ptrdiff_t j = 0; j < matrix->n_inputs; j++, weight += TILE_ROWS)
                *weight += factor * from[j];
    }
}

/* out[r] = base[r] + sum over taps and inputs of matrix[r][tap][input] * that row
 *
 * `base` is laid out as `out`, and may be `out`, or NULL for 0. */
static void mix_rows(const Matrix *matrix, Rows in, const float *base, float *out,
                     ptrdiff_t out_stride) {
    ptrdiff_t n_taps = matrix->n_taps, n_inputs = matrix->n_inputs;
    for (ptrdiff_t r = 0; r < matrix->n_outputs; r += TILE_ROWS) {
        ptrdiff_t n_rows = matrix->n_outputs - r;
        for (ptrdiff_t t = 0; t < STRIP; t += TILE_EVENTS) {
            const float *weights = matrix->weights + r * n_taps * n_inputs;
            ptrdiff_t corner = r * out_stride + t;
            vf sums[TILE_ROWS][TILE_VECTORS];
            EACH_IN_TILE(i, k) sums[i][k] = v_set(0);
            for (ptrdiff_t tap = 0; tap < n_taps; tap++) {
                const float *row = in.first + tap * in.shift + t;
                for (ptrdiff_t j = 0; j < n_inputs; j++, row += in.stride, weights += TILE_ROWS)
                    EACH_IN_TILE(i, k)
                sums[i][k] = v_fma(v_set(weights[i]), v_load(row + k * LANES), sums[i][k]);
            }
            EACH_IN_TILE(i, k) {
                ptrdiff_t cell = corner + i * out_stride + k * LANES;
                if (i < n_rows)
                    v_store(out + cell, base ? v_add(sums[i][k], v_load(base + cell)) : sums[i][k]);
            }
        }
    }
}
