"""Import partitura when it is first needed, quietly and without its download.

Python's warning filters and standard output belong to the whole process, so silencing partitura
around each call would not be safe from several threads. The readers of MusicXML, kern and MIDI
instead hand it only input that it has nothing to say about.
"""

import contextlib
import functools
import importlib
import io
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any

_SILENCING = threading.RLock()


@functools.cache
def partitura() -> Any:
    """Return the package.

    If it can import pyfluidsynth, it fetches a sound font by FTP while it is being imported.
    """
    with silenced(), _hidden("fluidsynth"):
        return importlib.import_module("partitura")


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Drop warnings and what is printed, for one thread's work at a time."""
    with _SILENCING, warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        yield


@contextlib.contextmanager
def _hidden(module: str) -> Iterator[None]:
    """Make importing `module` fail for a while."""
    modules: dict[str, Any] = sys.modules
    before = {module: modules[module]} if module in modules else {}
    modules[module] = None
    try:
        yield
    finally:
        del modules[module]
        modules.update(before)
