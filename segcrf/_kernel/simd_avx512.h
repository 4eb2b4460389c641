/* The operations of simd_portable.h with AVX-512F. */
enum { LANES = 16 };
typedef __m512 vf;
typedef __m512i vi;
typedef __mmask16 vm;

INLINE vf v_set(float x) { return _mm512_set1_ps(x); }
INLINE vf v_select(vm m, vf yes, vf no) { return _mm512_mask_blend_ps(m, no, yes); }
INLINE vm m_from_bits(unsigned bits) { return (vm)bits; }
INLINE unsigned m_bits(vm m) { return m; }
INLINE vi v_truncate(vf x) { return _mm512_cvttps_epi32(x); }
INLINE vf i_to_float(vi i) { return _mm512_cvtepi32_ps(i); }
INLINE vf v_lookup(const float *table, vi i) {
    return _mm512_permutexvar_ps(i, _mm512_loadu_ps(table));
}
INLINE vi i_to_exponent(vi i) { return _mm512_slli_epi32(i, 23); }
INLINE vi table_cells(vi i, int32_t table) {
    return _mm512_or_si512(_mm512_and_si512(i, _mm512_set1_epi32(15)), _mm512_set1_epi32(table));
}

INLINE vf v_load(const float *p) { return _mm512_loadu_ps(p); }
INLINE void v_store(float *p, vf x) { _mm512_storeu_ps(p, x); }
INLINE void i_store(int32_t *p, vi i) { _mm512_storeu_si512(p, i); }
INLINE vf v_from_bits(vi i) { return _mm512_castsi512_ps(i); }
INLINE vi v_bits(vf x) { return _mm512_castps_si512(x); }

INLINE vm first_lanes(ptrdiff_t n) { return (vm)((1u << smaller(n, LANES)) - 1); }
INLINE vf v_load_n(const float *p, ptrdiff_t n) { return _mm512_maskz_loadu_ps(first_lanes(n), p); }
INLINE void v_store_n(float *p, vf x, ptrdiff_t n) { _mm512_mask_storeu_ps(p, first_lanes(n), x); }

#define HAS_STORE_SLOT
/* Whole, aligned stores cost half as much as four that straddle cache lines. */
INLINE void v_store_slot(float *block, int slot, int k, vf values, vf rows[BATCH]) {
    rows[slot] = values;
    if (slot < BATCH - 1) return;
    vi lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    for (int i = 0; i < BLOCK / LANES; i++) {
        vi from = _mm512_add_epi32(lanes, _mm512_set1_epi32(4 * i));
        from = _mm512_mask_add_epi32(from, (vm)(0xFFFF << (N_ROOTS - 4 * i)), from,
                                     _mm512_set1_epi32(LANES - N_ROOTS));
        v_store(block + k + i * LANES, _mm512_permutex2var_ps(rows[i], from, rows[i + 1]));
    }
}

INLINE vf v_add(vf a, vf b) { return _mm512_add_ps(a, b); }
INLINE vf v_sub(vf a, vf b) { return _mm512_sub_ps(a, b); }
INLINE vf v_mul(vf a, vf b) { return _mm512_mul_ps(a, b); }
INLINE vf v_div(vf a, vf b) { return _mm512_div_ps(a, b); }
INLINE vf v_div_normal(vf a, vf b) { /* one step of Newton's method from 14 bits */
    vf reciprocal = _mm512_rcp14_ps(b), guess = _mm512_mul_ps(a, reciprocal);
    return _mm512_fmadd_ps(_mm512_fnmadd_ps(b, guess, a), reciprocal, guess);
}
INLINE vf v_fma(vf a, vf b, vf c) { return _mm512_fmadd_ps(a, b, c); }
INLINE vm v_less(vf a, vf b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
INLINE vf v_max(vf a, vf b) { return _mm512_max_ps(a, b); }
INLINE vf v_min(vf a, vf b) { return _mm512_min_ps(a, b); }
