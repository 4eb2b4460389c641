"""Lay out rows of text as a table, for a terminal or a notebook."""

import html
from collections.abc import Collection, Sequence

_Rows = Sequence[Sequence[str]]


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
