"""Print the measurements of docs/speed.md. Run it on a machine that is otherwise idle."""

import argparse
import os
import sys
import warnings
from pathlib import Path

_DEFAULT = ("lattice", "decoding", "reading", "start", "collection")


def main() -> int:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    # NumPy reads those settings on import.
    import segcrf

    from . import engine, learning, pruned, reading
    from .options import Options, UnmetNeedError

    listed = (
        *(engine.lattice, engine.decoding, reading.reading, reading.start, reading.collection),
        *(pruned.pruning, engine.scaling, engine.peers, learning.training, learning.folds),
    )
    sections = {section.__name__: section for section in listed}
    parser = _parser({name: section.__doc__ or "" for name, section in sections.items()})
    arguments = vars(parser.parse_args())
    names = arguments.pop("sections") or _DEFAULT
    if unknown := set(names) - set(sections):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    warnings.simplefilter("ignore", segcrf.SegcrfWarning)
    status = 0
    for name in names:
        print(f"{name}: {sections[name].__doc__}", flush=True)
        try:
            for line in sections[name](Options(**arguments)):
                print(f"  {line}", flush=True)
        except (UnmetNeedError, segcrf.SegcrfError, OSError) as error:
            print(f"  not measured: {error}", flush=True)
            status = 1
    return status


def _parser(sections: dict[str, str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.compare",
        description=__doc__,
        epilog="sections:\n" + "\n".join(f"  {name:11} {doc}" for name, doc in sections.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", help=f"default: {' '.join(_DEFAULT)}")
    add("--corpora", type=Path, help="the folder of the corpora (default: segcrf's cache)")
    add("--baseline", type=Path, help="a built checkout of another version, to compare reading")
    add("--model", default="general", help="a name or a file (default: %(default)s)")
    add("--limit", type=_positive, default=20, help="files of each corpus (default: %(default)s)")
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


if __name__ == "__main__":
    sys.exit(main())
