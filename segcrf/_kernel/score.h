/* Score every segment of a window under every label:
 *
 *   score[s][l][y] = changes[s] + opening[s][y] + sum of inside[t][y] over its events t
 *                    + sum over the terms of y's quality of tables[term][bin of the term]
 */

/* Set `scores` to the block of `totals` plus what a group's terms look up. */
INLINE void score_group(const Program *program, const float *blocks, ptrdiff_t group,
                        const Table *tables, vf totals[BLOCK / LANES], float *scores) {
    const Term *terms = program->terms;
    Group range = program->groups[group];
    vi bins[BLOCK / LANES];
    for (const Term *term = terms + range.first_other; term < terms + range.end; term++) {
        EACH_LANE(k) bins[k / LANES] = other_bins(blocks + k, *term);
        v_add_lookups(tables + (uint32_t)term->table / TABLE, bins, totals);
    }
    for (const Term *term = terms + range.first; term < terms + range.first_other; term++) {
        EACH_LANE(k) bins[k / LANES] = ratio_bins(blocks + k, *term);
        v_add_lookups(tables + (uint32_t)term->table / TABLE, bins, totals);
    }
    EACH_LANE(k) v_store(scores + k, totals[k / LANES]);
}

/* Fill a shared group's block of `group_scores`. */
INLINE void score_shared(const Program *program, const float *blocks, ptrdiff_t group,
                         const Table *tables, float *group_scores) {
    vf totals[BLOCK / LANES];
    EACH_LANE(k) totals[k / LANES] = v_set(0);
    score_group(program, blocks, group, tables, totals, group_scores + group * BLOCK);
}

/* Fill a quality's block, which includes those of its shared groups. */
INLINE void score_quality(const Program *program, const float *blocks, ptrdiff_t q,
                          const Table *tables, float *group_scores) {
    vf totals[BLOCK / LANES];
    EACH_LANE(k) totals[k / LANES] = v_set(0);
    for (int32_t i = program->first_shared[q]; i < program->first_shared[q + 1]; i++) {
        const float *shared = group_scores + (ptrdiff_t)program->shared[i] * BLOCK;
        EACH_LANE(k) totals[k / LANES] = v_add(totals[k / LANES], v_load(shared + k));
    }
    score_group(program, blocks, q, tables, totals, group_scores + q * BLOCK);
}

static void score_batch(Segments *segments, const Table *tables, float *group_scores) {
    const Program *program = segments->window->program;
    for (ptrdiff_t g = program->n_qualities; g < program->n_groups; g++)
        score_shared(program, segments->blocks, g, tables, group_scores);
    for (ptrdiff_t q = 0; q < program->n_qualities; q++) {
        control_figuration(segments, q);
        score_quality(program, segments->blocks, q, tables, group_scores);
    }
}

INLINE void add_row(float *extra, const float *rows, ptrdiff_t row, ptrdiff_t n_labels) {
    if (!rows) return;
    for (ptrdiff_t y = 0; y < n_labels; y += LANES)
        v_accumulate(extra + y, v_load_n(rows + row * n_labels + y, n_labels - y));
}

/* Write one segment's scores. Labels without a quality, such as no chord, get only `extra`. */
INLINE void write_scores(const Window *window, const float *features, const float *extra,
                         float *scores) {
    ptrdiff_t y = 0, n_chords = window->program->n_qualities * N_ROOTS;
    for (; y < n_chords; y += N_ROOTS, features += BLOCK)
        EACH_ROOT(k)
            store_roots(scores + y, 0, k, v_add(v_load(features + k), v_load(extra + y + k)));
    for (; y < window->n_labels; y++) scores[y] = extra[y];
}

static Status score(const Window *window, const Table *tables, const Extras *extras,
                    float *scores) {
    ptrdiff_t n_labels = window->n_labels, slab = window->max_length * n_labels;
    Scratch scratch = {0};
    Segments segments;
    prepare_segments(&segments, window, &scratch);
    float *group_scores =
        scratch_take(&scratch, window->program->n_groups * BLOCK + ROW, sizeof(float));
    float *extra = scratch_take(&scratch, n_labels + ROW, sizeof(float));
    if (scratch.failed) return scratch_release(&scratch, NO_MEMORY);

    for (ptrdiff_t s = 0; s < window->n_events; s++, scores += slab) {
        ptrdiff_t n_lengths = smaller(window->max_length, window->n_events - s);
        vf change = v_set(extras->changes ? extras->changes[s] : 0);
        for (ptrdiff_t y = 0; y < n_labels; y += LANES) v_store(extra + y, change);
        add_row(extra, extras->opening, s, n_labels);
        start_segments(&segments, window->first + s);
        for (ptrdiff_t l = 0; l < n_lengths; l++) {
            if (l % BATCH == 0) {
                for (ptrdiff_t i = l * n_labels; i < smaller(l + BATCH, n_lengths) * n_labels;
                     i += 16)
                    PREFETCH(scores + i); /* they are written once the batch is scored */
                grow_segments(&segments, (int)smaller(BATCH, n_lengths - l));
                score_batch(&segments, tables, group_scores);
            }
            add_row(extra, extras->inside, s + l, n_labels);
            write_scores(window, group_scores + l % BATCH * N_ROOTS, extra, scores + l * n_labels);
        }
        for (ptrdiff_t i = n_lengths * n_labels; i < slab; i++) scores[i] = -INFINITY;
    }
    return scratch_release(&scratch, DONE);
}
