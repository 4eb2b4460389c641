"""Read the name of a key, however people write it."""

import re

from segcrf._music.key import Key
from segcrf._support.errors import ArgumentError

_SIGNS = str.maketrans({"♭": "b", "♯": "#", "_": " "})
_NAME = re.compile(
    r"(?P<letter>[A-Ga-g])(?P<signs>#{1,2}|b{1,2}|-{1,2}(?!(?i:flat|sharp))|[ -]?(?i:flat|sharp))?"
    r" ?:? ?(?:(?P<major>(?i:maj(?:or)?)|M)|(?P<minor>(?i:min(?:or)?)|m))?"
)


def parse_key(text: str) -> Key:
    """Return the key that `text` names. Without a mode, a small letter means minor.

    >>> [str(parse_key(name)) for name in ("Eb:major", "F# minor", "Bbm", "c", "E-flat")]
    ['Eb:major', 'F#:minor', 'Bb:minor', 'C:minor', 'Eb:major']
    """
    match = _NAME.fullmatch(" ".join(text.translate(_SIGNS).split()))
    if match is None:
        raise ArgumentError(f"{text!r:.40} is not a key such as Eb:major or F#:minor")
    signs = (match["signs"] or "").lower()
    signs = {"flat": "b", "sharp": "#"}.get(signs.lstrip(" -"), signs.replace("-", "b"))
    is_minor = match["minor"] or (match["letter"].islower() and not match["major"])
    return Key(match["letter"].upper() + signs, "minor" if is_minor else "major")
