"""Add and remove elements in the text of a document, so that every other byte stays.

Saving a tree would change the declaration, line ends, quotes, character references and empty tags.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from segcrf._formats.musicxml.tree import Element
from segcrf._formats.writing.original import verbatim

# What only looks like tags comes first. The document is known to be well-formed.
_MARKUP = re.compile(
    r"""<!--.*?--> | <!\[CDATA\[.*?\]\]> | <\?.*?\?>
    | <!(?:[^>"'\[] | "[^"]*" | '[^']*')*[>\[]
    | (?P<tag><[^>"']*(?:(?:"[^"]*" | '[^']*')[^>"']*)*>)""",
    re.DOTALL | re.VERBOSE,
)
_BLANKS = " \t\r\n"


class _Span(NamedTuple):
    start: int
    content_end: int  # where the end tag starts, or the "/>" of an empty element
    end: int


class Splicer:
    """Edits the `data` from which the tree of `root` was parsed."""

    def __init__(self, data: bytes, root: Element) -> None:
        self._text, self._encoding = verbatim(data)
        self._spans = _spans(self._text, root.iter("*"))
        self._edits: list[tuple[int, int, str]] = []

    def insert_before(self, element: Element, xml: str) -> None:
        """Put `xml` before `element`, on a line of its own if the element has one."""
        start = self._spans[element].start
        self._edits.append((start, start, xml + self._text[self._line_end(start) : start]))

    def append(self, parent: Element, xml: str) -> None:
        """Put `xml` at the end of `parent`. An empty element must get all of it at once."""
        _, place, end = self._spans[parent]
        if self._text[place:end] == "/>":
            self._edits.append((place, end, f">{xml}</{parent.tag}>"))
        else:
            self._edits.append((place, place, xml))

    def remove(self, element: Element) -> None:
        """Take out `element`, and its line if it has one of its own."""
        start, _, end = self._spans[element]
        self._edits.append((self._line_end(start), end, ""))

    def result(self) -> bytes:
        """Return the edited document. Insertions at one place keep their order."""
        pieces, done = [], 0
        for start, end, text in sorted(self._edits, key=lambda edit: edit[:2]):
            pieces += [self._text[done:start], text]
            done = end
        return "".join([*pieces, self._text[done:]]).encode(self._encoding)

    def _line_end(self, position: int) -> int:
        """Return where the line before ends, if only blanks lie between; else `position`."""
        start = position
        while self._text[start - 1] in _BLANKS:
            start -= 1
        line_end = re.search(r"(\r*\n|\r)[ \t]*\Z", self._text[start:position][-200:])
        return position - len(line_end[0]) if line_end else position


def _spans(text: str, elements: Iterable[Element]) -> dict[Element, _Span]:
    """Find each element in the text, where the start tags come in the order of the tree."""
    following = iter(elements)
    opened: list[tuple[Element, int]] = []
    spans = {}
    for match in _MARKUP.finditer(text):
        tag = match["tag"]
        if tag is None:
            continue
        if tag.startswith("</"):
            element, start = opened.pop()
            spans[element] = _Span(start, *match.span())
        elif tag.endswith("/>"):
            spans[next(following)] = _Span(match.start(), match.end() - 2, match.end())
        else:
            opened.append((next(following), match.start()))
    return spans
