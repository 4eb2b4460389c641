"""Put names and numbers into text files."""

import re

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
DIGITS = 6


def printable(text: str) -> str:
    r"""Replace what would break a line, steer a terminal or fail to encode, as a file's name may.

    >>> printable("a\nb\udce9") == "a\ufffdb\ufffd"
    True
    """
    return _UNPRINTABLE.sub("\ufffd", text)


def decimal(value: float) -> str:
    """Return a number without an exponent or trailing zeros.

    >>> decimal(10.0), decimal(1 / 3)
    ('10', '0.333333')
    """
    return f"{value:.{DIGITS}f}".rstrip("0").rstrip(".")
