"""Lay out segments, or any rows of text, as a table for a terminal or a notebook."""

import html
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from segcrf._support.plurals import counted

if TYPE_CHECKING:
    from segcrf._music.analysis import Segment

LIKELIER_RUNNER_UP = "the runner-up is likelier alone, but not with the chords around it"

_Rows = Sequence[Sequence[str]]
_HEADINGS = (
    *("measure", "beat", "quarters", "seconds"),
    *("chord", "confidence", "runner-up", "key", "numeral", ""),
)
_WORD_COLUMNS = (4, 6, 7, 8, 9)
_NOTEBOOK_ROWS = 60


def segments_as_text(segments: Sequence["Segment"]) -> str:
    """Return a table with a line for each segment."""
    return text_table([_HEADINGS, *map(_cells, segments)], _WORD_COLUMNS)


def segments_as_html(segments: Sequence["Segment"], title: str) -> str:
    """Return a table of the segments, or of the first and last if there are many."""
    if len(segments) <= _NOTEBOOK_ROWS:
        rows = [*map(_cells, segments)]
    else:
        half, gap = _NOTEBOOK_ROWS // 2, ["…" if heading else "" for heading in _HEADINGS]
        rows = [*map(_cells, segments[:half]), gap, *map(_cells, segments[-half:])]
    width = len(_HEADINGS) - (not any(row[-1] for row in rows))
    caption = f"{title}: {counted(len(segments), 'segment')}"
    return html_table(caption, [row[:width] for row in (_HEADINGS, *rows)], _WORD_COLUMNS)


def text_table(rows: _Rows, left: Collection[int]) -> str:
    """Align the columns, those in `left` to the left and the others to the right.

    >>> print(text_table([["bar", "chord"], ["1", "C"]], left={1}))
    bar  chord
      1  C
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(f"{{:{'<' if n in left else '>'}{w}}}" for n, w in enumerate(widths))
    return "\n".join(layout.format(*row).rstrip() for row in rows)


def html_table(caption: str, rows: _Rows, left: Collection[int]) -> str:
    """Return a table whose first row is its head."""

    def line(tag: str, row: Sequence[str]) -> str:
        cells = (
            f'<{tag} style="text-align:{"left" if n in left else "right"}">'
            f"{html.escape(cell)}</{tag}>"
            for n, cell in enumerate(row)
        )
        return f"<tr>{''.join(cells)}</tr>"

    body = "".join(line("td", row) for row in rows[1:])
    return (
        f"<table><caption>{html.escape(caption)}</caption>"
        f"<thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table>"
    )


def _cells(segment: "Segment") -> Sequence[str]:
    """Return what stands under each of the headings."""
    runners_up = segment.alternatives[:1]
    is_outdone = any(probability > segment.confidence for _, probability in runners_up)
    return (
        str(segment.measure),
        f"{segment.beat:.2f}".rstrip("0").rstrip("."),
        f"{segment.start_quarter:.2f}-{segment.end_quarter:.2f}",
        f"{segment.start_second:.2f}-{segment.end_second:.2f}",
        segment.chord.symbol,
        f"{segment.confidence:.0%}",
        "".join(f"{chord} {probability:.0%}" for chord, probability in runners_up),
        str(segment.key or ""),
        segment.numeral,
        f"({LIKELIER_RUNNER_UP})" if is_outdone else "",
    )
