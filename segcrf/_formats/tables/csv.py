"""Write the fields of `Analysis.to_array` as CSV, each row with the name of its file."""

import csv
import io

from segcrf._formats.write import Options
from segcrf._formats.writing.fields import decimal, printable
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    array, name = analysis.to_array(), _as_text(printable(analysis.piece.name))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["file", *(array.dtype.names or ())])
    writer.writerows(
        [name, *(decimal(cell) if isinstance(cell, float) else cell for cell in row)]
        for row in array.tolist()
    )
    return text.getvalue().encode()


def _as_text(name: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
