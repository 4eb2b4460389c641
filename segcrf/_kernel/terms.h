/* Find the bin of a term for each lane of a block. */

/* A ratio's bin is the whole part of the line BIN_SCALE * ratio + BIN_OFFSET. The line passes just
 * under the whole numbers at 0, 0.1, ..., 0.9 and just over 11 at 1, by 2e-6 or more, which
 * rounding cannot undo. So 3/10 is in (0.2, 0.3], and 1 in a bin of its own, on every CPU. Sums and
 * totals are whole numbers of some unit, and every other ratio is binned exactly if the total is
 * under 25,000 units; beyond that, one less than 4e-6 above an edge may count as on it. */
#define BIN_SCALE 10.00004f
#define BIN_OFFSET 0.999962f

INLINE vi ratio_bins(const float *blocks, Term term) {
    vf sum = v_load(blocks + term.operands[0]), scale = v_load(blocks + term.operands[1]);
    return v_truncate(v_fma(sum, scale, v_set(BIN_OFFSET)));
}

INLINE vi other_bins(const float *blocks, Term term) {
    vf a = v_load(blocks + term.operands[0]);
    if (term.kind == INTERVAL) return table_cells(v_truncate(a), 0);
    vf b = v_load(blocks + term.operands[1]);
    if (term.kind == COMPLETE) {
        vf others = v_min(v_load(blocks + term.operands[2]), v_load(blocks + term.operands[3]));
        a = v_min(v_min(a, b), others);
        b = v_set(0);
    }
    return v_truncate(v_select(v_less(b, a), v_set(1), v_set(0)));
}
