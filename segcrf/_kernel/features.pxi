# Segment scores and feature counts.

LAYOUT = {
    "table": TABLE,
    "count": COUNT, "duration": DURATION, "accent": ACCENT, "time": COVER,
    "bass_time": BASS_TIME, "bass_accent": BASS_ACCENT,
    "first_bass": FIRST_BASS, "lowest_bass": LOWEST_BASS,
    "controlled": CONTROLLED, "first_sum": FIRST_SUM,
    "ratio": RATIO, "greater": GREATER, "complete": COMPLETE, "interval": INTERVAL,
    "suspends": SUSPENDS, "anticipates": ANTICIPATES,
}


cdef object index_copy(values, str name, Py_ssize_t n_columns=0):
    """Return a private int32 copy of a vector, or of a matrix with `n_columns`."""
    copy = np.array(np.asarray(values).view(np.ndarray), dtype=np.int32, order="C")
    wanted = (n_columns,) if n_columns else ()
    require(copy.ndim > 0 and copy.shape[1:] == wanted, f"{name} has the wrong shape")
    return copy


cdef int require_offsets(offsets, Py_ssize_t n_items, str name) except -1:
    require(len(offsets) > 1, f"{name} needs two values or more")
    require_within(offsets, 0, n_items, name)
    require((np.diff(offsets) >= 0).all(), f"{name} must not decrease")
    return 0


@cython.final
cdef class Music(Owner):
    """Events and notes, as kernel.h lays them out."""

    cdef CMusic c

    def __cinit__(self, lengths, accents, first_entries, entry_notes, entry_flags, notes):
        first_entries = index_copy(first_entries, "first_entries")
        entry_notes = index_copy(entry_notes, "entry_notes")
        notes = index_copy(notes, "notes", 7)
        lengths, accents, entry_flags = map(np.asarray, (lengths, accents, entry_flags))
        require_offsets(first_entries, len(entry_notes), "first_entries")
        n_events = len(first_entries) - 1
        require(lengths.shape == accents.shape == (n_events,), "one length and accent per event")
        require(entry_flags.shape == entry_notes.shape, "one flag per entry")
        require_within(entry_notes, 0, len(notes) - 1, "entry_notes")
        require_within(notes[:, 2:], 0, ALL_PITCH_CLASSES, "pitches and anchors")
        self.c.n_events, self.c.n_notes = n_events, len(notes)
        self.c.max_polyphony = np.diff(first_entries).max()
        self.c.lengths = <float *>self.keep_copy(lengths, np.float32)
        self.c.accents = <float *>self.keep_copy(accents, np.float32)
        self.c.entry_flags = <uint8_t *>self.keep_copy(entry_flags, np.uint8)
        self.c.first_entries = <int32_t *>self.keep(first_entries)
        self.c.entry_notes = <int32_t *>self.keep(entry_notes)
        self.c.notes = <Note *>self.keep(notes)


@cython.final
cdef class Program(Owner):
    """Compiled templates, as kernel.h lays them out, but counting in tables and blocks."""

    cdef CProgram c
    cdef readonly Py_ssize_t n_tables

    def __cinit__(self, sums, terms, groups, first_shared, shared, roots):
        sums, terms = index_copy(sums, "sums", 2), index_copy(terms, "terms", 6)
        groups, shared = index_copy(groups, "groups", 3), index_copy(shared, "shared")
        first_shared, roots = index_copy(first_shared, "first_shared"), np.asarray(roots)
        require_offsets(first_shared, len(shared), "first_shared")
        n_qualities = len(first_shared) - 1
        require(n_qualities <= len(groups) < 2**20, "one group per quality, at least")
        require(len(sums) < 2**20, "too many sums")
        require(roots.shape == (ALL_PITCH_CLASSES + 1, n_qualities), "roots has the wrong shape")
        require_within(sums[:, 0], 0, N_STATISTICS - 1, "statistics")
        require_within(sums[:, 1], 0, ALL_PITCH_CLASSES, "intervals")
        require_within(terms[:, 0], 0, N_KINDS - 1, "kinds")
        require_within(terms[:, 1], 0, 2**20, "tables")
        require_within(terms[:, 2:], 0, FIRST_SUM + len(sums) - 1, "operands")
        require_within(groups, 0, len(terms), "groups")
        require((np.diff(groups, axis=1) >= 0).all(), "a group must not end before it starts")
        require_within(shared, n_qualities, len(groups) - 1, "shared")
        self.n_tables = terms[:, 1].max(initial=0) + 1
        self.c.has_figuration = ((CONTROLLED <= terms[:, 2:]) & (terms[:, 2:] < FIRST_SUM)).any()
        terms[:, 1] *= TABLE
        terms[:, 2:] *= BLOCK
        self.c.n_qualities, self.c.n_sums = n_qualities, len(sums)
        self.c.n_groups, self.c.n_terms = len(groups), len(terms)
        self.c.sums = <Sum *>self.keep(sums)
        self.c.terms = <Term *>self.keep(terms)
        self.c.groups = <Group *>self.keep(groups)
        self.c.first_shared = <int32_t *>self.keep(first_shared)
        self.c.shared = <int32_t *>self.keep(shared)
        self.c.roots = <uint16_t *>self.keep_copy(roots, np.uint16)

    @property
    def has_figuration(self):
        """Whether any term leaves out figuration."""
        return bool(self.c.has_figuration)


