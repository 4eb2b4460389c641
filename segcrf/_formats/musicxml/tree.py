"""Parse MusicXML, plain or compressed, into a tree. No entity is expanded and nothing fetched."""

import codecs
import contextlib
import dataclasses
import io
import re
import zipfile
import zlib

from lxml import etree

from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import narrow_encoding, one_line, quoted, wide_encoding
from segcrf._formats.reading.source import ZIP_MARK, ScoreFile
from segcrf._support.errors import ReadError

Element = etree._Element

_MAX_CAUSE = 120  # characters of a library's message, which may quote the input
CONTAINER = "META-INF/container.xml"
_DECLARATION = re.compile(rb"<\?xml\s[^>]*>")
_DECLARED_ENCODING = re.compile(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


def parse_musicxml(file: ScoreFile) -> Element:
    """Return the root, ``score-partwise`` or ``score-timewise``, with comments and layout kept."""
    root = parse_xml(unpacked(file).data, file.name)
    if root.tag.startswith("{"):
        _strip_namespace(root)
    if root.tag == "opus":
        raise ReadError(f"{file.name}: is a MusicXML opus, a list of scores; give the scores")
    if root.tag not in ("score-partwise", "score-timewise"):
        raise ReadError(f"{file.name}: is XML but not MusicXML: its root is {quoted(root.tag)}")
    return root


def parse_xml(data: bytes, name: str) -> Element:
    data = _as_utf8(data, name)
    limits.check_count(name, data.count(b"<pitch"), limits.MAX_NOTES, "notes")
    limits.check_count(name, data.count(b"<"), limits.MAX_TAGS, "XML tags")
    if b"<!ENTITY" in data:
        # libxml2 would expand entities in attributes whatever it is told.
        raise ReadError(f"{name}: declares XML entities, which are never expanded")
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        huge_tree=False,
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise ReadError(
                f"{name}: its XML is nested deeper than the limit of {limits.MAX_DEPTH}"
            ) from None
        cause = one_line(error.msg)[:_MAX_CAUSE]
        raise ReadError(f"{name}: is cut short or damaged XML: {cause}") from None


def _as_utf8(data: bytes, name: str) -> bytes:
    """Return the text in UTF-8, believing the bytes over a declaration that an editor left stale.

    The declaration goes, and so do the control characters that some programs leave in lyrics.
    """
    encoding = wide_encoding(data) or narrow_encoding(data)
    declared = _DECLARED_ENCODING.search(data, 0, 200)
    if encoding in ("cp1252", "latin-1") and declared and declared[1].lower() != b"iso-8859-1":
        with contextlib.suppress(LookupError, UnicodeError):
            if "<" in data[:200].decode(declared[1].decode(), errors="ignore"):
                data, encoding = data.decode(declared[1].decode()).encode(), "utf-8"
    if encoding != "utf-8":
        try:
            data = data.removeprefix(codecs.BOM_UTF8).decode(encoding).encode()
        except UnicodeError:
            raise ReadError(
                f"{name}: is cut short or damaged: it is not valid {encoding}"
            ) from None
    data = data.translate(None, _CONTROLS).lstrip(codecs.BOM_UTF8 + b" \t\r\n")
    declaration = _DECLARATION.match(data)
    return data[declaration.end() :] if declaration else data


def _strip_namespace(root: Element) -> None:
    prefix = root.tag[: root.tag.index("}") + 1]
    for element in root.iter(f"{prefix}*"):
        element.tag = element.tag.removeprefix(prefix)
    etree.cleanup_namespaces(root)


def unpacked(file: ScoreFile) -> ScoreFile:
    """Return the score of a file, uncompressed."""
    if not file.data.startswith(ZIP_MARK):
        return file
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            data = read_member(archive, score_member(archive, file.name), file.name)
    except ZIP_ERRORS as error:
        cause = one_line(str(error))[:_MAX_CAUSE]
        raise ReadError(
            f"{file.name}: is a cut-short, damaged or encrypted archive: {cause}"
        ) from None
    return dataclasses.replace(file, data=data)


def score_member(archive: zipfile.ZipFile, name: str) -> str:
    """Return the member that the container names, or else the only one that can be a score."""
    members = archive.namelist()
    if CONTAINER in members:
        container = parse_xml(read_member(archive, CONTAINER, name), name)
        for rootfile in container.iter("{*}rootfile"):
            if rootfile.get("full-path") in members:
                return str(rootfile.get("full-path"))
    scores = [
        member
        for member in members
        if member.lower().endswith((".xml", ".musicxml"))
        and not member.startswith(("META-INF/", "__MACOSX/"))
    ]
    if len(scores) != 1:
        raise ReadError(f"{name}: is an archive, but not of one MusicXML score")
    return scores[0]


def read_member(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    """Unpack one member, within the limit on size."""
    entry = archive.getinfo(member)
    limits.check_size(name, entry.file_size, limits.MAX_BYTES, "is, unpacked,")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Only these two are unpacked in bounded steps, and MusicXML allows no others.
        raise ReadError(f"{name}: is compressed by another method than deflate")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size)
