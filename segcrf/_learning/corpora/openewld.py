"""OpenEWLD: lead sheets, each a melody with its chords in full."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from segcrf._formats.label_files import read_labels
from segcrf._formats.read import read
from segcrf._learning.corpora.selection import check_choice, find_files, load_chosen
from segcrf._music.annotated import AnnotatedPiece

# The charts that the band of mma-songs plays. No bundled model may be trained on them.
TEST_SONGS = tuple(
    """
    a-broken-doll a-fine-romance a-foggy-day a-hundred-years-from-today a-ship-without-a-sail
    after-my-laughter-came-tears after-you-ve-gone ah-sweet-mystery-of-life ain-t-we-got-fun
    alabama-jubilee all-alone-monday aloha-oe alouette amapola american-patrol
    an-apple-for-the-teacher angels-from-the-realms-of-glory angels-we-have-heard-on-high
    annie-laurie at-sundown auld-lang-syne avalon ave-maria banks-of-the-ohio
    battle-hymn-of-the-republic because bill blue-hawaii blue-moon blue-room blueberry-hill
    breezin-along-with-the-breeze but-not-for-me by-the-light-of-the-silvery-moon
    can-t-help-lovin-dat-man careless-love carioca carolina-in-the-morning chinatown-my-chinatown
    chloe ciribiribin colonel-bogey-march cuddle-up-a-little-closer-lovey-mine
    daddy-wouldn-t-buy-me-a-bow-wow dancing-on-the-ceiling danny-boy dardanella dearly-beloved
    dinah do-it-again dream-a-little-dream-of-me drifting-and-dreaming el-c-ndor-pasa
    embraceable-you
    """.split()  # noqa: SIM905
)


def load(
    root: Path,
    split: Literal["train", "test", "all"] = "train",
    *,
    names: Iterable[str] | None = None,
    limit: int | None = None,
    progress: bool = False,
) -> list[AnnotatedPiece]:
    """Return the songs of a `split`, in order of name.

    They have key signatures but no keys, since nearly every file says "major" whatever its mode.
    """
    check_choice("split", split, ("train", "test", "all"))
    files = {
        name: path
        for name, path in find_files(root, "*.musicxml", "openewld").items()
        if split in ("all", "test" if name in TEST_SONGS else "train")
    }
    return load_chosen(
        files, _load_one, title="openewld", names=names, limit=limit, progress=progress
    )


def _load_one(path: Path) -> AnnotatedPiece:
    piece = read(path, parser="direct")
    return AnnotatedPiece(piece, read_labels(path.with_suffix(".lab"), piece, time="quarters"))
