"""Who made each corpus, on what terms, and where it lives. Model cards draw on this too."""

from typing import NamedTuple

from segcrf._support.errors import ArgumentError


class Corpus(NamedTuple):
    """The facts of one corpus."""

    name: str  # also that of its folder
    content: str
    credit: str
    licence: str
    repository: str  # on GitHub
    commit: str
    trains_bundled: tuple[str, ...] | None  # the bundled models that it may train; None for any
    supplement: str = ""  # what comes with it from other makers, on other terms

    @property
    def url(self) -> str:
        return f"https://github.com/{self.repository}"

    def may_train(self, bundled_model: str) -> bool:
        """Return whether the bundled model of that name may learn from its training pieces."""
        return self.trains_bundled is None or bundled_model in self.trains_bundled


CORPORA = {
    corpus.name: corpus
    for corpus in (
        Corpus(
            name="bach",
            content="60 Bach chorales (BaCh)",
            credit="labelled by Radicioni and Esposito's expert; encoded by Masada and Bunescu",
            licence="none stated",
            repository="kristenmasada/chord_recognition_semi_crf",
            commit="ecad6f7aa3b3ee772b8142d44c10c14a3ade79e3",
            trains_bundled=("paper",),
        ),
        Corpus(
            name="tavern",
            content="1,110 phrases of piano variations by Mozart and Beethoven (TAVERN)",
            credit="labelled by Devaney, Arthur, Condit-Schultz, Nisula and their annotators",
            licence="CC BY-SA 4.0",
            repository="jcdevaney/TAVERN",
            commit="7cc65dc5365603a92376af50ac71491bea7a16ae",
            trains_bundled=None,
        ),
        Corpus(
            name="kostka-payne",
            content="46 excerpts from a textbook of tonal harmony",
            credit="labelled by Kostka and Payne; encoded by Bryan Pardo and David Temperley",
            licence="none stated",
            repository="salilgupta1/chordal_analysis",
            commit="c290dda",
            trains_bundled=(),
        ),
        Corpus(
            name="pop909-cl",
            content="849 piano arrangements of pop songs (POP909-CL)",
            credit="labelled by the musicians of Yao, Chen, Dubnov and Berg-Kirkpatrick, "
            "on Wang et al.'s POP909",
            licence="MIT",
            repository="AndyWeasley2004/POP909-CL-Dataset",
            commit="be90943",
            trains_bundled=None,
        ),
        Corpus(
            name="when-in-rome",
            content="178 songs, preludes and grounds (When in Rome)",
            credit="labelled by Mark Gotham and the analysts named in each file",
            licence="CC BY-SA 4.0, the songs' scores CC0",
            repository="MarkGotham/When-in-Rome",
            commit="59dd9c88",
            trains_bundled=None,
            supplement="16 movements by Mozart and Beethoven, for validation only; labelled by "
            "DCML members and contributors; CC BY-NC-SA",
        ),
    )
}


def corpus_named(name: str) -> Corpus:
    """Return the facts of a corpus."""
    if name not in CORPORA:
        raise ArgumentError(f"corpus {name!r} is not one of {', '.join(CORPORA)}")
    return CORPORA[name]
