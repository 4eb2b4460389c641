# The sparse lattice: which labels to keep, the segments that they leave, and inference on those.


def prune(const float[:, ::1] logits not None, float least_probability):
    """Return whether each ``[event, label]`` is likely enough, and each event's greatest logit.

    A label is kept if its softmax exceeds `least_probability`, or if it is the event's best.
    """
    require(logits.shape[0] > 0 and logits.shape[1] > 0, "no events or no labels")
    require(0 <= least_probability <= 1, "not a probability")
    kept = np.zeros((logits.shape[0], logits.shape[1]), dtype=np.uint8)
    bests = np.empty(logits.shape[0], dtype=np.float32)
    cdef uint8_t[:, ::1] flags = kept
    cdef float[::1] tops = bests
    with nogil:
        kernels.prune(
            &logits[0, 0], logits.shape[0], logits.shape[1], least_probability,
            &tops[0], &flags[0, 0],
        )
    return kept.view(bool), bests


@cython.final
cdef class Trellis(Owner):
    """The segments that remain when events may have only some labels, as kernel.h lays them out.

    `events` and `labels` list the nodes, by event and then by label. `boundaries` says for each
    event whether a segment must start there.
    """

    cdef CTrellis c
    cdef Py_ssize_t shape[3]
    cdef readonly Py_ssize_t n_cells

    def __cinit__(self, events, labels, boundaries, Py_ssize_t max_length, Py_ssize_t n_labels):
        events, labels = index_copy(events, "events"), index_copy(labels, "labels")
        boundaries = index_copy(boundaries, "boundaries")
        n_events, n_nodes = len(boundaries), len(events)
        require(n_events > 0 and 0 < max_length < 65536, "no events, or a wrong length")
        require(n_nodes == len(labels) < 2**31 - 1, "one label per node")
        require(n_labels < 2**20, "too many labels")
        require_within(events, 0, n_events - 1, "events")
        require_within(labels, 0, n_labels - 1, "labels")
        keys = events.astype(np.int64) * n_labels + labels
        require((keys[1:] > keys[:-1]).all(), "nodes must be in order of event and label")
        counts = np.bincount(events, minlength=n_events)
        if not counts.all():
            raise NoPath()
        self.c.n_events = self.shape[0] = n_events
        self.c.max_length = self.shape[1] = max_length
        self.c.n_labels = self.shape[2] = n_labels
        self.c.n_nodes = n_nodes
        self.c.first_nodes = <int32_t *>self.keep(np.append(0, counts.cumsum()).astype(np.int32))
        self.c.events, self.c.labels = <int32_t *>self.keep(events), <int32_t *>self.keep(labels)
        self.link_runs(boundaries)
        self.number_cells()

    cdef int link_runs(self, const int32_t[::1] boundaries) except -1:
        cdef int32_t *previous = <int32_t *>self.keep(np.full(self.c.n_nodes, -1, dtype=np.int32))
        cdef int32_t *next = <int32_t *>self.keep(np.full(self.c.n_nodes, -1, dtype=np.int32))
        cdef int32_t *latest = <int32_t *>self.keep(np.full(self.c.n_labels, -1, dtype=np.int32))
        cdef int32_t node, before, event
        for node in range(self.c.n_nodes):
            before, event = latest[self.c.labels[node]], self.c.events[node]
            latest[self.c.labels[node]] = node
            if before >= 0 and self.c.events[before] == event - 1 and not boundaries[event]:
                previous[node], next[before] = before, node
        self.c.previous, self.c.next = previous, next
        return 0

    cdef int number_cells(self) except -1:
        cdef int64_t *cells = <int64_t *>self.keep(np.zeros(self.c.n_nodes + 1, dtype=np.int64))
        cdef Py_ssize_t node
        # First each node's number of cells, one place on. The end of a run reads the 0 in front.
        for node in range(self.c.n_nodes - 1, -1, -1):
            cells[node + 1] = min(cells[self.c.next[node] + 1] + 1, self.c.max_length)
        for node in range(self.c.n_nodes):
            cells[node + 1] += cells[node]
        self.c.first_cells, self.n_cells = cells, cells[self.c.n_nodes]
        return 0

    @cython.boundscheck(False)
    @cython.wraparound(False)
    def add_up(self, const float[::1] opening not None, const float[::1] inside not None):
        """Return for each cell its first node's `opening` plus all its nodes' `inside`."""
        require(opening.shape[0] == inside.shape[0] == self.c.n_nodes, "one score per node")
        scores = np.empty(self.n_cells, dtype=np.float32)
        cdef float[::1] view = scores
        cdef Py_ssize_t start, node, cell
        cdef float total
        with nogil:
            for start in range(self.c.n_nodes):
                node, total = start, opening[start]
                for cell in range(self.c.first_cells[start], self.c.first_cells[start + 1]):
                    total += inside[node]
                    view[cell] = total
                    node = self.c.next[node]
        return scores


