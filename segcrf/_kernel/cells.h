/* Score the cells of a trellis, or count their bins, as score.h and count.h do for all segments.
 *
 * Cells of one quality are packed into the lanes of a block, from whatever events and roots. The
 * terms are then read by the same code in the same order, so a score is the same to the last bit.
 */

typedef struct {
    Runs runs;
    const Trellis *trellis;
    float *blocks; /* as in Segments */
    int64_t cells[BLOCK];
    int n_lanes;

    const Table *tables; /* when scoring */
    float *scores, *group_scores;
    const float *masses; /* when counting */
    Counter counter;
} Packer;

static void score_lanes(Packer *packer, ptrdiff_t q) {
    const Program *program = packer->runs.window->program;
    for (int32_t i = program->first_shared[q]; i < program->first_shared[q + 1]; i++)
        score_shared(program, packer->blocks, program->shared[i], packer->tables,
                     packer->group_scores);
    score_quality(program, packer->blocks, q, packer->tables, packer->group_scores);
    for (int k = 0; k < packer->n_lanes; k++)
        packer->scores[packer->cells[k]] += packer->group_scores[q * BLOCK + k];
}

static void count_lanes(Packer *packer, ptrdiff_t q) {
    const Program *program = packer->runs.window->program;
    float masses[BLOCK] = {0};
    for (int k = 0; k < packer->n_lanes; k++) masses[k] = packer->masses[packer->cells[k]];
    for (int32_t i = program->first_shared[q]; i < program->first_shared[q + 1]; i++)
        count_group(&packer->counter, packer->blocks, program->shared[i], masses);
    count_group(&packer->counter, packer->blocks, q, masses);
}

static void use_lanes(Packer *packer, ptrdiff_t quality) {
    float *totals = packer->blocks, *controlled = packer->blocks + CONTROLLED * BLOCK;
    for (int k = 0; k < N_STATISTICS * BLOCK; k += LANES)
        v_store(totals + k, scale_of(v_load(totals + k)));
    if (packer->runs.window->program->has_figuration)
        for (int k = 0; k < COVER * BLOCK; k += LANES)
            v_store(controlled + k, scale_of(v_load(controlled + k)));
    if (packer->masses) count_lanes(packer, quality);
    else score_lanes(packer, quality);
    packer->n_lanes = 0;
}

INLINE int is_wanted(const Packer *packer, int64_t cell) {
    return !packer->masses || packer->masses[cell] > packer->counter.negligible;
}

static void pack_run(Packer *packer, ptrdiff_t node) {
    const Trellis *trellis = packer->trellis;
    Runs *runs = &packer->runs;
    int label = trellis->labels[node];
    start_run(runs, label % N_ROOTS);
    for (ptrdiff_t described = -1; node >= 0; node = trellis->next[node]) {
        int64_t cell = trellis->first_cells[node], end = trellis->first_cells[node + 1];
        while (end > cell && !is_wanted(packer, end - 1)) end--;
        for (ptrdiff_t start = trellis->events[node], event = start; cell < end; cell++, event++) {
            float *lane = packer->blocks + packer->n_lanes;
            if (event > described) describe_step(runs, described = event);
            if (event == start) start_segment(runs, event);
            grow_segment(runs, event, label, lane);
            if (runs->window->program->has_figuration)
                control_segment(runs, runs->window->first + event, label, lane);
            packer->cells[packer->n_lanes] = cell;
            packer->n_lanes += is_wanted(packer, cell);
            if (packer->n_lanes == BLOCK) use_lanes(packer, label / N_ROOTS);
        }
    }
}

static Status pack_cells(Packer *packer, const Window *window, Scratch *scratch) {
    const Program *program = window->program;
    const Trellis *trellis = packer->trellis;
    prepare_runs(&packer->runs, window, scratch);
    packer->blocks = scratch_take(scratch, (FIRST_SUM + program->n_sums) * BLOCK, sizeof(float));
    /* Each quality's runs, as a linked list of their first nodes. Entries are a node plus 1. */
    int32_t *heads = scratch_take(scratch, window->n_labels / N_ROOTS + 1, sizeof(int32_t));
    int32_t *links = scratch_take(scratch, trellis->n_nodes, sizeof(int32_t));
    if (scratch->failed) return scratch_release(scratch, NO_MEMORY);

    for (ptrdiff_t node = trellis->n_nodes - 1; node >= 0; node--) {
        if (trellis->previous[node] >= 0) continue;
        int32_t *head = heads + trellis->labels[node] / N_ROOTS;
        links[node] = *head;
        *head = (int32_t)node + 1;
    }
    profile_events(&packer->runs);
    for (ptrdiff_t q = 0; q < program->n_qualities; q++) {
        if (heads[q]) start_quality(&packer->runs, q);
        for (int32_t entry = heads[q]; entry; entry = links[entry - 1]) pack_run(packer, entry - 1);
        if (packer->n_lanes) use_lanes(packer, q);
    }
    return scratch_release(scratch, DONE);
}

static Status score_cells(const Window *window, const Trellis *trellis, const Table *tables,
                          float *scores) {
    Scratch scratch = {0};
    Packer packer = {.trellis = trellis, .tables = tables, .scores = scores};
    packer.group_scores = scratch_take(&scratch, window->program->n_groups * BLOCK, sizeof(float));
    return pack_cells(&packer, window, &scratch);
}

static Status count_cells(const Window *window, const Trellis *trellis, const float *masses,
                          float negligible, double *counts) {
    Scratch scratch = {0};
    Packer packer = {.trellis = trellis, .masses = masses};
    packer.counter = new_counter(window->program, negligible, counts, &scratch);
    return pack_cells(&packer, window, &scratch);
}
