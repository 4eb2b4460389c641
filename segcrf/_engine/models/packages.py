"""Models that come in distributions of their own.

Such a distribution declares an entry point in the group ``segcrf.models``. Its name is the model's,
and its object is the path of a model file, or a function without arguments that returns the path.
"""

import os
from pathlib import Path

from segcrf._support.errors import ModelError

GROUP = "segcrf.models"
# How to get the project's own models that are not bundled.
NOT_BUNDLED = {
    "dcml": "it is for non-commercial use (CC BY-NC-SA 4.0), and so comes separately: "
    "run `pip install ./models/dcml` in segcrf's repository",
}


def installed_names() -> list[str]:
    """Return the names of the models that other distributions offer. None of them is imported."""
    from importlib.metadata import entry_points

    return sorted(entry_points(group=GROUP).names)


def installed_file(name: str) -> Path:
    """Return the file of one of the `installed_names`."""
    from importlib.metadata import entry_points

    entry = entry_points(group=GROUP)[name]
    try:
        found = entry.load()
        path = Path(found() if callable(found) else found)
    except Exception as error:  # another's code may fail in any way
        raise ModelError(f"{name}: its package is broken at {entry.value} ({error})") from error
    if not os.path.exists(path):
        raise ModelError(f"{name}: its package lacks the file {path}; install it again")
    return path
