/* Follow the notes of a growing segment, to find its figuration and its bass.
 *
 * Figuration is never a chord tone, so it leaves the sums alone and changes only the totals and
 * the bass, root by root. What a note counts as is *open* while it sounds in the segment's last
 * event, and *settled* once the segment has grown past it.
 */

/* The first or lowest bass is the least key, 16 * (its event or pitch) + its interval. */
#define NO_BASS_KEY (16.0f * 65536 + NO_BASS)

/* A note's part in the segment so far. */
typedef struct {
    float weights[COVER];
    int32_t first_as_bass; /* counted from the segment's start; -1 if it has not been the bass */
    int32_t suspends;
} Share;

/* A note that has been the bass, or is figuration under some chord. */
typedef struct {
    float weights[COVER], first_key, lowest_key;
    int is_plain;                         /* it is figuration under no chord */
    const float *intervals;               /* from each root up to it; NULL if it is no bass */
    const uint16_t *before, *after, *own; /* rows of Program.roots */
} Figure;

typedef struct {
    const Window *window;
    ptrdiff_t start;
    Share *shares; /* [note] */
    Figure *settled, *open;
    ptrdiff_t n_settled, n_open;
} Figures;

static void prepare_figures(Figures *figures, const Window *window, Scratch *scratch) {
    ptrdiff_t polyphony = window->music->max_polyphony;
    *figures = (Figures){.window = window};
    if (!window->program->has_figuration) return;
    figures->shares = scratch_take(scratch, window->music->n_notes, sizeof(Share));
    figures->settled = scratch_take(scratch, window->max_length * polyphony, sizeof(Figure));
    figures->open = scratch_take(scratch, BATCH * polyphony, sizeof(Figure));
}

INLINE const float *intervals_up_to(int32_t pitch) {
    static const float descending[N_ROOTS + ROW] = {0,  11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1,  0,  11,
                                                    10, 9,  8,  7, 6, 5, 4, 3, 2, 1, 0, 11, 10, 9};
    return descending + N_ROOTS - (uint32_t)pitch % N_ROOTS;
}

/* Describe an entry's note, and return whether it changes the controlled statistics. */
INLINE int find_figure(const Figures *figures, int32_t entry, int is_open, Figure *figure) {
    const Music *music = figures->window->music;
    const Program *program = figures->window->program;
    const Note *note = &music->notes[music->entry_notes[entry]];
    const Share *share = &figures->shares[music->entry_notes[entry]];
    int first_is_inside = note->start > figures->start;
    ptrdiff_t before = note->before[first_is_inside], after = note->after[!is_open];
    if (is_open && !first_is_inside) before = 0; /* one anchor at least must be inside */
    if (share->suspends || (is_open && music->entry_flags[entry] & ANTICIPATES))
        before = after = ALL_PITCH_CLASSES;
    figure->is_plain = !(before && after);
    if (figure->is_plain && share->first_as_bass < 0) return 0;

    memcpy(figure->weights, share->weights, sizeof share->weights);
    figure->first_key = 16.0f * (float)share->first_as_bass;
    figure->lowest_key = 16.0f * (float)note->pitch;
    figure->intervals = share->first_as_bass < 0 ? NULL : intervals_up_to(note->pitch);
    figure->before = program->roots + before * program->n_qualities;
    figure->after = program->roots + after * program->n_qualities;
    figure->own = program->roots + (program->n_qualities << (uint32_t)note->pitch % N_ROOTS);
    return 1;
}

/* Take event t into the segment: settle the notes that end where it starts, and list its own. */
INLINE void follow_notes(Figures *figures, ptrdiff_t t) {
    const Music *music = figures->window->music;
    int32_t first = music->first_entries[t], end = music->first_entries[t + 1];
    int opens = t == figures->start;
    for (int32_t entry = opens ? first : music->first_entries[t - 1]; entry < first; entry++)
        if (music->notes[music->entry_notes[entry]].end == t)
            figures->n_settled +=
                find_figure(figures, entry, 0, figures->settled + figures->n_settled);

    for (int32_t entry = first; entry < end; entry++) {
        const Note *note = &music->notes[music->entry_notes[entry]];
        Share *share = &figures->shares[music->entry_notes[entry]];
        float accent = note->start == t ? music->accents[t] : 0;
        if (opens || note->start == t) {
            int suspends = opens && music->entry_flags[entry] & SUSPENDS;
            *share = (Share){{[COUNT] = 1, [ACCENT] = accent}, -1, suspends};
        }
        share->weights[DURATION] += music->lengths[t];
        if (entry == first) {
            share->weights[BASS_TIME] += music->lengths[t];
            share->weights[BASS_ACCENT] += accent;
            if (share->first_as_bass < 0) share->first_as_bass = (int32_t)(t - figures->start);
        }
        figures->n_open += find_figure(figures, entry, 1, figures->open + figures->n_open);
    }
}

/* The roots under which a note is figuration, as bits. */
INLINE unsigned figure_roots(const Figure *figure, ptrdiff_t quality) {
    return figure->before[quality] & figure->after[quality] & ~figure->own[quality];
}

/* Under the roots for which a note is figuration, add it to what is removed from the totals.
 * Under the others, let it be the first or lowest bass. */
INLINE void apply_figure(const Figure *figure, ptrdiff_t quality, int k, vf state[CONTROLLED]) {
    unsigned roots = figure_roots(figure, quality);
    vf removed = v_select(m_from_bits(roots >> k), v_set(1), v_set(0));
    for (int s = 0; s < BASS_TIME; s++)
        state[s] = v_fma(removed, v_set(figure->weights[s]), state[s]);
    if (!figure->intervals) return;
    for (int s = BASS_TIME; s < COVER; s++)
        state[s] = v_fma(removed, v_set(figure->weights[s]), state[s]);
    vf key = v_fma(removed, v_set(2 * NO_BASS_KEY), v_load(figure->intervals + k));
    state[FIRST_BASS] = v_min(state[FIRST_BASS], v_add(key, v_set(figure->first_key)));
    state[LOWEST_BASS] = v_min(state[LOWEST_BASS], v_add(key, v_set(figure->lowest_key)));
}

/* The same for a list of notes, under one label. */
INLINE void apply_figures(const Figure *figures, ptrdiff_t n, int label, float state[CONTROLLED]) {
    int root = label % N_ROOTS;
    for (const Figure *figure = figures; figure < figures + n; figure++) {
        if (figure_roots(figure, label / N_ROOTS) >> root & 1) {
            for (int s = 0; s < COVER; s++) state[s] += figure->weights[s];
        } else if (figure->intervals) {
            float interval = figure->intervals[root];
            state[FIRST_BASS] = lesser(state[FIRST_BASS], figure->first_key + interval);
            state[LOWEST_BASS] = lesser(state[LOWEST_BASS], figure->lowest_key + interval);
        }
    }
}
