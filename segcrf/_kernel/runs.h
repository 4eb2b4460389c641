/* The statistics of the segments in a trellis's runs. A run has one root, so they are single
 * numbers, and only those that its quality reads are found.
 *
 * An event's *profile* has a row for each statistic: its 12 pitch classes, and then their total.
 */

/* The profile's last row is the count of notes for a segment that the event opens. */
enum { TOTAL = N_ROOTS, OPENING_COUNT = N_STATISTICS, PROFILE = (OPENING_COUNT + 1) * ROW };

/* A total or a sum. */
typedef struct {
    int32_t block, statistic; /* the block is an offset, in floats */
    unsigned intervals;
    unsigned columns; /* of the profile, under the run's root, as bits */
} Operand;

typedef struct {
    const Window *window;
    float *profiles;   /* [event][PROFILE] */
    Operand *operands; /* of the current quality: the totals, and then its sums */
    ptrdiff_t n_operands;
    uint8_t *is_listed; /* [sum] */
    float *steps;       /* [event % max_length][operand] */
    float *running;     /* [operand] of the current segment */
    float basses[2];    /* the keys of its first and lowest bass */
    Figures figures;
    float settled[CONTROLLED]; /* what its settled figures come to */
} Runs;

static void prepare_runs(Runs *runs, const Window *window, Scratch *scratch) {
    ptrdiff_t most = N_STATISTICS + window->program->n_sums;
    *runs = (Runs){.window = window};
    runs->profiles = scratch_take(scratch, window->n_events * PROFILE, sizeof(float));
    runs->operands = scratch_take(scratch, most, sizeof(Operand));
    runs->is_listed = scratch_take(scratch, window->program->n_sums, 1);
    runs->steps = scratch_take(scratch, window->max_length * most, sizeof(float));
    runs->running = scratch_take(scratch, most, sizeof(float));
    prepare_figures(&runs->figures, window, scratch);
}

static void profile_events(Runs *runs) {
    const Window *window = runs->window;
    const Music *music = window->music;
    float *profile = runs->profiles;
    for (ptrdiff_t t = window->first; t < window->first + window->n_events; t++) {
        for (int32_t entry = music->first_entries[t]; entry < music->first_entries[t + 1];
             entry++) {
            float weights[OPENING_COUNT + 1] = {[OPENING_COUNT] = 1};
            int pitch_class = weigh_entry(music, t, entry, 0, weights);
            for (int s = 0; s <= OPENING_COUNT; s++) {
                profile[s * ROW + pitch_class] += weights[s];
                profile[s * ROW + TOTAL] += weights[s];
            }
        }
        profile[BASS_TIME * ROW + TOTAL] = profile[COVER * ROW + TOTAL] = music->lengths[t];
        profile += PROFILE;
    }
}

static void list_sums(Runs *runs, ptrdiff_t group) {
    const Program *program = runs->window->program;
    for (int32_t i = program->groups[group].first; i < program->groups[group].end; i++)
        for (int k = 0; k < 4; k++) {
            int32_t block = program->terms[i].operands[k], number = block / BLOCK - FIRST_SUM;
            if (number < 0 || runs->is_listed[number]) continue;
            Sum sum = program->sums[number];
            runs->is_listed[number] = 1;
            runs->operands[runs->n_operands++] =
                (Operand){block, sum.statistic, (unsigned)sum.intervals, 0};
        }
}

static void start_quality(Runs *runs, ptrdiff_t quality) {
    const Program *program = runs->window->program;
    for (int s = 0; s < N_STATISTICS; s++)
        runs->operands[s] = (Operand){s * BLOCK, s, 0, 1 << TOTAL};
    runs->n_operands = N_STATISTICS;
    memset(runs->is_listed, 0, (size_t)program->n_sums);
    list_sums(runs, quality);
    for (int32_t i = program->first_shared[quality]; i < program->first_shared[quality + 1]; i++)
        list_sums(runs, program->shared[i]);
}

INLINE void start_run(Runs *runs, int root) {
    for (ptrdiff_t i = N_STATISTICS; i < runs->n_operands; i++) {
        unsigned shifted = runs->operands[i].intervals << root;
        runs->operands[i].columns = (shifted | shifted >> N_ROOTS) & ALL_PITCH_CLASSES;
    }
}

/* Tones that sound together cover the event only once, so no sum exceeds its total. */
INLINE float add_columns(const float *row, unsigned columns) {
    float sum = 0;
    for (; columns; columns &= columns - 1) sum += row[lowest_bit(columns)];
    return lesser(sum, row[TOTAL]);
}

/* Where the step of an event of the window is kept, while a segment can reach it. */
INLINE float *run_step(const Runs *runs, ptrdiff_t event) {
    return runs->steps + (uint32_t)event % (uint32_t)runs->window->max_length * runs->n_operands;
}

INLINE void describe_step(Runs *runs, ptrdiff_t event) {
    const float *profile = runs->profiles + event * PROFILE;
    float *step = run_step(runs, event);
    for (ptrdiff_t i = 0; i < runs->n_operands; i++) {
        Operand operand = runs->operands[i];
        step[i] = add_columns(profile + operand.statistic * ROW, operand.columns);
    }
}

/* Begin a segment of no events. Its first event's step will lack the notes that are held over. */
INLINE void start_segment(Runs *runs, ptrdiff_t event) {
    const float *all = runs->profiles + event * PROFILE + OPENING_COUNT * ROW;
    const float *step = run_step(runs, event);
    for (ptrdiff_t i = 0; i < runs->n_operands; i++) {
        Operand operand = runs->operands[i];
        runs->running[i] =
            operand.statistic == COUNT ? add_columns(all, operand.columns) - step[i] : 0;
    }
    runs->basses[0] = runs->basses[1] = NO_BASS_KEY;
    runs->figures.start = runs->window->first + event;
    for (int s = 0; s < CONTROLLED; s++) runs->settled[s] = s > COVER ? NO_BASS_KEY : 0;
}

static void control_segment(Runs *runs, ptrdiff_t t, int label, float *lane) {
    Figures *figures = &runs->figures;
    float now[CONTROLLED];
    figures->n_settled = figures->n_open = 0;
    follow_notes(figures, t);
    apply_figures(figures->settled, figures->n_settled, label, runs->settled);
    memcpy(now, runs->settled, sizeof now);
    apply_figures(figures->open, figures->n_open, label, now);
    for (int s = 0; s < CONTROLLED; s++)
        lane[(CONTROLLED + s) * BLOCK] = s < COVER ? runs->running[s] - now[s] : now[s];
}

/* Take the next event into the segment, and write its statistics to one lane of the blocks. */
INLINE void grow_segment(Runs *runs, ptrdiff_t event, int label, float *restrict lane) {
    const Music *music = runs->window->music;
    const float *step = run_step(runs, event);
    float *restrict running = runs->running;
    for (ptrdiff_t i = 0; i < runs->n_operands; i++)
        lane[runs->operands[i].block] = running[i] += step[i];

    ptrdiff_t t = runs->window->first + event;
    if (music->first_entries[t] < music->first_entries[t + 1]) {
        int32_t pitch = music->notes[music->entry_notes[music->first_entries[t]]].pitch;
        float interval = intervals_up_to(pitch)[label % N_ROOTS];
        float orders[2] = {(float)(t - runs->figures.start), (float)pitch};
        for (int i = 0; i < 2; i++)
            runs->basses[i] = lesser(runs->basses[i], 16 * orders[i] + interval);
    }
    for (int i = 0; i < 2; i++) lane[(FIRST_BASS + i) * BLOCK] = runs->basses[i];
}
