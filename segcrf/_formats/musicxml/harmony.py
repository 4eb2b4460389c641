"""Express a chord symbol or a Roman numeral as a ``<harmony>`` element."""

from collections.abc import Iterator
from fractions import Fraction

from lxml import etree
from lxml.builder import E

from segcrf._formats.musicxml.chord_kinds import ChangedKind, nearest_kind
from segcrf._formats.musicxml.tree import Element
from segcrf._formats.writing.changes import Change, key_letter
from segcrf._music.chords.building import degree_number
from segcrf._music.chords.chord import Chord, transposed
from segcrf._music.chords.kind_words import KIND_DEGREES
from segcrf._music.chords.numeral_text import numeral_text
from segcrf._music.chords.numerals import Numeral
from segcrf._music.chords.scales import Scale
from segcrf._music.chords.spelling import degree_fifths
from segcrf._music.chords.stack import degrees_of

_SIXTHS = {"it6": "Italian", "fr6": "French", "ger6": "German"}
_RAISING_MODES = {6: "melodic minor", 7: "harmonic minor"}


def harmony_xml(
    content: list[Element], placement: str, staff: int, offset_divisions: Fraction, css_class: str
) -> str:
    """Return the element, in ASCII, for a time so many divisions after its place in the file.

    With a `css_class`, which Verovio hands on to its drawing, the element is only fit to be shown:
    it lacks the hidden parts, which Verovio would print.
    """
    harmony = E.harmony(*content, placement=placement)
    if offset_divisions:
        harmony.append(E.offset(f"{float(offset_divisions):.10f}".rstrip("0").rstrip(".")))
    harmony.append(E.staff(str(staff)))
    if css_class:
        harmony.set("type", css_class)
        for hidden in harmony.findall(".//*[@print-object='no']"):
            hidden.getparent().remove(hidden)
    return etree.tostring(harmony).decode()


def symbol_content(change: Change, fifths: int) -> list[Element]:
    """Return the children that make a chord symbol, transposed by `fifths`."""
    chord = transposed(change.chord, fifths)
    if chord.root is None or chord.bass is None:
        return [E.root(E("root-step", "C", text="")), E.kind("none", text="N.C.")]
    kind = nearest_kind(degrees_of(chord))
    text = Chord(chord.root, chord.quality, None, chord.degrees).symbol.removeprefix(chord.root)
    # Alterations in parentheses are the notation program's to draw.
    head, _, listed = text.partition("(")
    drawn = [each for each in listed.rstrip(")").split(",") if each in kind.added]
    if ",".join(drawn) != listed.rstrip(")"):
        head, drawn = text, []
    return [
        _note("root", chord.root),
        E.kind(kind.word, {"parentheses-degrees": "yes"} if drawn else {}, text=head),
        *([_note("bass", chord.bass)] if chord.bass != chord.root else []),
        *_degrees(kind, drawn),
    ]


def numeral_content(change: Change, fifths: int) -> list[Element]:
    """Return the children that make a Roman numeral, whose key is transposed by `fifths`."""
    if change.numeral is None:
        return [E.numeral(E("numeral-root", "1", text="")), E.kind("none", text="")]
    stack, key = change.numeral.stack, _counting_key(change.numeral)
    step, sharps = key.step(stack.root)
    mode = "minor" if key.is_minor else "major"
    if key.is_minor and sharps == 1 and step in _RAISING_MODES:
        mode, sharps = _RAISING_MODES[step], 0
    text = f"{key_letter(change.key)}: " * change.opens_key + numeral_text(change.numeral)
    numeral = E.numeral(
        E("numeral-root", str(step), text=text),
        *([E("numeral-alter", str(sharps), {"print-object": "no"})] if sharps else []),
        E(
            "numeral-key",
            E("numeral-fifths", str(key.signature + fifths)),
            E("numeral-mode", mode),
            {"print-object": "no"},
        ),
    )
    if stack.augmented_sixth:
        kind = ChangedKind(_SIXTHS[stack.augmented_sixth], (), ())
        position = [*map(degree_fifths, KIND_DEGREES[kind.word])].index(stack.bass - stack.root)
    else:
        whole = nearest_kind(stack._replace(omitted=()).degrees, is_stacked=True)
        omitted = [each for each in KIND_DEGREES[whole.word] if each not in stack.degrees]
        kind, position = whole._replace(subtracted=tuple(omitted)), stack.inversion
    inversion = [E.inversion(str(position), text="")] if position else []
    return [numeral, E.kind(kind.word, text=""), *inversion, *_degrees(kind, [])]


def _counting_key(numeral: Numeral) -> Scale:
    """Return the local key, or if the root is foreign to it, the key that lends the chord.

    That spares an alteration, which some programs print although it is hidden.
    """
    key, root = numeral.key, numeral.stack.root
    lenders = (numeral.scale, Scale(key.tonic, is_minor=True), Scale(key.note(4), is_minor=True))
    for scale in (key, *lenders):
        if scale.holds(root) or (scale.is_minor and scale.step(root) in ((6, 1), (7, 1))):
            return scale
    return key


def _note(tag: str, name: str) -> Element:
    note: Element = E(tag, E(f"{tag}-step", name[0]))
    if name[1:]:
        note.append(E(f"{tag}-alter", str(_sharps(name[1:]))))
    return note


def _degrees(kind: ChangedKind, drawn: list[str]) -> Iterator[Element]:
    """An added degree counts from a dominant chord. A text shows those that are not `drawn`."""
    for verb, degrees in (("subtract", kind.subtracted), ("add", kind.added)):
        for degree in degrees:
            number = degree_number(degree)
            yield E.degree(
                E("degree-value", str(number)),
                E("degree-alter", str(_sharps(degree) + (number == 7) if verb == "add" else 0)),
                E("degree-type", verb),
                {} if degree in drawn else {"print-object": "no"},
            )


def _sharps(text: str) -> int:
    return text.count("#") - text.count("b")
