/* Grow the segments of one start, BATCH lengths at a time, and keep the blocks that terms read.
 *
 * A block holds the 12 roots of each of the batch's segments. That fills whole vectors on every
 * path, and a term is interpreted once for 48 scores.
 */

#define EACH_LANE(k) for (int k = 0; k < BLOCK; k += LANES)

/* A total of 0 has sums of 0, which any finite scale puts in bin 0. */
#define LEAST_TOTAL 1e-6f

typedef struct {
    const Window *window;
    ptrdiff_t start, end; /* of the batch's longest segment */
    int size;             /* of the batch; the lanes of further segments hold nonsense */
    float *blocks;        /* [FIRST_SUM + n_sums][BLOCK] */
    float *totals;        /* [N_STATISTICS][BLOCK] */
    float *running;       /* the steps so far, added up */
    float *steps;         /* [event % max_length] steps, and then the start's own step */
    ptrdiff_t step_size, described;
    float basses[2][ROW]; /* the keys of the first and the lowest bass */

    Figures figures;
    ptrdiff_t n_settled[BATCH], n_open[BATCH]; /* how far each segment reaches in those lists */
    float *states;        /* [quality][CONTROLLED][ROW] after the first n_applied settled figures */
    ptrdiff_t *n_applied; /* [quality] */
    /* Plain figures are the same under all qualities. These are the basses among them. */
    float settled_basses[2][ROW], plain_basses[BATCH][2][ROW];
} Segments;

static void prepare_segments(Segments *segments, const Window *window, Scratch *scratch) {
    const Program *program = window->program;
    ptrdiff_t step_size = (1 + program->n_sums) * ROW;
    *segments = (Segments){.window = window, .step_size = step_size, .described = -1};
    segments->blocks = scratch_take(scratch, (FIRST_SUM + program->n_sums) * BLOCK, sizeof(float));
    segments->totals = scratch_take(scratch, N_STATISTICS * BLOCK, sizeof(float));
    segments->running = scratch_take(scratch, step_size, sizeof(float));
    segments->steps = scratch_take(scratch, (window->max_length + 1) * step_size, sizeof(float));
    segments->states =
        scratch_take(scratch, program->n_qualities * CONTROLLED * ROW, sizeof(float));
    segments->n_applied = scratch_take(scratch, program->n_qualities, sizeof(ptrdiff_t));
    prepare_figures(&segments->figures, window, scratch);
}

/* Begin at an event of the music. The start must never move back. */
static void start_segments(Segments *segments, ptrdiff_t start) {
    segments->start = segments->end = segments->figures.start = start;
    segments->figures.n_settled = 0;
    for (int k = 0; k < ROW; k++) segments->basses[0][k] = segments->basses[1][k] = NO_BASS_KEY;
    memcpy(segments->settled_basses, segments->basses, sizeof segments->basses);
    memset(segments->running, 0, (size_t)segments->step_size * sizeof(float));
    memset(segments->n_applied, 0,
           (size_t)segments->window->program->n_qualities * sizeof(ptrdiff_t));
}

INLINE void store_roots(float *block, int slot, int k, vf values) {
    v_store_n(block + slot * N_ROOTS + k, values, N_ROOTS - k);
}

INLINE const float *step_of(Segments *segments, ptrdiff_t t) {
    uint32_t n_steps = (uint32_t)segments->window->max_length;
    int opens = t == segments->start;
    float *step = segments->steps + (opens ? n_steps : (uint32_t)t % n_steps) * segments->step_size;
    if (opens || t > segments->described) describe_event(segments->window, t, opens, step);
    if (!opens && t > segments->described) segments->described = t;
    return step;
}

INLINE void follow_bass(Segments *segments, ptrdiff_t t, int slot) {
    const Music *music = segments->window->music;
    int32_t entry = music->first_entries[t];
    if (entry < music->first_entries[t + 1]) {
        int32_t pitch = music->notes[music->entry_notes[entry]].pitch;
        float orders[2] = {(float)(t - segments->start), (float)pitch};
        for (int i = 0; i < 2; i++)
            EACH_ROOT(k) {
                vf key = v_add(v_set(16 * orders[i]), v_load(intervals_up_to(pitch) + k));
                v_store(segments->basses[i] + k, v_min(v_load(segments->basses[i] + k), key));
            }
    }
    for (int i = 0; i < 2; i++)
        EACH_ROOT(k)
            store_roots(segments->blocks + (FIRST_BASS + i) * BLOCK, slot, k,
                        v_load(segments->basses[i] + k));
}

