"""Read the chords that a score holds itself, whatever its format."""

from segcrf._formats.event_xml import is_event_xml, read_event_xml
from segcrf._formats.kern.labels import has_chord_spine, humdrum_reference
from segcrf._formats.midi.labels import midi_reference
from segcrf._formats.musicxml.labels import harmony_reference
from segcrf._formats.musicxml.tree import parse_musicxml
from segcrf._formats.read import read_file
from segcrf._formats.reading.decoding import decode_text
from segcrf._formats.reading.parts import Parts, wanted_parts, with_parts
from segcrf._formats.reading.source import ScoreFile
from segcrf._music.annotated import AnnotatedPiece
from segcrf._music.piece import Piece
from segcrf._support.defaults import Parser


def notes_alone(file: ScoreFile, parts: Parts, parser: Parser) -> Piece:
    """Return the notes that `segcrf.read` hears, for labels from elsewhere."""
    if is_event_xml(file):
        return with_parts(read_event_xml(file).piece, wanted_parts(parts))
    return read_file(file, parts=parts, parser=parser)


def has_written_chords(file: ScoreFile) -> bool:
    """Return whether a score has chord symbols or a spine of chords."""
    if file.format == "kern":
        return has_chord_spine(decode_text(file.data, file.name))
    if file.format != "musicxml":
        return False
    return is_event_xml(file) or parse_musicxml(file).find(".//harmony") is not None


def with_own_chords(file: ScoreFile, parts: Parts, parser: Parser) -> AnnotatedPiece:
    """Return a piece with the chords and keys in its file, if any."""
    if is_event_xml(file):
        whole = read_event_xml(file)
        return AnnotatedPiece(with_parts(whole.piece, wanted_parts(parts)), whole.annotations)
    if file.format == "midi":
        return midi_reference(file, parts, parser)
    piece = read_file(file, parts=parts, parser=parser)
    if file.format == "kern":
        return humdrum_reference(decode_text(file.data, file.name), piece, file.name)
    if file.format == "musicxml":
        return harmony_reference(parse_musicxml(file), piece, file.name)
    return AnnotatedPiece(piece, ())
