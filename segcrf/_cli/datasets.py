"""``segcrf datasets``: list the annotated corpora, and fetch them into the cache."""

import argparse
import sys
import textwrap

from segcrf._learning.corpora.facts import BASIC, DCML, DCML_TABLES, Corpus, corpus_named
from segcrf._learning.corpora.locate import CACHE_VARIABLE, cached_root, corpus_root
from segcrf._support.errors import ReadError

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help=f"any of {', '.join(BASIC)} (default: all of those); {DCML} for DCML's corpora, "
        f"or {DCML}/NAME for one of them",
    )
    parser.add_argument(
        "--fetch",
        action="store_true",
        help="download those that are not in the cache yet, and print each one's folder; "
        f"${CACHE_VARIABLE} moves the cache",
    )


def run(arguments: argparse.Namespace) -> int:
    groups = (DCML_TABLES if name == DCML else [name] for name in arguments.names or BASIC)
    corpora = [corpus_named(name) for name in dict.fromkeys(n for group in groups for n in group)]
    if not arguments.fetch:
        family = [] if arguments.names else [_dcml_description()]
        print("\n\n".join([*map(_description, corpora), *family]))
        return 0
    status = 0
    for corpus in corpora:
        try:
            print(corpus_root(corpus.name, None), flush=True)
        except ReadError as error:
            print(f"segcrf: {error}", file=sys.stderr)
            status = 1
    return status


def _description(corpus: Corpus) -> str:
    root = cached_root(corpus.name)
    lines = _prose(corpus.content, corpus)
    sources = {"source": corpus.source, "scores": corpus.scores}
    lines += [f"  {field:9}{s.url} at {s.commit[:7]}" for field, s in sources.items() if s]
    folder = root if root.is_dir() else f"not fetched; run segcrf datasets --fetch {corpus.name}"
    return "\n".join([corpus.name, *lines, f"  folder   {folder}"])


def _dcml_description() -> str:
    content = f"{len(DCML_TABLES)} classical corpora; segcrf datasets {DCML} lists them"
    return "\n".join([DCML, *_prose(content, corpus_named(DCML_TABLES[0]))])


def _prose(content: str, corpus: Corpus) -> list[str]:
    prose = {
        "content": content,
        "credit": corpus.credit,
        "licence": corpus.licence,
        "also": corpus.supplement,
    }
    return [
        textwrap.fill(
            text,
            _WIDTH,
            initial_indent=f"  {field:9}",
            subsequent_indent=" " * 11,
            break_on_hyphens=False,
        )
        for field, text in prose.items()
        if text
    ]
