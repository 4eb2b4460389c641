/* Exponentials, logarithms and reductions, from the operations of any simd_*.h. */

#define MANTISSA 8388608.0f /* 2^23: one step of a float's exponent, seen as an integer */
#define LN_2 0.69314718f

INLINE void v_accumulate(float *p, vf x) { v_store(p, v_add(v_load(p), x)); }

#ifndef HAS_STORE_SLOT
/* Put the roots from k on, of one segment of a batch, into a block. They may wait in `rows` until
 * the last slot comes. */
INLINE void v_store_slot(float *block, int slot, int k, vf values, vf rows[BATCH]) {
    (void)rows;
    v_store_n(block + slot * N_ROOTS + k, values, N_ROOTS - k);
}
#endif

#ifndef HAS_ADD_LOOKUPS
/* Add a table's weight for each lane of a block. Bins lie between 0 and TABLE - 1. */
INLINE void v_add_lookups(const Table *table, const vi bins[BLOCK / LANES],
                          vf totals[BLOCK / LANES]) {
    for (int i = 0; i < BLOCK / LANES; i++)
        totals[i] = v_add(totals[i], v_lookup(table->weights, bins[i]));
}
#endif

/* One exponential is a long chain of operations, so this many are worked out side by side. */
enum { EXPS = 4 };

/* Replace n <= EXPS vectors x <= 0 by exp(x), to 2e-7 (1 + |x| / 3). That is exactly 0 from -88
 * down, and for NaN. */
INLINE void v_exps(vf *x, int n) {
    /* 2^f, by a least-squares fit at Chebyshev nodes */
    const float series[] = {0.00967169794f, 0.0555089295f, 0.24022238f, 0.693146856f, 1};
    vf whole[EXPS], f[EXPS];
    /* x / ln 2 = whole + f with |f| <= 1/2. Adding 1.5 * 2^23 rounds to a whole number. */
    for (int i = 0; i < n; i++) f[i] = v_max(v_mul(x[i], v_set(1 / LN_2)), v_set(-127));
    for (int i = 0; i < n; i++) whole[i] = v_add(f[i], v_set(1.5f * MANTISSA + 127));
    for (int i = 0; i < n; i++) f[i] = v_sub(f[i], v_sub(whole[i], v_set(1.5f * MANTISSA + 127)));
    for (int i = 0; i < n; i++) x[i] = v_set(0.00132186725f);
    for (int term = 0; term < 5; term++)
        for (int i = 0; i < n; i++) x[i] = v_fma(x[i], f[i], v_set(series[term]));
    for (int i = 0; i < n; i++) x[i] = v_mul(x[i], v_from_bits(i_to_exponent(v_bits(whole[i]))));
}

INLINE vf v_exp(vf x) {
    v_exps(&x, 1);
    return x;
}

/* log(x) for 1e-30 <= x <= 1e30. Smaller values are taken for 1e-30. */
INLINE vf v_log(vf x) {
    x = v_max(x, v_set(1e-30f));
    /* x = m * 2^(biased - 127) with m in about [0.7, 1.42) */
    vf biased =
        i_to_float(v_truncate(v_fma(i_to_float(v_bits(x)), v_set(1 / MANTISSA), v_set(0.58f))));
    vf m = v_mul(x, v_from_bits(v_truncate(v_mul(v_sub(v_set(254), biased), v_set(MANTISSA)))));
    /* log m = 2 atanh z = 2 (z + z^3 / 3 + z^5 / 5 + ...) with z = (m - 1) / (m + 1) */
    vf z = v_div(v_sub(m, v_set(1)), v_add(m, v_set(1))), z2 = v_mul(z, z);
    vf series = v_fma(v_set(2.0f / 7), z2, v_set(2.0f / 5));
    series = v_fma(v_fma(series, z2, v_set(2.0f / 3)), z2, v_set(2));
    return v_fma(v_sub(biased, v_set(127)), v_set(LN_2), v_mul(series, z));
}

INLINE float v_greatest(vf x) {
    float lanes[LANES], greatest = -INFINITY;
    v_store(lanes, x);
    for (int k = 0; k < LANES; k++) greatest = lanes[k] > greatest ? lanes[k] : greatest;
    return greatest;
}

INLINE float v_total(vf x) {
    float lanes[LANES], total = 0;
    v_store(lanes, x);
    for (int k = 0; k < LANES; k++) total += lanes[k];
    return total;
}

/* The lanes of x that exceed `floor`, as bits. */
INLINE unsigned v_above(vf x, float floor) { return m_bits(v_less(v_set(floor), x)); }

/* Append `first` + the number of each set bit to a list, and return the list's new length. */
INLINE ptrdiff_t list_bits(unsigned bits, ptrdiff_t first, int32_t *list, ptrdiff_t length) {
    for (; bits; bits &= bits - 1) list[length++] = (int32_t)(first + lowest_bit(bits));
    return length;
}
