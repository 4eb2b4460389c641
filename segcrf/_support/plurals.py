"""Numbers of things in messages."""


def counted(number: int, one: str, several: str | None = None) -> str:
    """Return a number with the words that agree with it. `several` is `one` plus s by default.

    >>> counted(1, "note"), counted(0, "note"), counted(1, "chord is", "chords are")
    ('1 note', '0 notes', '1 chord is')
    """
    return f"{number} {one if number == 1 else several or one + 's'}"
