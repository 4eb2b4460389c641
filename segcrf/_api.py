"""The first calls: from a file to its chords, and from there to a file."""

import os
from collections.abc import Iterable, Sequence
from typing import IO, Any, Literal

from segcrf._engine.keys.given import GivenKeys
from segcrf._engine.models.loading import as_model
from segcrf._engine.models.model import Model
from segcrf._formats import write as formats
from segcrf._formats.midi.answer_track import question_answer_track
from segcrf._formats.read import Source, read
from segcrf._formats.reading.parts import Parts
from segcrf._music.analysis import Analysis
from segcrf._music.annotated import Annotation
from segcrf._music.piece import Piece
from segcrf._support.defaults import DEFAULT_MODEL, Detail, Parser
from segcrf._support.errors import ArgumentError
from segcrf._support.files import StrPath, refuse_overwriting


def analyze(
    source: Source,
    model: Model | StrPath = DEFAULT_MODEL,
    *,
    parts: Parts = None,
    fixed: Iterable[Annotation] = (),
    qualities: str | Iterable[str] | None = None,
    detail: Detail = "full",
    key: GivenKeys = None,
    parser: Parser = "partitura",
) -> Analysis:
    """Find the chords and keys of a piece.

    Parameters
    ----------
    source : path, bytes, open file, another library's object, table of notes or Piece
        Whatever `segcrf.read` takes: a MusicXML, **kern or MIDI file, for instance.
    model : str, path or Model
        A model's name, a model file, or a loaded model.
    parts : iterable of str or int, optional
        The parts or tracks to listen to, by name or by number from 1.
    fixed : iterable of Annotation
        Chords that are known. The rest is decoded around them.
    qualities : str or iterable of str, optional
        Choose only among these, such as ``"maj,min"`` or ``"triads"``.
    detail : {"full", "sevenths", "triads"}
        How much the chords say. Chords that a lower detail does not tell apart become one.
    key : Key or str or iterable, optional
        The key of the whole piece, such as ``"Eb:major"``. Or the keys that are known, such as the
        ``keys`` of an `AnnotatedPiece`; the rest is decoded around them.
    parser : {"partitura", "direct"}
        As for `segcrf.read`.

    Raises
    ------
    SegcrfError
        If the source or the model cannot be used. The message names the file and the cause.
    """
    loaded, piece = as_model(model), hear(source, parts, parser)
    return loaded.predict(piece, fixed=fixed, qualities=qualities, detail=detail, key=key)


def hear(source: Source, parts: Parts, parser: Parser) -> Piece:
    """Read a piece to analyse it, and warn if one of its tracks seems to give the answer away."""
    piece = read(source, parts=parts, parser=parser)
    if parts is None:
        question_answer_track(piece)
    return piece


def write(
    analysis: Analysis,
    path: StrPath | IO[Any],
    *,
    format: str | None = None,
    time: Literal["seconds", "quarters"] = "seconds",
    replace: bool = False,
    reference: Sequence[Annotation] | None = None,
    labels: formats.Labels = "chords",
) -> None:
    """Write an analysis to a file, whole or not at all, and never over the analysed file.

    Labels that lie at `path` beside their score, and that segcrf did not write, are first copied
    to a name ending in ``.bak``, with a warning.

    Parameters
    ----------
    analysis : Analysis
    path : path or open file
    format : str, optional
        ``table``, ``json``, ``csv``, ``lab``, ``jams``, ``romantext``, ``dcml``, ``musicxml``,
        ``mxl``, ``kern``, ``midi`` or ``html``. By default, what the extension of `path` says.
    time : {"seconds", "quarters"}
        The unit of a .lab file.
    replace : bool
        Whether the labels that the score already has give way to those of their kind.
    reference : sequence of Annotation, optional
        Labels for the HTML page to compare with.
    labels : {"chords", "numerals", "both"}
        What a MusicXML or kern score gets: chord symbols, Roman numerals, or both.
    """
    from segcrf._formats.saving import save_output, save_to_open_file

    is_path = isinstance(path, str | os.PathLike)
    if not is_path and not hasattr(path, "write"):
        raise ArgumentError(f"path must be a path or an open file, not {type(path).__name__}")
    name = path if is_path else getattr(path, "name", None)
    name = name if isinstance(name, str | os.PathLike) else "the open file"
    chosen = format or formats.format_for(name)
    if chosen is None:
        raise ArgumentError(f"{name}: its extension names no format; give format=")
    refuse_overwriting(name, filter(None, [analysis.piece.path]))
    content = render(
        analysis, chosen, time=time, replace=replace, reference=reference, labels=labels
    )
    if isinstance(path, str | os.PathLike):
        save_output(path, content)
    else:
        save_to_open_file(path, content, chosen, os.fspath(name))


def render(
    analysis: Analysis,
    format: str,
    *,
    time: Literal["seconds", "quarters"],
    replace: bool,
    reference: Sequence[Annotation] | None,
    labels: formats.Labels = "chords",
) -> bytes:
    """Return what `write` writes. Writers know no models, so the page is handed its reasons."""
    reasons = None
    if format == "html":
        from segcrf._engine.explaining.explainer import reasons_for_page

        reasons = reasons_for_page(analysis)
    options = formats.Options(
        time=time, replace=replace, reference=reference, reasons=reasons, labels=labels
    )
    return formats.render(analysis, format, options)
