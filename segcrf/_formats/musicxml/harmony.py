"""Express a chord as a ``<harmony>`` element."""

from fractions import Fraction

from lxml import etree
from lxml.builder import E

from segcrf._formats.musicxml.tree import Element
from segcrf._music.chords.building import degree_number
from segcrf._music.chords.chord import Chord
from segcrf._music.chords.kinds import KINDS

# The word of MusicXML for each kind that has one. Humdrum's **mxhm uses the same words.
KIND_WORDS = {
    "maj": "major",
    "min": "minor",
    "dim": "diminished",
    "aug": "augmented",
    "7": "dominant",
    "maj7": "major-seventh",
    "min7": "minor-seventh",
    "hdim7": "half-diminished",
    "dim7": "diminished-seventh",
    "minmaj7": "major-minor",
    "maj6": "major-sixth",
    "min6": "minor-sixth",
    "sus2": "suspended-second",
    "sus4": "suspended-fourth",
    "5": "power",
    "it6": "Italian",
    "fr6": "French",
    "ger6": "German",
}


def harmony_xml(chord: Chord, offset_divisions: Fraction, *, css_class: str = "") -> str:
    """Return the symbol of `chord` over staff 1, so many divisions after its place in the file.

    With a `css_class`, which Verovio hands on to its drawing, the element is only fit to be shown.

    >>> print(harmony_xml(Chord("G", "7"), Fraction(0)).replace("><", ">\\n<"))
    <harmony placement="above">
    <root>
    <root-step>G</root-step>
    </root>
    <kind text="7">dominant</kind>
    <staff>1</staff>
    </harmony>
    """
    harmony = E.harmony(*_chord(chord, has_degrees=not css_class), placement="above")
    if offset_divisions:
        harmony.append(E.offset(f"{float(offset_divisions):.10f}".rstrip("0").rstrip(".")))
    harmony.append(E.staff("1"))
    if css_class:
        harmony.set("type", css_class)
    return etree.tostring(harmony, encoding="unicode")


def _chord(chord: Chord, *, has_degrees: bool) -> list[Element]:
    if chord.root is None or chord.bass is None:
        return [E.root(E("root-step", "C", text="")), E.kind("none", text="N.C.")]
    kind = KINDS[chord.quality]
    base = chord.quality if chord.quality in KIND_WORDS else str(kind.harte)
    added = [degree for degree in kind.degrees if degree not in KINDS[base].degrees]
    text = chord.symbol.removeprefix(chord.root).partition("/")[0]
    return [
        _note("root", chord.root),
        E.kind(KIND_WORDS[base], text=text),
        *([_note("bass", chord.bass)] if chord.bass != chord.root else []),
        *(_degree(change) for change in (*added, *chord.degrees) if has_degrees),
    ]


def _note(tag: str, name: str) -> Element:
    note: Element = E(tag, E(f"{tag}-step", name[0]))
    if name[1:]:
        note.append(E(f"{tag}-alter", str(_sharps(name[1:]))))
    return note


def _degree(change: str) -> Element:
    """An added degree counts from a dominant chord. The text of the kind already shows it."""
    number, is_omitted = degree_number(change), change.startswith("*")
    degree: Element = E.degree(
        E("degree-value", str(number)),
        E("degree-alter", str(0 if is_omitted else _sharps(change) + (number == 7))),
        E("degree-type", "subtract" if is_omitted else "add"),
        {"print-object": "no"},
    )
    return degree


def _sharps(text: str) -> int:
    return text.count("#") - text.count("b")
