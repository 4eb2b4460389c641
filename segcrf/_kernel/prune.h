/* Keep the labels whose softmax is at least `least`, and always an event's best:
 *
 *   kept[t][y] = logits[t][y] - bests[t] >= min(0, log(least * sum of exp(logits[t] - bests[t])))
 */

/* The logits from y on, and -inf past the last. */
INLINE vf load_logits(const float *logits, ptrdiff_t y, ptrdiff_t n_labels) {
    if (n_labels - y >= LANES) return v_load(logits + y);
    vm inside = m_from_bits((1u << (n_labels - y)) - 1);
    return v_select(inside, v_load_n(logits + y, n_labels - y), v_set(-INFINITY));
}

static void prune(const float *logits, ptrdiff_t n_events, ptrdiff_t n_labels, float least,
                  float *bests, uint8_t *kept) {
    for (ptrdiff_t t = 0; t < n_events; t++, logits += n_labels, kept += n_labels) {
        vf tops = v_set(-INFINITY), sums = v_set(0);
        for (ptrdiff_t y = 0; y < n_labels; y += LANES)
            tops = v_max(load_logits(logits, y, n_labels), tops);
        vf best = v_set(bests[t] = v_greatest(tops));
        for (ptrdiff_t y = 0; y < n_labels; y += LANES)
            sums = v_add(sums, v_exp(v_sub(load_logits(logits, y, n_labels), best)));
        float floor = lesser(logf(least * v_total(sums)), -1e-30f);
        for (ptrdiff_t y = 0; y < n_labels; y += LANES) {
            unsigned bits = v_above(v_sub(load_logits(logits, y, n_labels), best), floor);
            for (; bits; bits &= bits - 1) kept[y + lowest_bit(bits)] = 1;
        }
    }
}
