# cython: language_level=3, boundscheck=True, wraparound=False
"""Split a MIDI track into events. Every access is checked, since the bytes come from anywhere."""

from libc.stdint cimport int32_t, int64_t, uint8_t

cdef enum:
    DAMAGED = -1
    END_OF_TRACK = 0x2F
    NOTE_ON = 0x90
    KEY_PRESSURE = 0xA0
    PROGRAM = 0xC0
    BEND = 0xE0
    SYSEX = 0xF0
    SYSEX_ESCAPE = 0xF7
    META = 0xFF


cdef packed struct Event:  # messages.EVENT
    int64_t tick
    int32_t start
    int32_t size
    int32_t track
    uint8_t status
    uint8_t number
    uint8_t value


def count_events(const uint8_t[::1] track):
    """Return how many events and note-ons a track has. The first is -1 if it is damaged.

    A track ends with the last end-of-track event that can be reached; what follows is padding.
    """
    cdef Event event = Event(0, 0, 0, 0, 0, 0, 0)
    cdef Py_ssize_t position = 0, n_events = 0, n_notes = 0
    cdef Py_ssize_t n_ended_events = DAMAGED, n_ended_notes = 0
    cdef uint8_t running = 0
    while position < track.shape[0]:
        position = read_event(track, position, &running, &event)
        if position == DAMAGED:
            break
        n_events += 1
        n_notes += event.status & 0xF0 == NOTE_ON and event.value > 0
        if event.status == META and event.number == END_OF_TRACK:
            n_ended_events, n_ended_notes = n_events, n_notes
    if position == DAMAGED or n_ended_events != DAMAGED:
        return n_ended_events, n_ended_notes
    return n_events, n_notes


def fill_events(const uint8_t[::1] track, int32_t index, Event[::1] events):
    """Fill `events` with the first events of the track that has this `index`."""
    cdef Event event = Event(0, 0, 0, index, 0, 0, 0)
    cdef Py_ssize_t position = 0, row
    cdef uint8_t running = 0
    for row in range(events.shape[0]):
        position = read_event(track, position, &running, &event)
        if position == DAMAGED:
            raise ValueError("the track has fewer events than there are rows")
        events[row] = event


cdef Py_ssize_t read_event(
    const uint8_t[::1] track, Py_ssize_t position, uint8_t *running, Event *event
) except -2:
    """Move `event` on to the one at `position`. Return the position after it, or DAMAGED."""
    cdef int32_t delta
    cdef Py_ssize_t n_bytes
    position = read_number(track, position, &delta)
    if position == DAMAGED or position >= track.shape[0]:
        return DAMAGED
    event.tick += delta
    event.start = event.size = event.number = event.value = 0
    if track[position] & 0x80:
        event.status = track[position]
        position += 1
    elif running[0]:
        event.status = running[0]
    else:
        return DAMAGED
    if event.status >= SYSEX:
        return read_system_event(track, position, event)

    running[0] = event.status
    n_bytes = 1 if PROGRAM <= event.status < BEND else 2
    if position + n_bytes > track.shape[0]:
        return DAMAGED
    if event.status < KEY_PRESSURE and track[position] > 127:
        return DAMAGED
    event.number = min(track[position], 127)
    if n_bytes == 2:
        event.value = min(track[position + 1], 127)
    return position + n_bytes


cdef Py_ssize_t read_system_event(
    const uint8_t[::1] track, Py_ssize_t position, Event *event
) except -2:
    """Read what follows a status that has no channel. Running status outlives such an event."""
    cdef int32_t size = 0
    if event.status == META:
        if position >= track.shape[0]:
            return DAMAGED
        event.number = track[position]
        position += 1
    if event.status in (META, SYSEX, SYSEX_ESCAPE):
        position = read_number(track, position, &size)
    elif event.status in (0xF1, 0xF3):  # time code, song select
        size = 1
    elif event.status == 0xF2:  # song position
        size = 2
    if position == DAMAGED or size > track.shape[0] - position:
        return DAMAGED
    event.start, event.size = <int32_t>position, size
    return position + size


cdef Py_ssize_t read_number(
    const uint8_t[::1] track, Py_ssize_t position, int32_t *number
) except -2:
    """Read a variable-length number, which has at most four bytes."""
    cdef Py_ssize_t index
    number[0] = 0
    for index in range(position, min(position + 4, track.shape[0])):
        number[0] = number[0] << 7 | track[index] & 0x7F
        if track[index] < 0x80:
            return index + 1
    return DAMAGED
