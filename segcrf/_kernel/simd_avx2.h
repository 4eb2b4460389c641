/* The operations of simd_portable.h with AVX2 and FMA. */
enum { LANES = 8 };
typedef __m256 vf;
typedef __m256i vi;
typedef __m256 vm; /* only the sign bits count */

INLINE vf v_set(float x) { return _mm256_set1_ps(x); }
INLINE vf v_select(vm m, vf yes, vf no) { return _mm256_blendv_ps(no, yes, m); }
INLINE vm m_from_bits(unsigned bits) {
    vi shifts = _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24);
    return _mm256_castsi256_ps(_mm256_sllv_epi32(_mm256_set1_epi32((int)bits), shifts));
}
INLINE unsigned m_bits(vm m) { return (unsigned)_mm256_movemask_ps(m); }
INLINE vi v_truncate(vf x) { return _mm256_cvttps_epi32(x); }
INLINE vf i_to_float(vi i) { return _mm256_cvtepi32_ps(i); }
INLINE vf v_lookup(const float *table, vi i) {
    vf low = _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), i);
    vf high = _mm256_permutevar8x32_ps(_mm256_loadu_ps(table + 8), i);
    return _mm256_blendv_ps(low, high, _mm256_castsi256_ps(_mm256_slli_epi32(i, 28)));
}

#define HAS_ADD_LOOKUPS
/* Permuting floats across a vector is slow on AMD, and older Intel has one port for all shuffles.
 * So four vectors are looked up a byte at a time, and only the other two by permuting. */
INLINE void v_add_lookups(const Table *table, const vi bins[BLOCK / LANES],
                          vf totals[BLOCK / LANES]) {
    vi packed = _mm256_packs_epi16(_mm256_packs_epi32(bins[0], bins[1]),
                                   _mm256_packs_epi32(bins[2], bins[3]));
    vi bytes[4];
    for (int i = 0; i < 4; i++) {
        __m128i plane = _mm_loadu_si128((const __m128i *)table->bytes[i]);
        bytes[i] = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(plane), packed);
    }
    vi lows[2] = {_mm256_unpacklo_epi8(bytes[0], bytes[1]),
                  _mm256_unpackhi_epi8(bytes[0], bytes[1])};
    vi highs[2] = {_mm256_unpacklo_epi8(bytes[2], bytes[3]),
                   _mm256_unpackhi_epi8(bytes[2], bytes[3])};
    for (int i = 0; i < 4; i++) {
        vi weights = i % 2 ? _mm256_unpackhi_epi16(lows[i / 2], highs[i / 2])
                           : _mm256_unpacklo_epi16(lows[i / 2], highs[i / 2]);
        totals[i] = _mm256_add_ps(totals[i], _mm256_castsi256_ps(weights));
    }
    for (int i = 4; i < BLOCK / LANES; i++)
        totals[i] = _mm256_add_ps(totals[i], v_lookup(table->weights, bins[i]));
}

INLINE vi i_to_exponent(vi i) { return _mm256_slli_epi32(i, 23); }
INLINE vi table_cells(vi i, int32_t table) {
    return _mm256_or_si256(_mm256_and_si256(i, _mm256_set1_epi32(15)), _mm256_set1_epi32(table));
}

INLINE vf v_load(const float *p) { return _mm256_loadu_ps(p); }
INLINE void v_store(float *p, vf x) { _mm256_storeu_ps(p, x); }
INLINE void i_store(int32_t *p, vi i) { _mm256_storeu_si256((vi *)p, i); }
INLINE vf v_from_bits(vi i) { return _mm256_castsi256_ps(i); }
INLINE vi v_bits(vf x) { return _mm256_castps_si256(x); }

INLINE vi first_lanes(ptrdiff_t n) { return v_bits(m_from_bits((1u << n) - 1)); }
INLINE vf v_load_n(const float *p, ptrdiff_t n) {
    return n >= LANES ? v_load(p) : _mm256_maskload_ps(p, first_lanes(n));
}
INLINE void v_store_n(float *p, vf x, ptrdiff_t n) {
    if (n >= LANES) v_store(p, x);
    else if (n == 4) _mm_storeu_ps(p, _mm256_castps256_ps128(x));
    else _mm256_maskstore_ps(p, first_lanes(n), x);
}

INLINE vf v_add(vf a, vf b) { return _mm256_add_ps(a, b); }
INLINE vf v_sub(vf a, vf b) { return _mm256_sub_ps(a, b); }
INLINE vf v_mul(vf a, vf b) { return _mm256_mul_ps(a, b); }
INLINE vf v_div(vf a, vf b) { return _mm256_div_ps(a, b); }
INLINE vf v_div_normal(vf a, vf b) { return v_div(a, b); }
INLINE vf v_fma(vf a, vf b, vf c) { return _mm256_fmadd_ps(a, b, c); }
INLINE vm v_less(vf a, vf b) { return _mm256_cmp_ps(a, b, _CMP_LT_OQ); }
INLINE vf v_max(vf a, vf b) { return _mm256_max_ps(a, b); }
INLINE vf v_min(vf a, vf b) { return _mm256_min_ps(a, b); }
