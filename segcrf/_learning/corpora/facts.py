"""Who made each corpus, on what terms, and where it lives. Model cards draw on this too."""

from typing import NamedTuple

from segcrf._support.errors import ArgumentError


class Repository(NamedTuple):
    """A repository on GitHub, at one commit."""

    name: str
    commit: str

    @property
    def url(self) -> str:
        return f"https://github.com/{self.name}"


class Corpus(NamedTuple):
    """The facts of one corpus."""

    name: str
    content: str
    credit: str
    licence: str
    repository: str  # on GitHub
    commit: str
    trains_bundled: tuple[str, ...] | None  # the shipped models that it may train; None for any
    supplement: str = ""  # what comes with it from other makers, on other terms
    scores: Repository | None = None  # where its notes are, if not with its labels
    parent: str = ""  # the subfolder that holds it in a folder of corpora

    @property
    def source(self) -> Repository:
        return Repository(self.repository, self.commit)

    @property
    def url(self) -> str:
        return self.source.url

    def may_train(self, bundled_model: str) -> bool:
        """Return whether the bundled model of that name may learn from its training pieces."""
        return self.trains_bundled is None or bundled_model in self.trains_bundled


DCML = "dcml"
_ROME = Repository("MarkGotham/When-in-Rome", "59dd9c88338dc086ff076c61c800d69f8d56c044")
_DCML_COMMITS = {
    "ABC": "b6b7d38500bacb30c81db7e09d8790df1a2edd46",
    "bach_en_fr_suites": "9cd6d362ed8246ed8edfc425944862ed88ddf1a5",
    "bach_solo": "dce67f753ced46b43dbfb16779fe3a19233893da",
    "beethoven_piano_sonatas": "ea7181bff88abc8713257234f7ec4033178c57a9",
    "c_schumann_lieder": "9ed9255559c670a79a76bc1b21a911b16efe492d",
    "chopin_mazurkas": "5931135e614985023b96de2a291c74b7ef90b287",
    "corelli": "57d37305a31d3ff7e4be298edb1f6d0eb010447d",
    "couperin_clavecin": "3bd00fc56d3473b26f1bea5fe50d1a1f2458c462",
    "couperin_concerts": "49efcdd24c39d48bf009d60f8aa3bbc1a1d9713a",
    "cpe_bach_keyboard": "4b3511eab12b5fbfc7aa5c75819ee02225430da8",
    "debussy_suite_bergamasque": "322ece590e536924308a551a69d9c1520248d3d5",
    "frescobaldi_fiori_musicali": "70dc211cc69284d4d1ee2bfa9363cc8a21c10277",
    "grieg_lyric_pieces": "91a304563521f3f273b8c0aadec1ce2ede2d1384",
    "handel_keyboard": "d3b42765e0d2457b6abb1bdb3e8dd622db61b084",
    "jc_bach_sonatas": "ac9fd07905eb62c3d8cfbd96811491170a216232",
    "kleine_geistliche_konzerte": "b3cc43d4ffc9a141b85400ab460aaeb95c29ea4a",
    "kozeluh_sonatas": "aa026890117a8fd586a61439494937106373d554",
    "liszt_pelerinage": "f1cfd308adba5763aad3a18885eac48d42449fc4",
    "mahler_kindertotenlieder": "9122b6d313b94185ad6a42710ad09b7c59d31af5",
    "medtner_tales": "1d2e58ba8d329463829e45e75900af43be4256bf",
    "mozart_piano_sonatas": "5337257a5318711e6302cfe85c3f1a6ade3c6271",
    "pergolesi_stabat_mater": "b24d5432884d641ba98cf49b107c47d199d38100",
    "pleyel_quartets": "14c6df7ae25f40ffdd9f09f934be46688a4ca439",
    "poulenc_mouvements_perpetuels": "7793981bf4bc9dbcc1d14de4c17abb4cb412ce4b",
    "rachmaninoff_piano": "a73f3246a764215863000357c81309b210a43f15",
    "ravel_piano": "5a97ccee5383a87dc38688733a59dba499ef44d9",
    "schubert_winterreise": "da2e281eec9bbcf8ae1e981f63f913a1a99b5edb",
    "schumann_kinderszenen": "ee929c1556bc937fe1ea7303cac4476e37caa4d1",
    "schumann_liederkreis": "226b788546e0b5c4907b996cb35f94bb4a38e980",
    "wagner_overtures": "fe316b6ce8ba1e5f5ee01a01b323f3d13a876382",
    "wf_bach_sonatas": "379e50dd389dbdbcf77f5eb88ecac7841c7ed0e4",
}


