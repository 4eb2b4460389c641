/* Vectors for any CPU: four lanes where the compiler has vector types (SSE2, NEON), else one.
 *
 * This file defines the operations that every simd_*.h provides. vf holds floats, vi integers and
 * vm a truth value for each lane.
 */
#if defined(__GNUC__) && !defined(SEGCRF_ONE_LANE)
enum { LANES = 4 };
typedef float vf __attribute__((vector_size(16)));
typedef int32_t vi __attribute__((vector_size(16)));
typedef vi vm;

INLINE vf v_set(float x) { return (vf){x, x, x, x}; }
INLINE vf v_select(vm m, vf yes, vf no) { return (vf)((m & (vi)yes) | (~m & (vi)no)); }
INLINE vm m_from_bits(unsigned bits) { return ((vi){1, 2, 4, 8} & (int32_t)bits) != 0; }
INLINE unsigned m_bits(vm m) { return (m[0] & 1) | (m[1] & 2) | (m[2] & 4) | (m[3] & 8); }
INLINE vi v_truncate(vf x) { return __builtin_convertvector(x, vi); }
INLINE vf i_to_float(vi i) { return __builtin_convertvector(i, vf); }
INLINE vf v_lookup(const float *table, vi i) {
    i &= 15;
    return (vf){table[i[0]], table[i[1]], table[i[2]], table[i[3]]};
}
#else
enum { LANES = 1 };
typedef float vf;
typedef int32_t vi;
typedef int vm;

INLINE vf v_set(float x) { return x; }
INLINE vf v_select(vm m, vf yes, vf no) { return m ? yes : no; }
INLINE vm m_from_bits(unsigned bits) { return bits & 1; }
INLINE unsigned m_bits(vm m) { return (unsigned)m; }
INLINE vi v_truncate(vf x) { return (vi)x; }
INLINE vf i_to_float(vi i) { return (vf)i; }
/* Only the low four bits of an index count. */
INLINE vf v_lookup(const float *table, vi i) { return table[i & 15]; }
#endif

/* The bits of the power of 2 whose biased exponent is the low byte. */
INLINE vi i_to_exponent(vi i) { return (i & 255) << 23; }
INLINE vi table_cells(vi i, int32_t table) { return (i & 15) + table; }

INLINE vf v_load(const float *p) {
    vf x;
    memcpy(&x, p, sizeof x);
    return x;
}
INLINE void v_store(float *p, vf x) { memcpy(p, &x, sizeof x); }
INLINE void i_store(int32_t *p, vi i) { memcpy(p, &i, sizeof i); }
INLINE vf v_from_bits(vi i) {
    vf x;
    memcpy(&x, &i, sizeof x);
    return x;
}
INLINE vi v_bits(vf x) {
    vi i;
    memcpy(&i, &x, sizeof i);
    return i;
}

/* Touch only the first n floats, where n > 0. The other lanes load as 0. */
INLINE vf v_load_n(const float *p, ptrdiff_t n) {
    if (n >= LANES) return v_load(p);
    float lanes[LANES] = {0};
    for (ptrdiff_t k = 0; k < n; k++) lanes[k] = p[k];
    return v_load(lanes);
}
INLINE void v_store_n(float *p, vf x, ptrdiff_t n) {
    if (n >= LANES) v_store(p, x);
    else memcpy(p, &x, (size_t)n * sizeof *p);
}

INLINE vf v_add(vf a, vf b) { return a + b; }
INLINE vf v_sub(vf a, vf b) { return a - b; }
INLINE vf v_mul(vf a, vf b) { return a * b; }
INLINE vf v_div(vf a, vf b) { return a / b; }
INLINE vf v_div_normal(vf a, vf b) { return a / b; } /* b is not 0, infinite or denormal */
INLINE vf v_fma(vf a, vf b, vf c) { return a * b + c; }
INLINE vm v_less(vf a, vf b) { return a < b; }

/* Both give b if either is NaN. */
#if defined(SEGCRF_X86) && defined(__GNUC__) && !defined(SEGCRF_ONE_LANE)
INLINE vf v_max(vf a, vf b) { return _mm_max_ps(a, b); }
INLINE vf v_min(vf a, vf b) { return _mm_min_ps(a, b); }
#else
INLINE vf v_max(vf a, vf b) { return v_select(b < a, a, b); }
INLINE vf v_min(vf a, vf b) { return v_select(a < b, a, b); }
#endif
