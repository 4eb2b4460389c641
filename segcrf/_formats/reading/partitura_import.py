"""Import partitura when it is first needed, and quietly.

Python's warning filters belong to the whole process, so silencing partitura around each call
would not be safe from several threads. The readers instead hand it only input that it has no
warnings about.
"""

import functools
import importlib
import threading
import warnings
from typing import Any

_IMPORTING = threading.Lock()


@functools.cache
def partitura() -> Any:
    """Return the package."""
    with _IMPORTING, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return importlib.import_module("partitura")
