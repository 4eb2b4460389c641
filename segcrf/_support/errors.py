"""The one family of exceptions, and the one kind of warning.

Each exception carries nothing but its message: one line that starts with the file it is about.
"""


class SegcrfError(Exception):
    """Something that segcrf was given cannot be used. The base of all its exceptions."""


class ReadError(SegcrfError):
    """A score or an annotation cannot be read."""


class ModelError(SegcrfError):
    """A model cannot be found, opened or trained."""


class ArgumentError(SegcrfError, ValueError):
    """An argument has a value that makes no sense. The command exits with 2."""


class SegcrfWarning(UserWarning):
    """The result stands, but a part of the input was left out or not trusted."""
