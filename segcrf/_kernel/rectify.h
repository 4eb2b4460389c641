/* Take a spectrum to the pitch classes, add the bias, rectify, and take it back.
 *
 * Every wave has the same value, but for its sign, at the pitch classes n, -n, 6 + n and 6 - n. So
 * only n = 0 to 3 are multiplied out, with the waves added up by their four patterns of signs.
 */

enum { N_FOLDS = 4 };

/* For each row of a spectrum: 1 if it is a sine, plus 2 if its frequency is odd. */
static const int PATTERN_OF[N_ROOTS] = {0, 0, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3};

/* From the four patterns to the four pitch classes, or back. */
INLINE void butterfly(vf x[N_FOLDS]) {
    vf a = v_add(x[0], x[1]), b = v_sub(x[0], x[1]), c = v_add(x[2], x[3]), d = v_sub(x[2], x[3]);
    x[0] = v_add(a, c);
    x[1] = v_add(b, d);
    x[2] = v_sub(a, c);
    x[3] = v_sub(b, d);
}

INLINE void rectify_vector(const Block *block, vf bias, float *spectrum, ptrdiff_t stride) {
    vf folds[N_FOLDS][N_FOLDS];
    for (int n = 0; n < N_FOLDS; n++) {
        vf *x = folds[n];
        for (int i = 0; i < N_FOLDS; i++) x[i] = i ? v_set(0) : bias;
        for (int f = 0; f < N_ROOTS; f++)
            x[PATTERN_OF[f]] = v_fma(v_set(block->inverse[n * N_ROOTS + f]),
                                     v_load(spectrum + f * stride), x[PATTERN_OF[f]]);
        butterfly(x);
        for (int i = 0; i < N_FOLDS; i++) x[i] = v_max(x[i], v_set(0));
        butterfly(x);
        if (n % 3 == 0) /* these name each of their pitch classes twice */
            for (int i = 0; i < N_FOLDS; i++) x[i] = v_mul(x[i], v_set(0.5f));
    }
    for (int f = 0; f < N_ROOTS; f++) {
        vf sum = v_set(0);
        for (int n = 0; n < N_FOLDS; n++)
            sum = v_fma(v_set(block->basis[f * N_ROOTS + n]), folds[n][PATTERN_OF[f]], sum);
        v_store(spectrum + f * stride, sum);
    }
}

/* `spectrum` is [frequency][channel][STRIP]. */
static void rectify(const Block *block, float *spectrum) {
    for (ptrdiff_t c = 0; c < block->width; c++, spectrum += STRIP)
        EACH_IN_STRIP(k)
            rectify_vector(block, v_set(block->bias[c]), spectrum + k, block->width * STRIP);
}
