/* Fill the lattice from left to right. With (+) for max (Viterbi) or for log-sum-exp:
 *
 *   enter[0][y] = 0
 *   leave[p][y] = (+) over lengths l of enter[p - l][y] + score[p - l][l - 1][y]
 *   enter[p][y] = (+) over labels x of leave[p][x] + transition[x][y]
 */

/* Fill leave[p] and offsets[p]. Return the best label, or -1 if no path has a boundary here. */
INLINE ptrdiff_t leave_position(const Lattice *lattice, const Arrivals *arrivals, int summing,
                                vf *check) {
    ptrdiff_t n_labels = lattice->transitions->n_labels, stride = lattice->transitions->stride, y;
    float *leave = lattice->leave + arrivals->end * stride;
    vf tops = v_set(-INFINITY);
    for (y = 0; y < n_labels; y += LANES) {
        vf value = best_arrival(arrivals, lattice, y, summing, check);
        if (summing) value = v_add(value, v_log(sum_arrivals(arrivals, value)));
        v_store(leave + y, value);
        tops = v_max(value, tops);
    }
    for (; y < stride; y += LANES) v_store(leave + y, v_set(-INFINITY));

    float top = v_greatest(tops);
    lattice->offsets[arrivals->end] = arrivals->base + top;
    if (!isfinite(top)) return -1;
    ptrdiff_t best = 0;
    for (y = 0; y < n_labels; y += LANES) {
        vf value = v_sub(v_load(leave + y), v_set(top));
        unsigned bits = v_above(value, -1e-30f);
        if (bits) best = y + lowest_bit(bits);
        v_store(leave + y, value);
    }
    return smaller(best, n_labels - 1);
}

/* List the labels whose best transition can rival the best label's worst one. */
INLINE ptrdiff_t list_rivals(const Transitions *transitions, const float *leave, ptrdiff_t best,
                             float margin, int32_t *rows) {
    ptrdiff_t n_rows = 0;
    float floor = transitions->row_min[best];
    floor -= margin + 1e-6f * (1 + fabsf(floor));
    for (ptrdiff_t y = 0; y < transitions->n_labels; y += LANES) {
        vf reach = v_add(v_load(leave + y), v_load(transitions->row_max + y));
        unsigned bits = v_above(reach, floor);
        if (bits == (1u << LANES) - 1) { /* spare the loop over bits its mispredictions */
            for (int k = 0; k < LANES; k++) rows[n_rows + k] = (int32_t)(y + k);
            n_rows += LANES;
        } else {
            n_rows = list_bits(bits, y, rows, n_rows);
        }
    }
    return n_rows;
}

/* Turn sums[p] into enter[p]. */
INLINE void enter_from_sums(const Lattice *lattice, ptrdiff_t p, double *terms) {
    const Transitions *transitions = lattice->transitions;
    ptrdiff_t row = p * transitions->stride;
    for (ptrdiff_t y = 0; y < transitions->stride; y += LANES) {
        vf sum = v_load(lattice->sums + row + y), scale = v_load(transitions->column_max + y);
        v_store(lattice->enter + row + y, v_add(v_log(sum), scale));
        unsigned doubtful = m_bits(v_less(sum, v_set(LEAST_SUM))) & v_above(scale, -INFINITY);
        for (; doubtful; doubtful &= doubtful - 1) {
            ptrdiff_t label = y + lowest_bit(doubtful);
            lattice->enter[row + label] =
                (float)enter_exactly(transitions, lattice->leave + row, label, terms);
        }
    }
}

INLINE Status fill_lattice(const Lattice *lattice, int summing) {
    const Transitions *transitions = lattice->transitions;
    ptrdiff_t n_labels = transitions->n_labels, stride = transitions->stride;
    ptrdiff_t n_events = lattice->n_events, slab = lattice->max_length * n_labels;
    Scratch scratch = {0};
    Arrivals arrivals;
    prepare_arrivals(&arrivals, lattice, &scratch);
    int32_t *rows = scratch_take(&scratch, stride, sizeof(int32_t));
    float *factors = scratch_take(&scratch, stride, sizeof(float));
    double *terms = scratch_take(&scratch, stride, sizeof(double));
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);

    lattice->offsets[0] = 0;
    for (ptrdiff_t y = 0; y < stride; y++)
        lattice->leave[y] = lattice->enter[y] = y < n_labels ? 0 : -INFINITY;
    for (ptrdiff_t p = 1; p <= n_events; p++) {
        const float *leave = lattice->leave + p * stride;
        vf check = v_set(0);
        find_arrivals(&arrivals, lattice, p);
        ptrdiff_t best = leave_position(lattice, &arrivals, summing, &check);
        if (m_bits(v_less(check, v_set(INFINITY))) != (1u << LANES) - 1)
            return scratch_release(&scratch, NOT_A_NUMBER);

        ptrdiff_t n_rows =
            best < 0 ? 0 : list_rivals(transitions, leave, best, summing ? LOST_NATS : 0, rows);
        Ahead ahead = {lattice->scores + p * slab,
                       lattice->scores + smaller(p + 1, n_events) * slab};
        if (summing) {
            for (ptrdiff_t y = 0; y < n_labels; y += LANES)
                v_store(factors + y, v_exp(v_load(leave + y)));
            multiply(transitions, transitions->factor_strips, factors, rows, n_rows, 0, ahead,
                     lattice->sums + p * stride);
            enter_from_sums(lattice, p, terms);
        } else {
            multiply(transitions, transitions->strips, leave, rows, n_rows, 1, ahead,
                     lattice->enter + p * stride);
        }
    }
    return scratch_release(&scratch, isfinite(lattice->offsets[n_events]) ? DONE : NO_PATH);
}

static Status forward(const Lattice *lattice) {
    unsigned before = flush_denormals();
    Status status = lattice->sums ? fill_lattice(lattice, 1) : fill_lattice(lattice, 0);
    restore_denormals(before);
    return status;
}
