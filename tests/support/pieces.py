"""Compare pieces."""

import dataclasses

import numpy as np

ORIGIN = ("name", "path", "content")


def music_of(piece):
    """Return every field of a piece but where it came from, in a form that can be compared."""
    fields = {field.name: getattr(piece, field.name) for field in dataclasses.fields(piece)}
    return {
        name: value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in fields.items()
        if name not in ORIGIN
    }
