"""Tell which pieces are the same music, so that none lies on both sides of a split."""

import re
from pathlib import Path

from segcrf._learning.corpora.selection import name_of, set_of
from segcrf._music.annotated import AnnotatedPiece

# A pattern for "folder/name", and the work that it is. Numbers lose their leading zeros.
_WORKS = tuple(
    (re.compile(pattern), work)
    for pattern, work in (
        (r"(?:schubert_winterreise/n|.*/schubert-winterreise-d-911-)0?(\d+).*", r"winterreise-\1"),
        (r"c_schumann_lieder/op(\d+)no(\d+).*", r"clara-schumann-op\1-\2"),
        (r".*/schumann-6-lieder-op-(13|23)-(\d+).*", r"clara-schumann-op\1-\2"),
        (r".*/(?:mahler-)?kindertotenlieder[-_]0?(\d).*", r"kindertotenlieder-\1"),
        (r"(?:mozart_piano_sonatas/K|.*/mozart-k)(\d+-\d)", r"mozart-k\1"),
        (r"(?:ABC/n\d+op|.*/beethoven-op0*)(\d+)(?:-(?:no)?(\d))?[-_]0?(\d)", r"quartet-\1-\2-\3"),
        (r"(?:beethoven_piano_sonatas|asap-beethoven)/(\d+-\d).*", r"beethoven-sonata-\1"),
        (r"(?:openewld/|mma-songs/\w+--)(.*)", r"song-\1"),
        # Variations share their harmony, and so do the versions of one example.
        (r"handel_keyboard/.*", "handel-hwv430"),
        (r"rachmaninoff_piano/.*", "rachmaninoff-op42"),
        (r"textbooks/(.*\d)[a-z]", r"textbooks/\1"),
    )
)


def work_of(annotated: AnnotatedPiece) -> str:
    """Return a name that all analyses of one movement, song or set of variations share."""
    if set_of(annotated) == "Joined":
        return f"tavern/{Path(annotated.piece.name).parents[1].name}"
    name = f"{set_of(annotated)}/{name_of(annotated)}"
    matches = ((pattern.fullmatch(name), work) for pattern, work in _WORKS)
    return next((match.expand(work) for match, work in matches if match), name)