def _from_rome(
    name: str, content: str, credit: str, licence: str, scores: Repository | None = None
) -> Corpus:
    return Corpus(
        name=name,
        content=content,
        credit=f"{credit}; gathered in Gotham et al.'s When in Rome",
        licence=licence,
        repository=_ROME.name,
        commit=_ROME.commit,
        trains_bundled=None,
        scores=scores,
        parent="tables/open",
    )


def _from_dcml(name: str, commit: str) -> Corpus:
    return Corpus(
        name=f"{DCML}/{name}",
        content=f"the DCML corpus {name}",
        credit="labelled by the Digital and Cognitive Musicology Lab (EPFL) and the analysts in "
        "its metadata; Hentschel, Rammos, Neuwirth and Rohrmeier (2025)",
        licence="CC BY-NC-SA 4.0",
        repository=f"DCMLab/{name}",
        commit=commit,
        trains_bundled=(DCML,),
        parent="tables",
    )


_OPEN_TABLES = (
    _from_rome(
        "chorales-bcmh",
        "78 Bach chorales (Bach Chorales Melody-Harmony Corpus)",
        "labelled by Sears, Verbeten and Percival; transcribed by MuseScore user x_x0_0",
        "labels CC BY 4.0, converted under CC BY-SA 4.0; the transcriptions state none",
        Repository("MarkGotham/Chorale-Corpus", "50fd22c7c69f6b70c5baa609758b640ad95982e1"),
    ),
    _from_rome(
        "haydn-op20",
        "the 24 movements of Haydn's string quartets op. 20",
        "labelled by Néstor Nápoles López and Rafael Caro; scores by OpenScore",
        "labels Apache 2.0, converted under CC BY-SA 4.0; scores CC0",
        Repository("OpenScore/StringQuartets", "2c723a5b7b4ea5420826116dfa912956c6a022c2"),
    ),
    _from_rome(
        "rome-misc",
        "11 songs, piano pieces and a symphonic movement",
        "labelled by Mark Gotham and the analysts named in each file",
        "CC BY-SA 4.0, the songs' scores CC0",
    ),
    _from_rome(
        "textbooks",
        "198 examples of modulation from five textbooks",
        "labelled by Nápoles López, Feisthauer, Levé and Fujinaga, after the textbooks' authors",
        "CC BY-SA 4.0",
    ),
)
_DCML_TABLES = tuple(_from_dcml(*pinned) for pinned in _DCML_COMMITS.items())
OPEN_TABLES = tuple(corpus.name for corpus in _OPEN_TABLES)
DCML_TABLES = tuple(corpus.name for corpus in _DCML_TABLES)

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
            commit="c290dda5684c1d63d37867abdf0008cff41b2e5f",
            trains_bundled=(),
        ),
        Corpus(
            name="pop909-cl",
            content="849 piano arrangements of pop songs (POP909-CL)",
            credit="labelled by the musicians of Yao, Chen, Dubnov and Berg-Kirkpatrick, "
            "on Wang et al.'s POP909",
            licence="MIT",
            repository="AndyWeasley2004/POP909-CL-Dataset",
            commit="be9094392903c471a930519e1c0bacf8b6be5d62",
            trains_bundled=None,
        ),
        Corpus(
            name="when-in-rome",
            content="178 songs, preludes and grounds (When in Rome)",
            credit="labelled by Mark Gotham and the analysts named in each file",
            licence="CC BY-SA 4.0, the songs' scores CC0",
            repository=_ROME.name,
            commit=_ROME.commit,
            trains_bundled=None,
            supplement="16 movements by Mozart and Beethoven, for validation only; labelled by "
            "DCML members and contributors; CC BY-NC-SA",
        ),
        *_OPEN_TABLES,
        Corpus(
            name="openewld",
            content="481 lead sheets (OpenEWLD)",
            credit="transcribed by Wikifonia's contributors; gathered by Simonetta, Carnovalini, "
            "Orio and Rodà",
            licence="MIT",
            repository="00sapo/OpenEWLD",
            commit="ec03cbd809ca5296ee708591b970d0423dcbe31c",
            trains_bundled=None,
        ),
        *_DCML_TABLES,
    )
}
BASIC = tuple(name for name in CORPORA if name not in DCML_TABLES)


def corpus_named(name: str) -> Corpus:
    """Return the facts of a corpus."""
    if name not in CORPORA:
        names = DCML_TABLES if name.startswith(f"{DCML}/") else (*BASIC, DCML)
        raise ArgumentError(f"corpus {name!r} is not one of {', '.join(names)}")
    return CORPORA[name]
