"""A model as users hold it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from segcrf._engine.keys.find_keys import find_keys
from segcrf._engine.keys.finder import KeyFinder
from segcrf._engine.keys.given import GivenKeys, checked_keys
from segcrf._engine.models.file import pack
from segcrf._engine.models.find_chords import find_chords
from segcrf._engine.models.key_finders import default_finder, with_finder
from segcrf._engine.models.recognizer import Recognizer
from segcrf._music.analysis import Analysis
from segcrf._music.annotated import Annotation
from segcrf._music.piece import Piece
from segcrf._support.defaults import Detail
from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath, write_atomically


class Origin(NamedTuple):
    """The call that made an analysis, kept so that it can be explained."""

    model: "Model"
    fixed: tuple[Annotation, ...]
    qualities: str | tuple[str, ...] | None
    detail: Detail = "full"

    @property
    def model_name(self) -> str:
        return self.model.name


class Model:
    """Finds chords and keys. `segcrf.load_model` and `segcrf.train` make one.

    Threads may share it.
    """

    def __init__(self, recognizer: Recognizer, key_finder: KeyFinder | None = None) -> None:
        self._recognizer = recognizer
        self._key_finder = key_finder

    @property
    def name(self) -> str:
        """What analyses call the model."""
        return self._recognizer.spec.name

    @property
    def qualities(self) -> tuple[str, ...]:
        """The names of the qualities that the model chooses among, each on 12 roots."""
        return tuple(quality.name for quality in self._recognizer.spec.vocabulary.qualities)

    @property
    def card(self) -> Mapping[str, Any]:
        """How the model was made: its training data and settings, as in its file."""
        return self._recognizer.spec.card

    def weights(self) -> dict[str, float]:
        """Return the feature weights that are not zero, by their readable names."""
        return self._recognizer.named_weights()

    def predict(
        self,
        piece: Piece,
        *,
        fixed: Iterable[Annotation] = (),
        qualities: str | Iterable[str] | None = None,
        detail: Detail = "full",
        key: GivenKeys = None,
    ) -> Analysis:
        """Return the chords and keys of a piece.

        Parameters
        ----------
        piece : Piece
            From `segcrf.read`.
        fixed : iterable of Annotation
            Chords that are known. The rest is decoded around them.
        qualities : str or iterable of str, optional
            Choose only among these, such as ``"maj,min"`` or ``"triads"``, and add no extensions.
        detail : {"full", "sevenths", "triads"}
            How much the chords say. Chords that a lower detail does not tell apart become one, and
            their probabilities add up.
        key : Key or str or iterable, optional
            The key of the whole piece, such as ``"Eb:major"``. Or the keys that are known, each a
            `KeySpan` or ``(start_quarter, end_quarter, key)``; the rest is decoded around them.
        """
        if not isinstance(piece, Piece):
            raise ArgumentError(f"piece is a {type(piece).__name__}; make a Piece with segcrf.read")
        fixed, given = tuple(fixed), checked_keys(key)
        if qualities is not None and not isinstance(qualities, str):
            qualities = tuple(qualities)
        rows, chords, evidence = find_chords(self._recognizer, piece, fixed, qualities, detail)
        rows, chords, keys = find_keys(
            key_finder_of(self), piece, rows, chords, given=given, fixed=fixed, evidence=evidence
        )
        return Analysis(piece, rows, chords, Origin(self, fixed, qualities, detail), keys)

    def save(self, path: StrPath) -> None:
        """Write the model to a file, by convention ``.npz``, that `segcrf.load_model` opens."""
        write_atomically(path, pack(with_finder(self._recognizer.contents(), self._key_finder)))

    def __repr__(self) -> str:
        kind, vocabulary = self._recognizer.kind, self._recognizer.spec.vocabulary
        return f"<Model {self.name!r}: {kind}, {vocabulary.n_labels} labels>"


def recognizer_of(model: Model) -> Recognizer:
    """Return the inside of a model."""
    return model._recognizer


def key_finder_of(model: Model) -> KeyFinder:
    """Return the model's own key finder, or else the bundled one."""
    return own_key_finder(model) or default_finder()


def own_key_finder(model: Model) -> KeyFinder | None:
    """Return the key finder that the model's file holds, if it holds one."""
    return model._key_finder


def with_key_finder(model: Model, finder: KeyFinder | None) -> Model:
    """Return a model with the same chords and this key finder, which its file will hold.

    With None, it uses whichever finder segcrf bundles.
    """
    return Model(model._recognizer, finder)