/* Take the plain figures out of a list, into the keys of the basses. Return the list's new end. */
INLINE ptrdiff_t take_plain(Figure *list, ptrdiff_t first, ptrdiff_t end, float basses[2][ROW]) {
    for (ptrdiff_t i = first; i < end; i++) {
        if (!list[i].is_plain) {
            list[first++] = list[i];
            continue;
        }
        float orders[2] = {list[i].first_key, list[i].lowest_key};
        for (int b = 0; b < 2; b++)
            EACH_ROOT(k) {
                vf key = v_add(v_set(orders[b]), v_load(list[i].intervals + k));
                v_store(basses[b] + k, v_min(v_load(basses[b] + k), key));
            }
    }
    return first;
}

INLINE void follow_figures(Segments *segments, ptrdiff_t t, int slot) {
    Figures *figures = &segments->figures;
    ptrdiff_t n_settled = figures->n_settled, n_open = figures->n_open;
    follow_notes(figures, t);
    figures->n_settled =
        take_plain(figures->settled, n_settled, figures->n_settled, segments->settled_basses);
    memcpy(segments->plain_basses[slot], segments->settled_basses, sizeof segments->basses);
    figures->n_open =
        take_plain(figures->open, n_open, figures->n_open, segments->plain_basses[slot]);
}

INLINE vf scale_of(vf total) {
    return v_div_normal(v_set(BIN_SCALE), v_max(total, v_set(LEAST_TOTAL)));
}

/* Move on to the next `size` lengths, and fill the blocks that all qualities share. */
static void grow_segments(Segments *segments, int size) {
    const float *steps[BATCH];
    float *running = segments->running, *blocks = segments->blocks, *totals = segments->totals;
    segments->size = size;
    segments->figures.n_open = 0;
    for (int slot = 0; slot < size; slot++) {
        ptrdiff_t t = segments->end++;
        steps[slot] = step_of(segments, t);
        for (int s = 0; s < N_STATISTICS; s++) {
            vf total = v_set(running[s] += steps[slot][s]);
            EACH_ROOT(k) store_roots(totals + s * BLOCK, slot, k, total);
        }
        follow_bass(segments, t, slot);
        if (segments->window->program->has_figuration) follow_figures(segments, t, slot);
        segments->n_settled[slot] = segments->figures.n_settled;
        segments->n_open[slot] = segments->figures.n_open;
    }
    for (int slot = size; slot < BATCH; slot++) {
        steps[slot] = steps[0];
        segments->n_settled[slot] = segments->figures.n_settled;
        segments->n_open[slot] = segments->figures.n_open;
    }

    float *block = blocks + FIRST_SUM * BLOCK;
    for (ptrdiff_t row = ROW, end = segments->step_size; row < end; row += ROW, block += BLOCK)
        EACH_ROOT(k) {
            vf sum = v_load(running + row + k), sums[BATCH];
            for (int slot = 0; slot < BATCH; slot++) {
                sum = v_add(sum, v_load(steps[slot] + row + k));
                v_store_slot(block, slot, k, sum, sums);
            }
            v_store(running + row + k, sum);
        }
    for (int k = 0; k < N_STATISTICS * BLOCK; k += LANES)
        v_store(blocks + k, scale_of(v_load(totals + k)));
}

/* Fill the controlled blocks for one quality. */
INLINE void control_figuration(Segments *segments, ptrdiff_t quality) {
    if (!segments->window->program->has_figuration) return;
    const Figure *settled = segments->figures.settled, *open = segments->figures.open;
    float *controlled = segments->blocks + CONTROLLED * BLOCK;
    float *states = segments->states + quality * CONTROLLED * ROW;
    ptrdiff_t n_applied = segments->n_applied[quality];
    EACH_ROOT(k) {
        vf past[CONTROLLED], now[CONTROLLED], rows[CONTROLLED][BATCH];
        for (int s = 0; s < CONTROLLED; s++)
            past[s] = n_applied ? v_load(states + s * ROW + k) : v_set(s > COVER ? NO_BASS_KEY : 0);
        ptrdiff_t i = n_applied, j = 0;
        for (int slot = 0; slot < BATCH; slot++) {
            for (; i < segments->n_settled[slot]; i++) apply_figure(settled + i, quality, k, past);
            for (int s = 0; s < CONTROLLED; s++) now[s] = past[s];
            for (; j < segments->n_open[slot]; j++) apply_figure(open + j, quality, k, now);
            for (int b = 0; b < 2; b++)
                now[FIRST_BASS + b] =
                    v_min(now[FIRST_BASS + b], v_load(segments->plain_basses[slot][b] + k));
            for (int s = 0; s < CONTROLLED; s++)
                if (s != COVER) v_store_slot(controlled + s * BLOCK, slot, k, now[s], rows[s]);
        }
        for (int s = 0; s < CONTROLLED; s++)
            if (s != COVER) v_store(states + s * ROW + k, past[s]);
    }
    segments->n_applied[quality] = segments->n_settled[BATCH - 1];
    const float *totals = segments->totals;
    for (int k = 0; k < COVER * BLOCK; k += LANES)
        v_store(controlled + k, scale_of(v_sub(v_load(totals + k), v_load(controlled + k))));
}
