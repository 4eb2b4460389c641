"""Tell a lack of memory from a bug."""

import errno

NO_MEMORY = "there is not enough memory to analyse it"

# How the loader, the thread library and libxml2 say it. None of them raises MemoryError.
_PHRASES = (
    "cannot allocate memory",
    "failed to map segment",
    "can't start new thread",
    "out of memory",
    "memory allocation failed",
)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Return whether an exception, or one that led to it, means that memory ran out."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if any(phrase in str(error).lower() for phrase in _PHRASES):
            return True
        error = error.__context__
    return False
