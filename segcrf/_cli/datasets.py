"""``segcrf datasets``: list the annotated corpora, and fetch them into the cache."""

import argparse
import sys
import textwrap

from segcrf._learning.corpora.facts import CORPORA, Corpus, corpus_named
from segcrf._learning.corpora.locate import CACHE_VARIABLE, cached_root, corpus_root
from segcrf._support.errors import ReadError

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(CORPORA)} (default: all)"
    )
    parser.add_argument(
        "--fetch",
        action="store_true",
        help="download those that are not in the cache yet, and print each one's folder; "
        f"${CACHE_VARIABLE} moves the cache",
    )


def run(arguments: argparse.Namespace) -> int:
    corpora = [corpus_named(name) for name in dict.fromkeys(arguments.names or CORPORA)]
    if not arguments.fetch:
        print("\n\n".join(map(_description, corpora)))
        return 0
    status = 0
    for corpus in corpora:
        if not cached_root(corpus.name).is_dir():
            also = f" Also {corpus.supplement}." if corpus.supplement else ""
            terms = f"{corpus.credit}. Licence: {corpus.licence}.{also}"
            print(f"{corpus.name}: {terms}", file=sys.stderr)
        try:
            print(corpus_root(corpus.name, None), flush=True)
        except ReadError as error:
            print(f"segcrf: {error}", file=sys.stderr)
            status = 1
    return status


def _description(corpus: Corpus) -> str:
    root = cached_root(corpus.name)
    prose = {"content": corpus.content, "credit": corpus.credit, "licence": corpus.licence}
    if corpus.supplement:
        prose["also"] = corpus.supplement
    lines = [
        textwrap.fill(text, _WIDTH, initial_indent=f"  {field:9}", subsequent_indent=" " * 11)
        for field, text in prose.items()
    ]
    folder = root if root.is_dir() else f"not fetched; run segcrf datasets --fetch {corpus.name}"
    source = f"{corpus.url} at {corpus.commit[:7]}"
    return "\n".join([corpus.name, *lines, f"  source   {source}", f"  folder   {folder}"])
