"""Have MuseScore export its own files as MusicXML.

partitura's `load_via_musescore` is not used: it exports over any file of the score's name in the
working directory and then deletes that, and it needs a screen.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from segcrf._support.errors import ReadError

_PROGRAMS = (
    *(f"{stem}{version}" for version in ("4", "", "3") for stem in ("mscore", "musescore")),
    "mscore4portable",
    *(f"/Applications/MuseScore {n}.app/Contents/MacOS/mscore" for n in (4, 3)),
    *(rf"C:\Program Files\MuseScore {n}\bin\MuseScore{n}.exe" for n in (4, 3)),
)
_PATIENCE_SECONDS = 300


def exported_musicxml(data: bytes, suffix: str, name: str) -> bytes:
    """Return the MusicXML that the installed MuseScore makes of one of its files."""
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if program is None:
        raise ReadError(
            f"{name}: is in MuseScore's own format, and MuseScore is not on the PATH; "
            "export it as MusicXML"
        )
    without_screen = {"QT_QPA_PLATFORM": "offscreen"} if sys.platform == "linux" else {}
    with tempfile.TemporaryDirectory() as folder:
        own = Path(folder, f"score{suffix}")
        exported = own.with_suffix(".musicxml")
        try:
            own.write_bytes(data)
            subprocess.run(
                [program, "-f", "-o", exported, own],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env={**os.environ, **without_screen},
                timeout=_PATIENCE_SECONDS,
                check=True,
            )
            return exported.read_bytes()
        except (OSError, subprocess.SubprocessError):
            raise ReadError(
                f"{name}: {program} could not convert it; open it there and export it as MusicXML"
            ) from None
