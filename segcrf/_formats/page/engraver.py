"""A program that reads MusicXML from stdin and prints Verovio's pages as a JSON list of SVG."""

import json
import sys

_OPTIONS = {
    "adjustPageHeight": True,
    "breaks": "auto",
    "footer": "none",
    "header": "none",
    "inputFrom": "musicxml",
    "pageHeight": 2400,
    "pageWidth": 2300,
    "pageMarginTop": 20,
    "spacingSystem": 16,
    "svgFormatRaw": True,
    "svgViewBox": True,
    "xmlIdSeed": 1,  # the same score gives the same bytes
}


def main() -> None:
    import verovio

    toolkit = verovio.toolkit()
    toolkit.setOptions(_OPTIONS)
    if not toolkit.loadData(sys.stdin.buffer.read().decode()):
        sys.exit(1)
    pages = [toolkit.renderToSVG(number + 1) for number in range(toolkit.getPageCount())]
    print(f"\n{json.dumps(pages)}")


if __name__ == "__main__":
    main()
