"""Find a model by name or path, and open it."""

import functools
import os
from pathlib import Path

from segcrf._engine.lattice.simd import apply_simd_setting
from segcrf._engine.models.context import ContextModel
from segcrf._engine.models.file import unpack
from segcrf._engine.models.harman import HarmAn
from segcrf._engine.models.key_finders import FINDER_ALONE, without_finder
from segcrf._engine.models.melisma.root_finder import Melisma
from segcrf._engine.models.model import Model
from segcrf._engine.models.packages import NOT_BUNDLED, installed_file, installed_names
from segcrf._engine.models.perceptron import HMPerceptron
from segcrf._engine.models.recognizer import Recognizer
from segcrf._engine.models.semi_crf import SemiCRF
from segcrf._support.defaults import DEFAULT_MODEL
from segcrf._support.errors import ModelError
from segcrf._support.files import StrPath

BUNDLED = Path(__file__).parents[2] / "_bundled"

_KINDS: dict[str, type[Recognizer]] = {
    kind.kind: kind for kind in (SemiCRF, ContextModel, HMPerceptron, HarmAn, Melisma)
}
_UNTRAINED: dict[str, type[HarmAn | Melisma]] = {HarmAn.kind: HarmAn, Melisma.kind: Melisma}


def bundled_names() -> list[str]:
    """Return the names of the models that come with segcrf."""
    return sorted([*_UNTRAINED, *(path.stem for path in BUNDLED.glob("*.npz"))])


def model_names() -> list[str]:
    """Return the names that `load_model` knows: the bundled ones, and then those of packages."""
    return list(dict.fromkeys([*bundled_names(), *installed_names()]))


def load_model(name_or_path: StrPath = DEFAULT_MODEL) -> Model:
    """Return a bundled model, the one in a file that `Model.save` wrote, or an installed one.

    They are looked for in that order. For a file that has a bundled name, write ``./paper``.

    Raises
    ------
    ModelError
        If there is no such model, or its file is damaged or comes from a newer segcrf.
    """
    if isinstance(name_or_path, str) and name_or_path in bundled_names():
        return _load_bundled(name_or_path)
    is_there = isinstance(name_or_path, str | os.PathLike) and os.path.exists(name_or_path)
    # A folder is no model, and may well be named like one: dcml, for the corpora.
    if isinstance(name_or_path, str) and (not is_there or os.path.isdir(name_or_path)):
        if name_or_path in installed_names():
            return _load_installed(installed_file(name_or_path))
        if name_or_path in NOT_BUNDLED:
            raise ModelError(f"{name_or_path}: is not installed; {NOT_BUNDLED[name_or_path]}")
    if not is_there:
        raise ModelError(
            f"{name_or_path}: no such model file; the named models are {', '.join(model_names())}"
        )
    return _open(Path(name_or_path))


def as_model(model: Model | StrPath) -> Model:
    """Return `model`, loading it first if it is a name or a path."""
    return model if isinstance(model, Model) else load_model(model)


@functools.cache
def _load_bundled(name: str) -> Model:
    return Model(_UNTRAINED[name]()) if name in _UNTRAINED else _open(BUNDLED / f"{name}.npz")


@functools.cache
def _load_installed(path: Path) -> Model:
    return _open(path)


def _open(path: Path) -> Model:
    apply_simd_setting()  # so that a wrong setting is not taken for damage below
    contents = unpack(path, str(path))
    kind = str(contents.description.get("kind"))
    if kind == FINDER_ALONE:
        raise ModelError(f"{path}: holds a key finder alone, and no model of chords")
    if kind not in _KINDS:
        raise ModelError(f"{path}: holds a model of the unknown kind {kind!r}; upgrade segcrf")
    try:
        contents, finder = without_finder(contents)
        return Model(_KINDS[kind].from_contents(contents), finder)
    except KeyError as error:
        raise ModelError(f"{path}: is damaged: it lacks {error}") from None
    except (LookupError, TypeError, ValueError) as error:
        raise ModelError(f"{path}: is damaged: {error}") from None
