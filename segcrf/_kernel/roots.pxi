# The beam search of the Melisma baseline. _engine/models/melisma/search.py says what it maximises.

from libc.math cimport INFINITY, fabs, floor, rint


cdef enum:
    ROOT_REACH = 12  # of the roots that are tried, around a path's centre
    CENTRE_BINS = 128  # cover that reach on both sides, at five bins to a fifth
    SPELLED_ROOTS = 60  # that are told apart; no two paths of one beam are further from each other
    ROOT_STATES = SPELLED_ROOTS * CENTRE_BINS


ctypedef struct RootRules:
    int lowest_interval  # in fifths above the root: the one that `compatibility` begins with
    double variance_cost, spelling_cost, leading_cost, remote_fifths, half_life, beam


ctypedef struct RootPath:
    double score, root_centre, note_centre
    int64_t root
    Py_ssize_t origin  # the path that it extends
    Py_ssize_t state
    bint changes  # whether its root differs from the one before


@cython.final
cdef class RootSearch(Owner):
    """The best path for each root and centre of roots, advanced step by step.

    The notes of step t are ``first_notes[t]`` up to ``first_notes[t + 1]``. `held_from` gives each
    one's place in the step before, or -1. Unless `is_spelled`, `fifths` count only modulo 12.
    """

    cdef RootRules rules
    cdef bint is_spelled
    cdef const double[::1] compatibility, seconds, change_costs, ornament_costs
    cdef const int64_t[::1] first_notes, fifths, held_from
    cdef const uint8_t[:, ::1] allowed  # [step, root in fifths modulo 12]
    cdef const uint8_t[:, ::1] leads  # [note] whether it rises, and falls, by a semitone
    cdef int64_t[:, :, ::1] spellings  # [parity of the step, path, note]
    cdef int32_t[::1] places  # of each state among the candidates, or -1
    cdef RootPath *paths
    cdef RootPath *candidates
    cdef Py_ssize_t n_paths
    cdef double root_mass, note_mass

    def __cinit__(
        self, *, rules, compatibility, seconds, change_costs, allowed, first_notes,
        fifths, bint is_spelled, held_from, ornament_costs, leads,
    ):
        require(len(first_notes) == len(seconds) + 1 > 1, "wrong steps")
        require(bool((np.asarray(seconds) > 0).all()), "every step must last")
        self.rules, self.compatibility, self.is_spelled = rules, compatibility, is_spelled
        self.seconds, self.change_costs, self.allowed = seconds, change_costs, allowed
        self.first_notes, self.fifths, self.held_from = first_notes, fifths, held_from
        self.ornament_costs, self.leads = ornament_costs, leads
        self.spellings = np.zeros((2, ROOT_STATES, np.diff(first_notes).max()), dtype=np.int64)
        self.places = np.full(ROOT_STATES, -1, dtype=np.int32)
        self.paths = <RootPath *>self.keep(aligned_empty((ROOT_STATES, sizeof(RootPath)), np.uint8))
        self.candidates = <RootPath *>self.keep(np.empty_like(self.arrays[0]))

    def run(self, const int64_t[::1] openings not None):
        """Return each step's root, in fifths modulo 12. The first is one of `openings`."""
        cdef Py_ssize_t step, index, best = 0
        require(0 < len(openings) <= ROOT_STATES, "wrong openings")
        self.n_paths, self.root_mass, self.note_mass = len(openings), 0, 0
        for index in range(self.n_paths):
            root = openings[index]
            self.paths[index] = RootPath(0, root, root, root, 0, 0, False)

        cdef int32_t[::1] links  # for each path of a step, 12 * origin + root
        trail = []
        for step in range(len(self.seconds)):
            with nogil:
                self.advance(step)
            if not self.n_paths:
                raise NoPath()
            trail.append(np.empty(self.n_paths, dtype=np.int32))
            links = trail[step]
            for index in range(self.n_paths):
                links[index] = 12 * self.paths[index].origin + self.paths[index].root % 12

        for index in range(self.n_paths):
            if self.paths[index].score > self.paths[best].score:
                best = index
        roots = np.empty(len(trail), dtype=np.int64)
        for step in reversed(range(len(trail))):
            best, roots[step] = divmod(trail[step][best], 12)
        return roots

    cdef int advance(self, Py_ssize_t step) except -1 nogil:
        cdef double seconds = self.seconds[step], best = -INFINITY
        cdef double decay = 0.5 ** (seconds / self.rules.half_life)
        cdef Py_ssize_t n_notes = self.first_notes[step + 1] - self.first_notes[step]
        cdef Py_ssize_t origin, index, n_candidates = 0
        cdef int64_t root, middle, reach = ROOT_REACH if step else 0
        cdef RootPath path
        self.root_mass = self.root_mass * decay + seconds
        self.note_mass = self.note_mass * decay + seconds * n_notes
        for origin in range(self.n_paths):
            middle = <int64_t>rint(self.paths[origin].root_centre)
            for root in range(middle - reach, middle + reach + 1):
                if self.allowed[step, root % 12]:
                    self.extend(&path, origin, root, step)
                    if path.score >= best - self.rules.beam:
                        best = max(best, path.score)
                        n_candidates += self.offer(&path, n_candidates)

        self.n_paths = 0
        for index in range(n_candidates):
            path = self.candidates[index]
            self.places[path.state] = -1
            if path.score >= best - self.rules.beam:
                if n_notes and not self.is_spelled:
                    self.keep_spellings(&path, step)
                self.paths[self.n_paths] = path
                self.n_paths += 1
        return 0

    cdef int extend(
        self, RootPath *path, Py_ssize_t origin, int64_t root, Py_ssize_t step
    ) except -1 nogil:
        """Make `path` the one at `origin` with one more step, but for its centre of notes."""
        cdef double seconds = self.seconds[step]
        cdef Py_ssize_t note
        cdef int64_t spelling = 0
        path[0] = self.paths[origin]
        path.origin, path.changes, path.root = origin, root != path.root, root
        path.score -= self.rules.variance_cost * seconds * fabs(root - path.root_centre)
        path.score -= self.change_costs[step] * path.changes
        path.root_centre += (root - path.root_centre) * seconds / self.root_mass
        for note in range(self.first_notes[step], self.first_notes[step + 1]):
            path.score += self.spell(path, step, note, &spelling)
        return 0

    cdef int offer(self, RootPath *path, Py_ssize_t n_candidates) except -1 nogil:
        """Keep a path if it is the best of its state. Return whether that state is new."""
        cdef Py_ssize_t centre = <Py_ssize_t>rint(5 * (path.root_centre - path.root))
        # Without written spellings, paths that lie 12 fifths apart are the same.
        cdef Py_ssize_t root = path.root % (SPELLED_ROOTS if self.is_spelled else 12)
        path.state = root * CENTRE_BINS + centre % CENTRE_BINS
        cdef bint is_new = self.places[path.state] < 0
        if is_new:
            self.places[path.state] = n_candidates
        if is_new or path.score > self.candidates[self.places[path.state]].score:
            self.candidates[self.places[path.state]] = path[0]
        return is_new

    cdef int keep_spellings(self, RootPath *path, Py_ssize_t step) except -1 nogil:
        """Store the spellings of the path that comes next in the beam, and move its centre."""
        cdef Py_ssize_t note, first = self.first_notes[step]
        cdef int64_t spelling = 0
        cdef double pull = 0
        for note in range(first, self.first_notes[step + 1]):
            self.spell(path, step, note, &spelling)
            self.spellings[step % 2, self.n_paths, note - first] = spelling
            pull += spelling - path.note_centre
        path.note_centre += pull * self.seconds[step] / self.note_mass
        return 0

    cdef inline double spell(
        self, RootPath *path, Py_ssize_t step, Py_ssize_t note, int64_t *spelling
    ) except? -1 nogil:
        """Return what a note adds to a path. A new one takes its better side of the centre."""
        if self.is_spelled:
            return self.gain(path, step, note, self.fifths[note])
        if self.held_from[note] >= 0:
            spelling[0] = self.spellings[1 - step % 2, path.origin, self.held_from[note]]
            return self.gain(path, step, note, spelling[0])
        cdef int64_t below = <int64_t>floor(path.note_centre)
        cdef int64_t flat = below - (below - self.fifths[note]) % 12
        cdef double as_flat = self.gain(path, step, note, flat)
        cdef double as_sharp = self.gain(path, step, note, flat + 12)
        spelling[0] = flat + 12 * (as_sharp > as_flat)
        return max(as_flat, as_sharp)

    cdef inline double gain(
        self, RootPath *path, Py_ssize_t step, Py_ssize_t note, int64_t fifths
    ) except? -1 nogil:
        cdef int64_t interval = fifths - path.root - self.rules.lowest_interval
        cdef bint is_struck = self.held_from[note] < 0
        cdef double gain = 0, distance = fifths - path.note_centre
        if 0 <= interval < self.compatibility.shape[0] and self.compatibility[interval] != 0:
            gain = self.compatibility[interval] * self.seconds[step]
        elif is_struck or path.changes:
            gain = -self.ornament_costs[note]
        if self.is_spelled:
            return gain
        if is_struck and fabs(distance) > self.rules.remote_fifths:
            gain -= self.rules.leading_cost * self.leads[note, 1 if distance > 0 else 0]
        return gain - self.rules.spelling_cost * self.seconds[step] * distance * distance
