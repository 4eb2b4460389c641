/* Add up how often each bin of each table is used, given a mass for each segment and label:
 *
 *   counts[term][bin] += masses[s][l][y]   wherever the term of y's quality falls in that bin
 *
 * With marginals for masses, this is the gradient of the log partition. Marginals are sparse, so
 * statistics are found only for the batches and qualities that have mass.
 */

typedef struct {
    const Program *program;
    float negligible;
    int32_t *bins; /* [term of a group][LANES] as indices into the counts */
    double *counts;
} Counter;

INLINE int has_mass(const float *masses, ptrdiff_t n, float negligible) {
    vf most = v_set(0);
    for (ptrdiff_t i = 0; i < n; i += LANES) most = v_max(v_load_n(masses + i, n - i), most);
    return v_above(most, negligible) != 0;
}

static Counter new_counter(const Program *program, float negligible, double *counts,
                           Scratch *scratch) {
    int32_t *bins = scratch_take(scratch, program->n_terms * LANES, sizeof(int32_t));
    return (Counter){program, negligible, bins, counts};
}

/* Count a group's terms, given a mass for each lane of the blocks. */
static void count_group(const Counter *counter, const float *blocks, ptrdiff_t group,
                        const float *masses) {
    const Program *program = counter->program;
    Group range = program->groups[group];
    const Term *terms = program->terms + range.first;
    ptrdiff_t n_ratios = range.first_other - range.first, n_terms = range.end - range.first;
    int32_t *bins = counter->bins;
    double *counts = counter->counts;
    EACH_LANE(k) {
        unsigned lanes = v_above(v_load(masses + k), counter->negligible);
        if (!lanes) continue;
        for (ptrdiff_t i = 0; i < n_ratios; i++)
            i_store(bins + i * LANES,
                    table_cells(ratio_bins(blocks + k, terms[i]), terms[i].table));
        for (ptrdiff_t i = n_ratios; i < n_terms; i++)
            i_store(bins + i * LANES,
                    table_cells(other_bins(blocks + k, terms[i]), terms[i].table));
        for (; lanes; lanes &= lanes - 1) {
            const int32_t *cells = bins + lowest_bit(lanes);
            double mass = masses[k + lowest_bit(lanes)];
            for (ptrdiff_t i = 0; i < n_terms; i++) counts[cells[i * LANES]] += mass;
        }
    }
}

/* `group_masses` has a block for each group. Those of shared groups are 0 between batches. */
static void count_batch(const Counter *counter, Segments *segments, const float *masses,
                        float *group_masses) {
    const Program *program = segments->window->program;
    ptrdiff_t n_labels = segments->window->n_labels;
    for (ptrdiff_t q = 0; q < program->n_qualities; q++, masses += N_ROOTS) {
        float *own = group_masses + q * BLOCK;
        vf most = v_set(0);
        for (int slot = 0; slot < BATCH; slot++)
            EACH_ROOT(k) {
                vf mass = v_set(0);
                if (slot < segments->size)
                    mass = v_load_n(masses + slot * n_labels + k, N_ROOTS - k);
                store_roots(own, slot, k, mass);
                most = v_max(mass, most);
            }
        if (!v_above(most, counter->negligible)) continue;
        control_figuration(segments, q);
        count_group(counter, segments->blocks, q, own);
        for (int32_t i = program->first_shared[q]; i < program->first_shared[q + 1]; i++) {
            float *shared = group_masses + (ptrdiff_t)program->shared[i] * BLOCK;
            EACH_LANE(k) v_accumulate(shared + k, v_load(own + k));
        }
    }
    for (ptrdiff_t g = program->n_qualities; g < program->n_groups; g++) {
        count_group(counter, segments->blocks, g, group_masses + g * BLOCK);
        EACH_LANE(k) v_store(group_masses + g * BLOCK + k, v_set(0));
    }
}

static Status count(const Window *window, const float *masses, float negligible, double *counts) {
    ptrdiff_t n_labels = window->n_labels;
    Scratch scratch = {0};
    Counter counter = new_counter(window->program, negligible, counts, &scratch);
    Segments segments;
    prepare_segments(&segments, window, &scratch);
    float *group_masses = scratch_take(&scratch, window->program->n_groups * BLOCK, sizeof(float));
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);

    for (ptrdiff_t s = 0; s < window->n_events; s++, masses += window->max_length * n_labels) {
        ptrdiff_t n_lengths = smaller(window->max_length, window->n_events - s);
        while (n_lengths && !has_mass(masses + (n_lengths - 1) * n_labels, n_labels, negligible))
            n_lengths--;
        if (n_lengths) start_segments(&segments, window->first + s);
        for (ptrdiff_t l = 0; l < n_lengths; l += BATCH) {
            grow_segments(&segments, (int)smaller(BATCH, n_lengths - l));
            count_batch(&counter, &segments, masses + l * n_labels, group_masses);
        }
    }
    return scratch_release(&scratch, DONE);
}