@cython.final
cdef class SparseForward(Owner):
    """What `Forward` is to all segments, for the cells of a trellis."""

    cdef SparseLattice c
    cdef Trellis trellis
    cdef const float[::1] scores
    cdef Transitions transitions
    cdef object leave

    def __cinit__(
        self,
        Trellis trellis not None,
        const float[::1] scores not None,
        Transitions transitions not None,
        bint summing,
    ):
        require(scores.shape[0] == trellis.n_cells, "one score per cell")
        require(trellis.c.n_labels == transitions.c.n_labels, "the numbers of labels differ")
        self.trellis, self.scores, self.transitions = trellis, scores, transitions
        self.leave = np.empty(trellis.c.n_nodes, dtype=np.float32)
        self.c.trellis, self.c.transitions = &trellis.c, &transitions.c
        self.c.scores, self.c.summing = &scores[0], summing
        self.c.enter = <float *>self.keep(np.empty_like(self.leave))
        self.c.leave = <float *>self.keep(self.leave)
        self.c.offsets = <double *>self.keep(np.empty(trellis.c.n_events + 1))
        cdef Status status
        with nogil:
            status = segcrf_sparse_forward(&self.c)
        raise_for(status)

    def total(self):
        """Return the best path's score or, if summing, the log partition."""
        cdef Py_ssize_t n_events = self.trellis.c.n_events
        last = self.leave[self.trellis.c.first_nodes[n_events - 1]:].astype(np.float64)
        rest = np.logaddexp.reduce(last) if self.c.summing else 0.0
        return float(self.c.offsets[n_events] + rest)

    def trace(self):
        """Return the starts and labels of the best path."""
        require(not self.c.summing, "the best path needs a maximising forward pass")
        path = np.empty((2, self.trellis.c.n_events), dtype=np.int64)
        cdef int64_t[:, ::1] view = path
        cdef Py_ssize_t n_segments
        with nogil:
            n_segments = segcrf_sparse_trace(&self.c, &view[0, 0], &view[1, 0])
        starts, labels = path[:, :n_segments][:, ::-1].copy()
        return starts, labels

    def backward(self, float negligible, double[:, ::1] transitions=None):
        """Return the probabilities that a node starts a segment, that it is in one, and of cells.

        Add expected counts to `transitions`.
        """
        cdef Py_ssize_t n_labels = self.trellis.c.n_labels
        require(self.c.summing, "marginals need a summing forward pass")
        require(negligible >= 0, "negligible must not be negative")
        both = np.zeros((2, self.trellis.c.n_nodes), dtype=np.float32)
        masses = np.zeros(self.trellis.n_cells, dtype=np.float32)
        cdef float[:, ::1] nodes = both
        cdef float[::1] cells = masses
        cdef Marginals marginals = Marginals(
            negligible, &nodes[0, 0], &nodes[1, 0], &cells[0], NULL
        )
        if transitions is not None:
            require(transitions.shape[0] == transitions.shape[1] == n_labels, "wrong transitions")
            marginals.transitions = &transitions[0, 0]
        cdef Status status
        with nogil:
            status = segcrf_sparse_backward(&self.c, &marginals)
        raise_for(status)
        return both[0], both[1], masses
