/* What one event adds to the statistics of a segment.
 *
 * A row holds a value for each of the 12 roots, padded to whole vectors. An event's *step* is a
 * row of its totals, by statistic, and then a row for each of the program's sums.
 */

enum { ROW = 16 };

#define EACH_ROOT(k) for (int k = 0; k < N_ROOTS; k += LANES)

/* Write what a note of event t adds to each statistic, and return its pitch class. */
INLINE int weigh_entry(const Music *music, ptrdiff_t t, int32_t entry, int opens,
                       float weights[N_STATISTICS]) {
    const Note *note = &music->notes[music->entry_notes[entry]];
    int is_bass = entry == music->first_entries[t];
    weights[COUNT] = (float)(opens || note->start == t);
    weights[DURATION] = weights[COVER] = music->lengths[t];
    weights[ACCENT] = note->start == t ? music->accents[t] : 0;
    weights[BASS_TIME] = is_bass ? weights[DURATION] : 0;
    weights[BASS_ACCENT] = is_bass ? weights[ACCENT] : 0;
    return note->pitch % N_ROOTS;
}

/* Write the step of event t, for a segment that it opens or continues. */
static void describe_event(const Window *window, ptrdiff_t t, int opens, float *step) {
    const Music *music = window->music;
    float *totals = step, *sums = step + ROW;
    float length = music->lengths[t];
    /* Each row repeats its 12 pitch classes, so that a load from [i] rotates them by i. */
    float classes[N_STATISTICS][N_ROOTS + ROW] = {{0}};
    memset(totals, 0, N_STATISTICS * sizeof *totals);
    for (int32_t entry = music->first_entries[t]; entry < music->first_entries[t + 1]; entry++) {
        float weights[N_STATISTICS];
        int pitch_class = weigh_entry(music, t, entry, opens, weights);
        for (int s = 0; s < N_STATISTICS; s++) {
            totals[s] += weights[s];
            classes[s][pitch_class + N_ROOTS] = classes[s][pitch_class] += weights[s];
        }
    }
    totals[BASS_TIME] = totals[COVER] = length;
    for (ptrdiff_t i = 0; i < window->program->n_sums; i++) {
        Sum sum = window->program->sums[i];
        EACH_ROOT(k) {
            vf value = v_set(0);
            for (unsigned bits = (unsigned)sum.intervals; bits; bits &= bits - 1)
                value = v_add(value, v_load(classes[sum.statistic] + lowest_bit(bits) + k));
            /* Tones that sound together cover the event only once. */
            v_store(sums + i * ROW + k, v_min(value, v_set(totals[sum.statistic])));
        }
    }
}
