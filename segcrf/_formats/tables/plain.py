"""Write a table for people to read, under a line that names the piece."""

from segcrf._formats.write import Options
from segcrf._formats.writing.fields import printable
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    return f"# {printable(analysis.piece.name)}\n{analysis}\n".encode()
