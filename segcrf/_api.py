"""The first calls: from a file to its chords, and from there to a file."""

from collections.abc import Iterable, Sequence
from typing import Literal

from segcrf._engine.models.loading import as_model
from segcrf._engine.models.model import Model
from segcrf._formats import write as formats
from segcrf._formats.read import Source, read
from segcrf._formats.reading.parts import Parts
from segcrf._music.analysis import Analysis
from segcrf._music.annotated import Annotation
from segcrf._support.defaults import DEFAULT_MODEL
from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath, refuse_overwriting, write_atomically


def analyze(
    source: Source,
    model: Model | StrPath = DEFAULT_MODEL,
    *,
    parts: Parts = None,
    fixed: Iterable[Annotation] = (),
    qualities: str | Iterable[str] | None = None,
) -> Analysis:
    """Find the chords of a piece.

    Parameters
    ----------
    source : path, partitura object, note array or Piece
        Whatever `segcrf.read` takes: a MusicXML, **kern or MIDI file, for instance.
    model : str, path or Model
        A bundled model's name, a model file, or a loaded model.
    parts : iterable of str or int, optional
        The parts or tracks to listen to, by name or by number from 1.
    fixed : iterable of Annotation
        Chords that are known. The rest is decoded around them.
    qualities : str or iterable of str, optional
        Choose only among these, such as ``"maj,min"``.

    Raises
    ------
    SegcrfError
        If the source or the model cannot be used. The message names the file and the cause.
    """
    return as_model(model).predict(read(source, parts=parts), fixed=fixed, qualities=qualities)


def write(
    analysis: Analysis,
    path: StrPath,
    *,
    format: str | None = None,
    time: Literal["seconds", "quarters"] = "seconds",
    replace: bool = False,
    reference: Sequence[Annotation] | None = None,
) -> None:
    """Write an analysis to a file, whole or not at all, and never over the analysed file.

    Parameters
    ----------
    analysis : Analysis
    path : path
    format : str, optional
        ``table``, ``json``, ``csv``, ``lab``, ``jams``, ``musicxml``, ``mxl``, ``kern``, ``midi``
        or ``html``. By default, what the extension of `path` says.
    time : {"seconds", "quarters"}
        The unit of a .lab file.
    replace : bool
        Whether the chord symbols that the score already has give way.
    reference : sequence of Annotation, optional
        Labels for the HTML page to compare with.
    """
    chosen = format or formats.format_for(path)
    if chosen is None:
        raise ArgumentError(f"{path}: its extension names no format; give format=")
    refuse_overwriting(path, filter(None, [analysis.piece.path]))
    write_atomically(
        path, render(analysis, chosen, time=time, replace=replace, reference=reference)
    )


def render(
    analysis: Analysis,
    format: str,
    *,
    time: Literal["seconds", "quarters"],
    replace: bool,
    reference: Sequence[Annotation] | None,
) -> bytes:
    """Return what `write` writes. Writers know no models, so the page is handed its reasons."""
    reasons = None
    if format == "html":
        from segcrf._engine.explaining.explainer import Explainer

        reasons = [str(explanation).partition("\n")[2] for explanation in Explainer(analysis)]
    options = formats.Options(time=time, replace=replace, reference=reference, reasons=reasons)
    return formats.render(analysis, format, options)
