"""Decode text, however it was saved."""

import codecs
import re

from segcrf._support.errors import ReadError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZERO_PATTERNS = {
    "x0x0": "utf-16-le",
    "0x0x": "utf-16-be",
    "x000": "utf-32-le",
    "000x": "utf-32-be",
}
_LINE_END = re.compile(r"\r\r\n|\r\n?")  # the first is what converting twice leaves


def decode_text(data: bytes, name: str) -> str:
    r"""Return the text in `data`, without a byte-order mark and with ``\n`` ending its lines.

    >>> decode_text("Dvořák\r\n".encode("utf-16"), "title.txt")
    'Dvořák\n'
    """
    encoding = text_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        raise ReadError(f"{name}: is cut short or damaged: it is not valid {encoding}") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise ReadError(f"{name}: holds binary data, not text")
    return _LINE_END.sub("\n", text) if "\r" in text else text


def text_encoding(data: bytes) -> str:
    """Return the name of the codec that `data` was most likely written with."""
    return wide_encoding(data) or narrow_encoding(data)


def wide_encoding(data: bytes) -> str | None:
    """Return the codec of UTF-16 or UTF-32 text, told by its mark or its zero bytes, else None."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return _ZERO_PATTERNS.get("".join("x" if byte else "0" for byte in data[:4]))


def narrow_encoding(data: bytes) -> str:
    """Return the first of UTF-8, Windows-1252 and Latin-1 that can decode `data`."""
    for encoding in ("utf-8", "cp1252"):
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return "latin-1"


def one_line(text: str | None) -> str:
    """Return a name or title with its white space and control characters as single blanks."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text or "").split())


def quoted(text: str | None) -> str:
    """Return a piece of the input in a form fit for a one-line message."""
    text = text or ""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")
