"""Write start, end and Harte label, as mir_eval loads them."""

from segcrf._formats.write import Options
from segcrf._formats.writing.fields import decimal
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    # Segments would bring their numerals, which take longer to find than this takes to write.
    unit, used = options.time.removesuffix("s"), set(analysis._rows["chord"].tolist())
    labels = {index: analysis._chords[index].harte for index in used}
    rows = analysis._rows[[f"start_{unit}", f"end_{unit}", "chord"]].tolist()
    lines = (f"{decimal(start)}\t{decimal(end)}\t{labels[chord]}\n" for start, end, chord in rows)
    return "".join(lines).encode()
