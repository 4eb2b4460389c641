"""How much is read. Each limit lies far above an opera or a two-hour performance."""

from segcrf._support.errors import ReadError

MEGABYTE = 2**20
MAX_BYTES = 256 * MEGABYTE  # of any file, and of a score unpacked from .mxl
MAX_KERN_BYTES = 32 * MEGABYTE
MAX_MIDI_BYTES = 12 * MEGABYTE
MAX_NOTES = 2_000_000
MAX_LINES = 2_000_000
MAX_TAGS = 16_000_000
MAX_DEPTH = 256  # libxml2's own limit
MAX_PARTS = 1_000
MAX_TRACKS = 65_535  # as many as a MIDI header can count
MAX_SETTINGS = 500_000  # MIDI messages that choose or tune a sound
MAX_TICKS_PER_QUARTER = 10**9
MAX_QUARTERS = 200_000
MAX_QUARTERS_PER_NOTE = 4


def check_size(name: str, n_bytes: int, limit: int, what: str = "is") -> None:
    """Refuse more than `limit` bytes."""
    if n_bytes > limit:
        raise ReadError(f"{name}: {what} larger than the limit of {limit // MEGABYTE} MB")


def check_count(name: str, count: int, limit: int, things: str) -> None:
    """Refuse more than `limit` `things`."""
    if count > limit:
        raise ReadError(f"{name}: has more {things} than the limit of {limit:,}")


def check_length(name: str, quarters: float, n_notes: int) -> None:
    """Refuse a length out of all proportion to the notes, since analysis pays for both."""
    limit = max(MAX_QUARTERS, MAX_QUARTERS_PER_NOTE * n_notes)
    if quarters > limit:
        raise ReadError(f"{name}: lasts longer than the limit of {limit:,} quarter notes")


def check_resolution(name: str, ticks_per_quarter: int) -> None:
    """Refuse rhythms that no whole number of ticks of a useful size can count."""
    if ticks_per_quarter > MAX_TICKS_PER_QUARTER:
        raise ReadError(
            f"{name}: its rhythms divide a quarter note into more than the limit of "
            f"{MAX_TICKS_PER_QUARTER:,} steps"
        )
