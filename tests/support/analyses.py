"""Make analyses whose chords a test chooses, and read back what the writers make of them."""

import warnings
from pathlib import Path

import segcrf
from segcrf._formats.write import FORMATS, Options, render
from segcrf._music.key import Key, KeySpan

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "evening-song.musicxml"


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def annotations(chords, end_quarter):
    """Return the labels of a dict from start quarters to chord names."""
    ends = [*list(chords)[1:], end_quarter]
    return [
        segcrf.Annotation(start, end, segcrf.parse_chord(name))
        for (start, name), end in zip(chords.items(), ends, strict=True)
    ]


def analysis_with(source, chords, keys=None, **reading):
    """Return an analysis with the `chords`, and any `keys`: dicts from start quarters to names."""
    piece = segcrf.read(source, **reading)
    end = piece.notes["end_tick"].max() / piece.ticks_per_quarter
    analysis = segcrf.analyze(piece, fixed=annotations(chords, end))
    if keys is None:
        return analysis
    starts = [analysis.at(quarter=quarter) for quarter in keys]
    quarters = [*(segment.start_quarter for segment in starts), end]
    seconds = [*(segment.start_second for segment in starts), analysis[-1].end_second]
    spans = [
        KeySpan(*quarters[n : n + 2], *seconds[n : n + 2], Key(*name.split(":")), 1.0)
        for n, name in enumerate(keys.values())
    ]
    return segcrf.Analysis(piece, analysis._rows, analysis._chords, analysis._origin, spans)


def written(analysis, format, folder, stem="out", **options):
    content = render(analysis, format, Options(**options))
    return saved(folder, stem + FORMATS[format].extensions[0], content)


def symbols(labels):
    """Return a dict from start quarters to names, of segments or annotations."""
    return {round(label.start_quarter, 4): label.chord.symbol for label in labels}


def labels_in(path):
    """Return the chords that a written score holds."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* of what sounds belongs to its chords")
        return symbols(segcrf.read_annotated(path).annotations)


def engraved_symbols(path):
    """Return the staff, beat and text of each symbol as Verovio sees it, and check its drawing."""
    import verovio
    from lxml import etree

    toolkit = verovio.toolkit()
    assert toolkit.loadFile(str(path))
    found = list(etree.fromstring(toolkit.getMEI().encode()).iter("{*}harm"))
    pages = "".join(toolkit.renderToSVG(n + 1) for n in range(toolkit.getPageCount()))
    assert pages.count('class="harm"') == len(found)
    return [
        (h.get("staff"), float(h.get("tstamp")), "".join("".join(h.itertext()).split()))
        for h in found
    ]
