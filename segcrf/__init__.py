"""Find the chords in MusicXML, **kern and MIDI.

The names in ``__all__`` and the modules without a leading underscore are the public interface.
Each name is imported when it is first used, so that ``import segcrf`` costs next to nothing.
"""

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from segcrf import features as features
    from segcrf import lattice as lattice
    from segcrf._api import analyze as analyze
    from segcrf._api import write as write
    from segcrf._batch.many import Result as Result
    from segcrf._batch.many import analyze_many as analyze_many
    from segcrf._engine.explaining.explainer import explain as explain
    from segcrf._engine.explaining.explanation import Explanation as Explanation
    from segcrf._engine.explaining.explanation import Reason as Reason
    from segcrf._engine.models.loading import load_model as load_model
    from segcrf._engine.models.model import Model as Model
    from segcrf._formats.annotated import read_annotated as read_annotated
    from segcrf._formats.annotated_folder import read_annotated_folder as read_annotated_folder
    from segcrf._formats.label_files import read_labels as read_labels
    from segcrf._formats.read import read as read
    from segcrf._learning.evaluation.evaluate import cross_validate as cross_validate
    from segcrf._learning.evaluation.evaluate import evaluate as evaluate
    from segcrf._learning.evaluation.evaluation import Evaluation as Evaluation
    from segcrf._learning.training.train import train as train
    from segcrf._music.analysis import Alternative as Alternative
    from segcrf._music.analysis import Analysis as Analysis
    from segcrf._music.analysis import Segment as Segment
    from segcrf._music.annotated import AnnotatedPiece as AnnotatedPiece
    from segcrf._music.annotated import Annotation as Annotation
    from segcrf._music.chords.chord import Chord as Chord
    from segcrf._music.chords.parsing import parse_chord as parse_chord
    from segcrf._music.key import Key as Key
    from segcrf._music.key import KeySpan as KeySpan
    from segcrf._music.piece import Piece as Piece
    from segcrf._music.roles import note_roles as note_roles
    from segcrf._support.errors import ArgumentError as ArgumentError
    from segcrf._support.errors import ModelError as ModelError
    from segcrf._support.errors import ReadError as ReadError
    from segcrf._support.errors import SegcrfError as SegcrfError
    from segcrf._support.errors import SegcrfWarning as SegcrfWarning

__version__ = "0.1.0"

_HOMES = {
    "Alternative": "_music.analysis",
    "Analysis": "_music.analysis",
    "AnnotatedPiece": "_music.annotated",
    "Annotation": "_music.annotated",
    "ArgumentError": "_support.errors",
    "Chord": "_music.chords.chord",
    "Evaluation": "_learning.evaluation.evaluation",
    "Explanation": "_engine.explaining.explanation",
    "Key": "_music.key",
    "KeySpan": "_music.key",
    "Model": "_engine.models.model",
    "ModelError": "_support.errors",
    "Piece": "_music.piece",
    "ReadError": "_support.errors",
    "Reason": "_engine.explaining.explanation",
    "Result": "_batch.many",
    "SegcrfError": "_support.errors",
    "SegcrfWarning": "_support.errors",
    "Segment": "_music.analysis",
    "analyze": "_api",
    "analyze_many": "_batch.many",
    "cross_validate": "_learning.evaluation.evaluate",
    "evaluate": "_learning.evaluation.evaluate",
    "explain": "_engine.explaining.explainer",
    "load_model": "_engine.models.loading",
    "note_roles": "_music.roles",
    "parse_chord": "_music.chords.parsing",
    "read": "_formats.read",
    "read_annotated": "_formats.annotated",
    "read_annotated_folder": "_formats.annotated_folder",
    "read_labels": "_formats.label_files",
    "train": "_learning.training.train",
    "write": "_api",
}
_MODULES = ("features", "lattice")

__all__ = list(_HOMES)


def __getattr__(name: str) -> _typing.Any:
    if name in _MODULES:
        return _importlib.import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
