"""Read MEI and match files, through partitura's own loaders."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lxml import etree

from segcrf._formats.musicxml.tree import Element, parse_xml
from segcrf._formats.musicxml.values import whole
from segcrf._formats.objects.partitura_scores import read_partitura
from segcrf._formats.reading.decoding import decode_text, one_line
from segcrf._formats.reading.partitura_import import partitura, silenced
from segcrf._formats.reading.parts import Wanted
from segcrf._formats.reading.source import ScoreFile
from segcrf._music.piece import Piece
from segcrf._support.defaults import Parser
from segcrf._support.errors import ReadError

_MAX_CAUSE = 120
_ID = "{http://www.w3.org/XML/1998/namespace}id"
# What partitura refuses to find in a layer.
_WRAPPERS = ("bTrem", "graceGrp", "ligature", "supplied", "unclear")
_TIMELESS = ("annot", "barLine", "cb", "custos", "keySig", "meterSig", "mSpace", "pb", "sb")


def read_mei(file: ScoreFile, wanted: Wanted, parser: Parser) -> Piece:
    """Return the piece in an MEI file. Each staff is a part."""
    _refuse_direct(file, parser)
    # Many files have ids that start with a digit, which XML forbids in an xml:id.
    root = parse_xml(file.data.replace(b" xml:id=", b" id="), file.name)
    _simplify(root)
    score = _loaded(file, etree.tostring(root), _load_mei)
    staves = {staff.get(_ID): staff for staff in root.iter("{*}staffDef")}
    for part in score.parts:
        if (staff := staves.get(part.id)) is not None:
            part.part_name = part.part_name or staff.get("label")
            if semitones := whole(staff.get("trans.semi")):
                steps = whole(staff.get("trans.diat"))
                part.add(partitura().score.Transposition(steps, semitones), 0)
    score.title = one_line(root.findtext("{*}meiHead/{*}fileDesc/{*}titleStmt/{*}title"))
    return read_partitura(score, wanted, file.name)


def read_match(file: ScoreFile, wanted: Wanted, parser: Parser) -> Piece:
    """Return the score in a match file, which aligns it with a performance."""
    _refuse_direct(file, parser)
    lines = filter(None, map(str.strip, decode_text(file.data, file.name).splitlines()))
    data = "\n".join(lines).encode("ascii", "replace")  # partitura reads in the locale's encoding
    score = _loaded(file, data, lambda path: partitura().load_match(path, create_score=True)[2])
    return read_partitura(score, wanted, file.name)


def _simplify(root: Element) -> None:
    """Put MEI into the forms that partitura knows, with an id for every element."""
    for note in root.iterfind(".//{*}graceGrp//*[@dur]"):
        note.set("grace", note.get("grace", "unknown"))
    for tremolo in root.findall(".//{*}fTrem"):  # both sides sound throughout
        tremolo.tag = tremolo.tag.replace("fTrem", "chord")
        for key in ("dur", "dots"):
            if len(tremolo) and (value := tremolo[0].get(key)):
                tremolo.set(key, value)
        etree.strip_tags(tremolo, "{*}chord")
    for layer in root.iter("{*}layer"):
        etree.strip_tags(layer, *(f"{{*}}{tag}" for tag in _WRAPPERS))
        etree.strip_elements(layer, *(f"{{*}}{tag}" for tag in _TIMELESS))
    for number, element in enumerate(root.iter("*")):
        element.set(_ID, element.get(_ID) or element.attrib.pop("id", "") or f"segcrf-{number}")


def _load_mei(path: str) -> Any:
    """Do as `load_mei`, but never through Verovio, which writes straight to the terminal."""

    class MeiParser(partitura().io.importmei.MeiParser):  # type: ignore[misc]
        def _parse_mei(self, path: str, use_verovio: bool) -> Any:
            return super()._parse_mei(path, use_verovio=False)

    mei = MeiParser(path)
    mei.create_parts()
    mei.fill_parts()
    return partitura().score.Score(mei.parts)


def _refuse_direct(file: ScoreFile, parser: Parser) -> None:
    if parser != "partitura":
        raise ReadError(f"{file.name}: only the parser 'partitura' reads .{file.format} files")


def _loaded(file: ScoreFile, data: bytes, load: Callable[[str], Any]) -> Any:
    """Return what a loader, which takes only paths, makes of `data`."""
    with tempfile.TemporaryDirectory() as folder, silenced():
        path = Path(folder, f"score.{file.format}")
        try:
            path.write_bytes(data)
            return load(str(path))
        except MemoryError:
            raise
        except Exception as error:  # partitura has no one family of exceptions
            cause = one_line(re.sub(r"{[^}]*}", "", str(error)))[:_MAX_CAUSE]  # less namespaces
            raise ReadError(
                f"{file.name}: partitura cannot load it ({cause}); convert it to MusicXML"
            ) from error