cdef Window open_window(
    Music music, Program program, Py_ssize_t first, const Py_ssize_t *shape
) except *:
    """`shape` has the numbers of events, lengths and labels."""
    require(shape[0] > 0 and 0 < shape[1] < 65536, "no events, or a wrong length")
    require(0 <= first <= music.c.n_events - shape[0], "the window passes the music's end")
    require(shape[2] >= N_ROOTS * program.c.n_qualities, "too few labels")
    return Window(&music.c, &program.c, first, shape[0], shape[1], shape[2])


cdef object lay_out(tables, Program program):
    """Return weights by table and bin as kernel.h's tables."""
    require(np.shape(tables) == (program.n_tables, TABLE), "wrong tables")
    both = aligned_empty((program.n_tables, 2, TABLE))
    both[:, 0] = tables
    octets = both.view(np.uint8)
    octets[:, 1] = octets[:, 0].reshape(-1, TABLE, 4).swapaxes(1, 2).reshape(-1, 4 * TABLE)
    return both


cdef const float *rows_of(const float[:, ::1] rows, Window window) except? NULL:
    if rows is None:
        return NULL
    require(
        rows.shape[0] == window.n_events and rows.shape[1] == window.n_labels,
        "extra scores need a row per event and a column per label",
    )
    return &rows[0, 0]


def score_segments(
    Music music not None,
    Program program not None,
    tables not None,
    Py_ssize_t first,
    float[:, :, ::1] scores not None,
    const float[::1] changes=None,
    const float[:, ::1] opening=None,
    const float[:, ::1] inside=None,
):
    """Fill ``scores[start - first, length - 1, label]`` for the events from `first` on."""
    cdef Window window = open_window(music, program, first, scores.shape)
    cdef const float[:, :, ::1] laid_out = lay_out(tables, program)
    cdef const Table *weights = <const Table *>&laid_out[0, 0, 0]
    require(changes is None or changes.shape[0] == window.n_events, "one change score per event")
    cdef Extras extras = Extras(NULL, rows_of(opening, window), rows_of(inside, window))
    if changes is not None:
        extras.changes = &changes[0]
    cdef Status status
    with nogil:
        status = kernels.score(&window, weights, &extras, &scores[0, 0, 0])
    raise_for(status)


def count_bins(
    Music music not None,
    Program program not None,
    Py_ssize_t first,
    const float[:, :, ::1] masses not None,
    float negligible,
):
    """Return the mass in each bin of each table, given a mass for each segment and label."""
    cdef Window window = open_window(music, program, first, masses.shape)
    counts = np.zeros((program.n_tables, TABLE))
    cdef double[:, ::1] view = counts
    cdef Status status
    with nogil:
        status = kernels.count(&window, &masses[0, 0, 0], negligible, &view[0, 0])
    raise_for(status)
    return counts


def score_cells(
    Music music not None,
    Program program not None,
    tables not None,
    Py_ssize_t first,
    Trellis trellis not None,
    float[::1] scores not None,
):
    """Add the features to each cell's score, for a trellis over the events from `first` on."""
    cdef Window window = open_window(music, program, first, trellis.shape)
    cdef const float[:, :, ::1] laid_out = lay_out(tables, program)
    cdef const Table *weights = <const Table *>&laid_out[0, 0, 0]
    require(scores.shape[0] == trellis.n_cells, "one score per cell")
    cdef Status status
    with nogil:
        status = kernels.score_cells(&window, &trellis.c, weights, &scores[0])
    raise_for(status)


def count_cell_bins(
    Music music not None,
    Program program not None,
    Py_ssize_t first,
    Trellis trellis not None,
    const float[::1] masses not None,
    float negligible,
):
    """Return the mass in each bin of each table, given a mass for each cell."""
    cdef Window window = open_window(music, program, first, trellis.shape)
    require(masses.shape[0] == trellis.n_cells, "one mass per cell")
    counts = np.zeros((program.n_tables, TABLE))
    cdef double[:, ::1] view = counts
    cdef Status status
    with nogil:
        status = kernels.count_cells(&window, &trellis.c, &masses[0], negligible, &view[0, 0])
    raise_for(status)
    return counts
