"""Write start, end and Harte label, as mir_eval loads them."""

from segcrf._formats.write import Options
from segcrf._formats.writing.fields import decimal
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    unit = options.time.removesuffix("s")
    rows = analysis.to_array()[[f"start_{unit}", f"end_{unit}", "harte"]].tolist()
    lines = (f"{decimal(start)}\t{decimal(end)}\t{label}\n" for start, end, label in rows)
    return "".join(lines).encode()
