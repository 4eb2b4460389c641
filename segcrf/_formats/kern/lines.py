"""Edit the lines of a Humdrum file, keeping its encoding and line ends."""

import re
from collections import defaultdict

from segcrf._formats.kern.walk import Record, walk_kern
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.writing.original import verbatim

_LINE_END = re.compile(r"(\r\r\n|\r\n?|\n)")
_TABS = re.compile(r"\t[\t ]*")
_LEAD = " \t\ufeff\xef\xbb\xbf"  # blanks, and a byte-order mark as `verbatim` gives it
_PADDING = " \t\0\x1a"


class Lines:
    """A file's timed `records`, and the text of each."""

    def __init__(self, data: bytes, name: str) -> None:
        self.records = list(walk_kern(decode_text(data, name), name))
        text, self._encoding = verbatim(data)
        pieces = _LINE_END.split(text)
        self._lines, self._ends = pieces[::2], [*pieces[1::2], ""]
        self._before: defaultdict[int, str] = defaultdict(str)

    def add_field(self, record: Record, token: str) -> None:
        """Put `token` at the right of a line."""
        line = self._lines[record.line_number - 1]
        content = line.rstrip(_PADDING)
        self._lines[record.line_number - 1] = f"{content}\t{token}{line[len(content) :]}"

    def keep_fields(self, record: Record, kept: list[bool]) -> None:
        """Leave only the tokens of a line for which `kept` is true."""
        line = self._lines[record.line_number - 1]
        content = line.rstrip(_PADDING)
        tokens = _TABS.split(content.lstrip(_LEAD))
        lead = content[: len(content) - len(content.lstrip(_LEAD))]
        remaining = (token for token, keeps in zip(tokens, kept, strict=False) if keeps)
        self._lines[record.line_number - 1] = lead + "\t".join(remaining) + line[len(content) :]

    def insert_before(self, record: Record, lines: list[str]) -> None:
        """Put new lines before a line that is not the first."""
        end = self._ends[record.line_number - 2]
        self._before[record.line_number - 1] += "".join(line + end for line in lines)

    def remove(self, record: Record) -> None:
        """Take out a line."""
        self._lines[record.line_number - 1] = self._ends[record.line_number - 1] = ""

    def result(self) -> bytes:
        """Return the edited file."""
        pairs = enumerate(zip(self._lines, self._ends, strict=True))
        text = "".join(self._before.get(index, "") + line + end for index, (line, end) in pairs)
        return text.encode(self._encoding)
